import math

import pytest
from rcl_interfaces.srv import SetParameters
from rclpy import Parameter
from sensor_msgs.msg import JointState, NavSatFix, PointCloud2
from support import AGENT, CONVOY, clearance

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.nodes.frames import IDENTITY
from convoy_guidance_ros.nodes.messages import (
    odometry_message,
    read_discs,
    read_fix_variance,
    read_orbit,
    read_tracks,
)
from convoy_guidance_ros.sim.unicycle import Motion

SPOTS = {'a': 0j, 'b': 400 + 0j, 'c': 800 + 0j}
DEGREE = 111_319.49 + 110_574.28j  # m east and north, at the equator


def odometry(bench, position, frame='map'):
    return odometry_message(Motion(Pose(position, 0.0), 0j), bench.now, frame, '')


def fix(position, status=0):
    message = NavSatFix(
        latitude=position.imag / DEGREE.imag, longitude=9 + position.real / DEGREE.real
    )
    message.status.status = status
    return message


def start(bench, **values):
    """Start the node, and return a function that gives its newest ellipse."""
    heard = bench.listen(JointState, 'ellipse')
    bench.start('encirclement_node', **AGENT | CONVOY | {'fit': 'paper'} | values)
    return lambda: Ellipse(*heard[-1].position) if heard else Ellipse(math.nan, 0, 1, 1, 0)


def test_targets_are_lost_reported_and_taken_back(bench):
    ellipse, present = start(bench), ['a', 'b']

    def feed():
        for topic in present:
            message = odometry(bench, SPOTS[topic])
            message.pose.pose.orientation.w = 0.0
            message.twist.twist.linear.x = message.pose.pose.position.z = math.nan
            bench.send(topic, message)

    bench.feed = feed
    bench.run_until(lambda: ellipse().x == pytest.approx(200))
    bench.run_until(lambda: f'nothing publishes {bench.namespace}/c' in bench.log)
    present[:] = 'bc'
    bench.run_until(lambda: ellipse().x == pytest.approx(600))
    bench.run_until(lambda: bench.status['lost_targets'] == f'{bench.namespace}/a')
    present.clear()
    bench.run_until(lambda: bench.status['state'] == 'no ellipse')
    bench.run(1)
    bench.heard['ellipse'].clear()
    bench.run(2)
    assert bench.heard['ellipse'] == []
    present[:] = 'abc'
    bench.run_until(lambda: ellipse().x == pytest.approx(400))


def test_the_standoff_changes_at_run_time(bench):
    ellipse = start(bench, fit='tight')
    bench.feed = lambda: [bench.send(topic, odometry(bench, at)) for topic, at in SPOTS.items()]
    bench.run_until(lambda: clearance(ellipse(), SPOTS.values()) >= 30)
    request = SetParameters.Request(
        parameters=[Parameter('standoff', value=90).to_parameter_msg()]
    )
    assert (
        bench.call(SetParameters, 'encirclement_node/set_parameters', request)
        .results[0]
        .successful
    )
    bench.run_until(lambda: clearance(ellipse(), SPOTS.values()) >= 90)


def test_a_foreign_frame_is_refused_and_one_spot_is_warned_of(bench):
    ellipse = start(bench)

    def feed():
        bench.send('a', odometry(bench, 0j))
        bench.send('b', odometry(bench, 0j))
        bench.send('c', odometry(bench, 800 + 0j, 'utm'))

    bench.feed = feed
    bench.run_until(lambda: 'one spot' in bench.log and "frame 'utm' to frame 'map'" in bench.log)
    bench.run_until(lambda: bench.heard['ellipse'])
    assert ellipse().centre == 0


@pytest.mark.parametrize('datum', [{'datum': [0.0, 9.0]}, {}], ids=['datum', 'own fix'])
def test_fixes_are_placed_and_those_without_a_fix_are_skipped(bench, datum):
    ellipse = start(bench, target_type='navsatfix', **datum)

    def feed():
        bench.send('a', fix(100j))
        bench.send('b', fix(400 + 100j))
        bench.send('c', fix(5000j, status=-1))
        bench.send('odom', odometry(bench, 70 - 30j))
        bench.send('fix', fix(70 - 30j))

    bench.feed = feed
    bench.run_until(lambda: ellipse().centre == pytest.approx(200 + 100j, abs=0.1))
    bench.run_until(lambda: '/c: no fix' in bench.log)
    assert ellipse().centre == pytest.approx(200 + 100j, abs=0.1)


def test_a_covariance_is_read_along_its_worst_axis_unless_it_is_unknown():
    message = fix(0j)
    message.position_covariance[:5] = 5, 4, 0, 4, 5
    assert read_fix_variance(message) == 0
    message.position_covariance_type = NavSatFix.COVARIANCE_TYPE_KNOWN
    assert read_fix_variance(message) == pytest.approx(9)
    message.position_covariance[0] = -1
    assert read_fix_variance(message) == 0


@pytest.mark.parametrize('kind', ['odometry', 'navsatfix'])
def test_the_covariance_of_a_simulated_creep_widens_the_disc(bench, kind):
    heard = bench.listen(PointCloud2, 'keep_out')
    place = {'target_type': kind, 'datum': [47.0, 8.0]}
    start(bench, **place)
    bench.start('convoy_node', **CONVOY | place, target_faults=['creep target=2 y=2'])

    def only_the_second_is_wide():
        radii = list(read_discs(heard[-1]).radii) if heard else []
        return radii[::2] == pytest.approx([30, 30], abs=2) and radii[1] > 45

    bench.run_until(only_the_second_is_wide)
    bench.run_until(lambda: 'as the covariance says' in bench.log)


def test_the_tracks_say_where_each_target_was_last_measured_and_how_long_ago(bench):
    heard, _ = bench.listen(PointCloud2, 'tracks'), start(bench)
    bench.feed = lambda: [bench.send(topic, odometry(bench, at)) for topic, at in SPOTS.items()]
    bench.run_until(lambda: heard and heard[-1].width == 3)
    bench.feed = lambda: None
    bench.run_until(lambda: read_tracks(heard[-1]).ages.min() > 1)
    assert read_tracks(heard[-1]).positions == pytest.approx(list(SPOTS.values()))


def test_a_racetrack_travels_beside_the_ellipse_that_holds_it_and_max_wait_is_live(bench):
    whole, ellipse = bench.listen(JointState, 'ellipse/orbit'), start(bench, fit='racetrack')
    bench.feed = lambda: [bench.send(topic, odometry(bench, at)) for topic, at in SPOTS.items()]
    bench.run_until(lambda: whole and bench.heard['ellipse'])
    shape = read_orbit(whole[-1], IDENTITY).shape
    assert list(bench.heard['ellipse'][-1].name) == ['x', 'y', 'a', 'b', 'tilt']
    assert clearance(shape, SPOTS.values()) >= 30
    assert shape.extent(1j) < ellipse().extent(1j) - 10

    wait = Parameter('max_wait', value=20.0).to_parameter_msg()
    request = SetParameters.Request(parameters=[wait])
    assert (
        bench.call(SetParameters, 'encirclement_node/set_parameters', request)
        .results[0]
        .successful
    )
    bench.run_until(lambda: "'max_wait' is out of reach" in bench.log)
