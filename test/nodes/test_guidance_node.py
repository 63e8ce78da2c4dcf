import math
import signal

import numpy as np
import pytest
import rclpy
from geometry_msgs.msg import Twist, TwistStamped
from rcl_interfaces.srv import SetParameters
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Float64, String
from std_srvs.srv import SetBool, Trigger
from support import AGENT, ROOT

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit, speed_plan
from convoy_guidance_ros.core.orbit.racetrack import ORDER, Racetrack
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes.messages import (
    discs_message,
    ellipse_message,
    odometry_message,
    orbit_message,
    read_pose,
    set_pose,
)
from convoy_guidance_ros.sim.unicycle import Motion

CIRCLE = Orbit(Ellipse(0.0, 0.0, 200.0, 200.0, 0.0))


class Vehicle:
    """Starts on CIRCLE, obeys the commands and collects them."""

    def __init__(self, bench, kind=TwistStamped, start=True, **values):
        self.bench, self.withheld, self.edit = bench, None, lambda odometry: None
        self.values = AGENT | {'enable_stamped_cmd_vel': kind is TwistStamped} | values
        self.commands = bench.listen(kind, 'cmd_vel')
        self.pose = Pose(200 + 0j, math.pi / 2)
        bench.feed = self.feed
        self.process = start and bench.start('guidance_node', **self.values)

    def odometry(self):
        message = odometry_message(Motion(self.pose, 0j), self.bench.now, 'map', 'base_link')
        self.edit(message)
        return message

    def feed(self):
        self.pose = self.pose.after_arc(0.05 * self.speed, 0.05 * self.last.angular.z)
        if self.withheld != 'odom':
            self.bench.send('odom', self.odometry())
        if self.withheld != 'ellipse':
            self.bench.send('ellipse', ellipse_message(CIRCLE, self.bench.now, 'map'))

    @property
    def last(self):
        return getattr(self.commands[-1], 'twist', self.commands[-1]) if self.commands else Twist()

    @property
    def speed(self):
        return math.hypot(self.last.linear.x, self.last.linear.y)

    def cruise(self):
        """Run until commands are those of the circle."""
        self.commands.clear()
        self.bench.run_until(
            lambda: (
                self.speed == pytest.approx(15)
                and abs(self.pose.position) == pytest.approx(200, abs=0.1)
                and self.last.angular.z == pytest.approx(0.075, abs=0.005)
            )
        )
        return self

    def enable(self, on):
        return self.bench.call(SetBool, 'guidance_node/enable', SetBool.Request(data=on))


@pytest.mark.parametrize(('topic', 'state'), [('odom', 'no odometry'), ('ellipse', 'no ellipse')])
def test_a_rover_stops_falls_silent_says_why_and_resumes(bench, topic, state):
    vehicle = Vehicle(bench).cruise()
    vehicle.withheld, cut = topic, bench.now
    bench.run(3)
    bench.run_until(lambda: f'{state}: {bench.namespace}/{topic} is silent' in bench.log)
    stops = [seconds(each.header.stamp) for each in vehicle.commands if each.twist == Twist()]
    assert stops[0] <= cut + 1 + 1e-6
    assert seconds(vehicle.commands[-1].header.stamp) == stops[-1] < cut + 2
    vehicle.withheld = None
    assert vehicle.cruise().commands[0].twist.linear.x < 1


def test_a_law_of_ones_own_steers_and_its_failure_stops_the_rover(bench, tmp_path, monkeypatch):
    (tmp_path / 'mine.py').write_text(
        'class Law:\n'
        '    def __init__(self, speed, steps):\n'
        '        self.commands = [(speed, 0.05)] * steps\n'
        '    def steer(self, orbit, agent, dt, settings):\n'
        '        return self.commands.pop()\n'
    )
    monkeypatch.setenv('PYTHONPATH', str(tmp_path), prepend=':')
    vehicle = Vehicle(bench, law='mine:Law', law_parameters={'speed': 12.0, 'steps': 30})
    bench.run_until(lambda: bench.status['state'] == 'law failed')
    bench.run_until(lambda: vehicle.speed == 0)
    assert max(each.twist.linear.x for each in vehicle.commands) == 12
    assert 'the law failed with IndexError: pop from empty list' in bench.status['message']
    assert 'unknown parameter' not in bench.log


