"""The ground, from the agent's fix and the targets' reports to the climb and the camera."""

import math
import re

import pytest
from geometry_msgs.msg import PointStamped, Twist
from maps import DATUM, GEOID, degrees, write_map
from nav_msgs.msg import Odometry
from support import AGENT, CONVOY
from test_check_command import check
from visualization_msgs.msg import MarkerArray

from convoy_guidance_ros.bringup.check.site import of_terrain
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.nodes.messages import fix_message, odometry_message

TARGETS = CONVOY | {'target_type': 'navsatfix', 'target_topics': ['a', 'b']}
TOOK_OFF = 500.0  # m above the sea, at the datum


def slope(at):
    return TOOK_OFF + 0.1 * at.real


def fix(bench, at, altitude):
    message = fix_message(*map(float, degrees(at)), bench.now, '')
    message.altitude = altitude + GEOID
    return message


def start(bench, **values):
    """The agent hovers 40 m over the datum. Target a is 300 m up the slope; b gives no height."""

    def feed():
        odometry = odometry_message(Motion(Pose(0j, 0.0), 0j), bench.now, 'map', 'base_link')
        odometry.pose.pose.position.z = 40.0
        bench.send('odom', odometry)
        bench.send('fix', fix(bench, 0j, TOOK_OFF + 40))
        bench.send('a', fix(bench, 300, slope(300)))
        bench.send('b', fix(bench, 320, math.nan))

    bench.feed = feed
    commands, points = bench.listen(Twist, 'cmd_vel'), bench.listen(PointStamped, 'look_at')
    bench.start('encirclement_node', **AGENT | TARGETS)
    bench.start('guidance_node', **AGENT, max_climb_rate=2.0, answer_timeout=1e5, **values)
    bench.start('camera_node', target_topics=['a', 'b'], look_at='a')
    bench.run_until(lambda: commands and commands[-1].linear.z == 2)
    bench.run_until(lambda: points and points[-1].point.z == pytest.approx(30, abs=0.5))


@pytest.mark.long
def test_a_map_gives_the_climb_the_cameras_aim_and_the_label(bench, tmp_path):
    start(bench, terrain=[write_map(tmp_path / 'a.tif', slope)], height_above_ground=60.0)
    pictures, label = bench.listen(MarkerArray, 'markers'), r', (3[5-9]|4[0-5]) m up'
    bench.start('markers_node', clocked=False, **AGENT)
    bench.run_until(
        lambda: pictures and any(re.search(label, m.text) for m in pictures[-1].markers)
    )


@pytest.mark.long
def test_the_targets_heights_give_them_too(bench):
    start(bench, height_above_targets=60.0)
    bench.run_until(lambda: 'b: no height is reported' in bench.log)


@pytest.mark.long
def test_check_fails_a_vehicle_that_is_not_on_the_map(bench, tmp_path):
    bench.listen(Twist, 'cmd_vel')
    inputs = {'odom': Odometry(), 'fix': fix(bench, 0j, TOOK_OFF - 40), 'a': fix(bench, 50, 0)}
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    values = {'terrain': [write_map(tmp_path / 'a.tif', slope)], 'height_above_ground': 60}
    _, faults = check(bench, tmp_path, seconds=4, input_timeout=3, **values)
    assert 'the agent is 40 m below the map' in faults['terrain']


@pytest.mark.parametrize(
    ('at', 'altitude', 'z', 'fault'),
    [
        (0, TOOK_OFF + GEOID + 9, 0, ''),
        (0, TOOK_OFF + GEOID + 80, 80, ''),
        (0, TOOK_OFF + GEOID + 80, 0, '80 m above the map'),
        (0, TOOK_OFF, 0, 'the fix may be above the sea'),
        (0, math.nan, 0, 'height is not known'),
        (9000, TOOK_OFF + GEOID, 0, 'does not cover the agent'),
    ],
)
def test_check_compares_the_map_with_the_vehicle(tmp_path, at, altitude, z, fault):
    terrain = read_terrain([write_map(tmp_path / 'a.tif', slope)])
    place = tuple(map(float, degrees(at))) if at else DATUM
    faults = of_terrain(terrain, place, altitude, z, GuidanceSettings(**AGENT)).faults
    assert [fault in each for each in faults] == [True] * bool(fault)
