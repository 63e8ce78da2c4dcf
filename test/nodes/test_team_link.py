import math

import pytest
from geometry_msgs.msg import Twist
from sensor_msgs.msg import JointState, NavSatFix
from support import AGENT

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.nodes.messages import ellipse_message, odometry_message, set_header
from convoy_guidance_ros.nodes.team import presence_message, read_presence

DATUM, HOME = (47.0, 8.0), (47.0, 8.0026)


def test_an_agent_with_its_own_origin_and_height_joins_a_shared_ellipse(bench):
    east = complex(*LocalFrame(*DATUM).to_xy(*HOME))
    circle = Orbit(Ellipse(0.0, 0.0, abs(east), abs(east), 0.0))
    hears = frozenset([bench.namespace])
    ahead = Presence(1j * east, -15 + 0j, 0.07, 0j, -1, 1, 0.0, 10.0, 15.0, 20.0, False, hears)
    said, commands = bench.listen(JointState, 'presence'), bench.listen(Twist, 'cmd_vel')

    def feed():
        pose = Pose(0j, math.pi / 2)
        odometry = odometry_message(Motion(pose, 0j), bench.now, 'map', 'base_link')
        odometry.pose.pose.position.z = 20.0
        fix = NavSatFix(latitude=HOME[0], longitude=HOME[1])
        fix.status.status = 0
        set_header(fix.header, bench.now, 'gps')
        bench.send('odom', odometry)
        bench.send('fix', fix)
        bench.send('ground/ellipse', ellipse_message(circle, bench.now, 'map'))
        bench.send(f'/a{bench.namespace}/presence', presence_message(ahead, bench.now, 'map'))

    bench.feed = feed
    team = {'teammate_topics': ['presence', f'/a{bench.namespace}/presence'], 'separation': 30.0}
    shared = {'encirclement_namespace': 'ground', 'team_datum': list(DATUM), 'fix_topic': 'fix'}
    heights = {'altitude': 20.0, 'altitude_step': 5.0}
    bench.start('guidance_node', **AGENT | team | shared | heights)
    bench.run_until(lambda: said and read_presence(said[-1]).hears and commands)
    assert read_presence(said[-1]).position == pytest.approx(east, abs=2)
    assert read_presence(said[-1]).hears == {f'/a{bench.namespace}'}
    assert commands[-1].linear.z > 0.1  # One teammate sorts before it, so it is a step too low.
    bench.run_until(lambda: bench.status['teammates_heard'] == '1')