def test_an_aircraft_holds_its_orbit_and_is_never_told_to_stop(bench):
    vehicle = Vehicle(bench, min_speed=10).cruise()
    vehicle.withheld = 'ellipse'
    bench.run_until(lambda: bench.status['output'] == 'orbit the last ellipse, held still')
    vehicle.cruise().withheld = 'odom'
    bench.run_until(lambda: bench.status['output'] == 'silence')
    vehicle.withheld = None
    bench.run_until(lambda: bench.status['state'] == 'orbiting')
    vehicle.enable(False)
    bench.run_until(lambda: bench.status['state'] == 'disabled')
    vehicle.enable(True)
    bench.run_until(lambda: bench.status['state'] == 'orbiting')
    vehicle.process.terminate()
    bench.wait(lambda: not bench.node.count_publishers('cmd_vel'))
    assert {each.twist.linear.x for each in vehicle.commands} == {15}


@pytest.mark.parametrize('number', [signal.SIGINT, signal.SIGTERM], ids=lambda each: each.name)
def test_a_signal_delivers_zero_while_time_is_paused(bench, number):
    vehicle = Vehicle(bench, Twist).cruise()
    vehicle.process.send_signal(number)
    bench.wait(lambda: vehicle.last == Twist() and vehicle.process.poll() is not None)
    assert vehicle.process.returncode == 0
    assert 'Traceback' not in bench.log


def test_an_unexpected_exception_delivers_zero(bench, tmp_path, monkeypatch):
    (tmp_path / 'sitecustomize.py').write_text(
        'from convoy_guidance_ros.core.guidance import Guidance\n'
        'Guidance.enabled = property(lambda _: True, lambda _, on: 1 / on)\n'
    )
    monkeypatch.setenv('PYTHONPATH', f'{tmp_path}:{ROOT}', prepend=':')
    vehicle = Vehicle(bench).cruise()
    client = bench.node.create_client(SetBool, 'guidance_node/enable')
    bench.wait(client.service_is_ready)
    client.call_async(SetBool.Request(data=False))
    bench.wait(lambda: vehicle.last == Twist() and vehicle.process.poll() is not None)
    assert vehicle.process.returncode == 1
    assert 'ZeroDivisionError' in bench.log


def test_it_waits_to_be_enabled_and_stops_when_disabled_while_time_is_paused(bench):
    vehicle = Vehicle(bench, enabled=False)
    bench.run_until(lambda: 'guidance_node/enable to start' in bench.log)
    assert vehicle.commands == []
    assert vehicle.enable(True).success
    vehicle.cruise().enable(False)
    assert bench.wait(lambda: vehicle.last == Twist())


def test_a_restarted_node_picks_up_and_so_does_a_restarted_clock(bench):
    vehicle = Vehicle(bench).cruise()
    vehicle.process.terminate()
    bench.wait(lambda: vehicle.process.poll() is not None)
    bench.start('guidance_node', **vehicle.values)
    bench.run(5)
    vehicle.cruise()
    before, bench.now = bench.now, 0.0
    bench.run_until(lambda: seconds(vehicle.commands[-1].header.stamp) < before - 1)
    assert vehicle.cruise().last.linear.x == 15


def test_bad_messages_are_counted_and_spoil_nothing(bench):
    vehicle = Vehicle(bench).cruise()
    bench.wait(lambda: bench.status['state'] == 'orbiting')
    skipped = int(bench.status['skipped_messages'])
    bad = [vehicle.odometry() for _ in range(5)]  # The last stays a duplicate.
    bad[0].pose.pose.position.x = math.nan
    bad[1].pose.pose.position.y = math.inf
    bad[2].pose.pose.orientation.z = bad[2].pose.pose.orientation.w = 0.0
    bad[3].header.stamp.sec -= 1
    malformed = ellipse_message(CIRCLE, bench.now + 0.01, 'map')
    malformed.name = ['x', 'y']
    vehicle.commands.clear()
    for message in bad:
        bench.send('odom', message)
    bench.send('ellipse', malformed)
    bench.wait(lambda: int(bench.status['skipped_messages']) == skipped + 6)
    bench.run_until(lambda: 'must name each of' in bench.log and len(vehicle.commands) > 5)
    assert all(each.twist.angular.z == pytest.approx(0.075, abs=0.01) for each in vehicle.commands)
    assert bench.log.count('skipped a message') <= 4


@pytest.mark.parametrize('stamp', ['zero', 'years off'])
def test_untidy_odometry_simply_works(bench, stamp):
    def edit(odometry):
        pose, header = odometry.pose.pose, odometry.header
        pose.orientation.z, pose.orientation.w = 3 * pose.orientation.z, 3 * pose.orientation.w
        pose.position.z = odometry.twist.twist.linear.x = odometry.pose.covariance[0] = math.nan
        header.stamp.sec += 1_700_000_000
        if stamp == 'zero':
            header.stamp.sec = header.stamp.nanosec = 0

    vehicle = Vehicle(bench)
    vehicle.edit = edit
    vehicle.cruise()
    bench.run_until(lambda: abs(float(bench.status['orbit_error'] or 'nan')) < 0.1)
    assert bench.status['state'] == 'orbiting'


def test_a_multicopter_gets_world_velocity_and_a_climb(bench):
    vehicle = Vehicle(bench, command_frame='world', altitude=20).cruise()
    header, linear = vehicle.commands[-1].header, vehicle.last.linear
    course = math.atan2(linear.y, linear.x) - vehicle.pose.heading
    assert math.cos(course) > 0.999
    assert (linear.z, header.frame_id) == (1, 'map')


def test_parameters_change_at_run_time_and_a_refusal_gives_its_reason(bench):
    def change(name, value):
        parameters = [rclpy.Parameter(name, value=value).to_parameter_msg()]
        request = SetParameters.Request(parameters=parameters)
        return bench.call(SetParameters, 'guidance_node/set_parameters', request).results[0]

    vehicle = Vehicle(bench).cruise()
    assert "'speed' must be at least" in change('speed', -1).reason
    assert "'direction' must be ccw or cw" in change('direction', 'up').reason
    assert 'cannot change' in change('rate', 5).reason
    assert 'must be a speed' in change('speed', '40 ft').reason
    assert change('speed', '43.2 km/h').successful
    assert change('direction', 'cw').successful
    bench.run_until(lambda: (vehicle.last.linear.x, vehicle.last.angular.z) == (12, -0.3))
    assert bench.wait(lambda: bench.status['direction'] == 'cw')


def test_the_log_names_what_is_missing_misspelt_or_of_the_wrong_type(bench):
    bench.listen(TwistStamped, 'cmd_vel')
    bench.send('odom', Twist())
    bench.start('guidance_node', clocked=False, **AGENT, max_sped=20, geofence=[])
    for words in (
        "the nearest name is 'max_speed'",
        f'nothing publishes {bench.namespace}/ellipse',
        '/odom carries geometry_msgs/msg/Twist, not nav_msgs/msg/Odometry',
        'bench expects geometry_msgs/msg/TwistStamped',
    ):
        assert bench.wait(lambda words=words: words in bench.log)


def test_odometry_in_an_unknown_frame_is_never_used(bench):
    vehicle = Vehicle(bench)
    vehicle.edit = lambda odometry: setattr(odometry.header, 'frame_id', 'odom')
    bench.run_until(lambda: "from frame 'odom' to frame 'map'" in bench.log)
    assert vehicle.commands == []


def test_odometry_in_another_frame_goes_through_tf2(bench):
    tf2_ros = pytest.importorskip('tf2_ros', reason='tf2 needs a ROS installation')

    def into_odom(odometry):  # That frame is at (1000, 0), turned a quarter to the left.
        position, heading = read_pose(odometry.pose.pose)
        set_pose(odometry.pose.pose, Pose((position - 1000) / 1j, heading - math.pi / 2))
        odometry.header.frame_id = 'odom'

    link = tf2_ros.TransformStamped(child_frame_id='odom')
    link.header.frame_id, link.transform.translation.x = 'map', 1000.0
    link.transform.rotation.z = link.transform.rotation.w = math.sqrt(0.5)
    tf2_ros.StaticTransformBroadcaster(bench.node).sendTransform(link)
    vehicle = Vehicle(bench, command_frame='world')
    vehicle.edit = into_odom
    header, linear = vehicle.cruise().commands[-1].header, vehicle.last.linear
    assert math.cos(math.atan2(linear.y, linear.x) + math.pi / 2 - vehicle.pose.heading) > 0.999
    assert header.frame_id == 'odom'


def test_the_whole_orbit_outranks_its_ellipse_for_as_long_as_it_comes(bench):
    vehicle, whole = Vehicle(bench, min_speed=10, max_speed=20), [True]
    planned = Orbit.of(Racetrack.like(CIRCLE.ellipse), np.zeros(ORDER + 1), speed_plan.steady(17))

    def feed():
        if whole:
            bench.send('ellipse/orbit', orbit_message(planned, bench.now, 'map'))
        vehicle.feed()

    bench.feed = feed
    bench.run_until(lambda: vehicle.speed > 16.5)
    whole.clear()
    vehicle.commands.clear()
    bench.run_until(lambda: vehicle.commands and vehicle.speed < 15.5)
    assert bench.status['state'] == 'orbiting'


def test_an_old_track_is_given_more_room_than_its_disc(bench):
    vehicle, discs = (
        Vehicle(bench, max_target_speed=5.0),
        Discs(*map(np.atleast_1d, (0, 0j, 0j, 150.0, 0, 0.0))),
    )
    age = np.zeros(1)

    def feed():
        vehicle.feed()
        bench.send('tracks', discs_message(discs.tracks._replace(ages=age), bench.now, 'map'))
        bench.send('keep_out', discs_message(discs, bench.now, 'map'))

    bench.feed = feed
    vehicle.cruise()
    age += 12
    bench.run_until(lambda: abs(vehicle.pose.position) > 210)


def test_it_answers_orders_at_once_and_leaves_when_the_battery_says(bench):
    replies, left = bench.listen(String, 'order_reply'), bench.listen(Float64, 'time_on_station')
    vehicle = Vehicle(bench, endurance=1000.0, landing_points=[0.0, 1500.0]).cruise()
    assert 500 < left[-1].data < 700

    def order(verb):
        return bench.call(Trigger, f'guidance_node/{verb}', Trigger.Request())

    assert order('hold').message == 'accepted: hold'
    bench.run(0.3)
    assert vehicle.speed < 14
    bench.run_until(
        lambda: (bench.status['state'], bench.status['order']) == ('under orders', 'hold')
    )
    assert order('resume').success
    bench.feed = lambda: (vehicle.feed(), bench.send('order', String(data='look at convoy')))
    bench.run_until(lambda: replies and replies[-1].data == 'refused: no camera is running')

    def low():
        vehicle.feed()
        bench.send('battery', BatteryState(percentage=0.25))

    bench.feed = low
    bench.run_until(lambda: bench.status['state'] == 'returning' and not left[-1].data)
    assert 'only enough for the way back' in order('resume').message
