"""Zones from files and from the autopilot, through the real nodes."""

import pytest
from geometry_msgs.msg import Twist
from std_msgs.msg import Float64MultiArray
from support import AGENT, ROOT
from visualization_msgs.msg import MarkerArray

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.nodes.airspace_topics import LATCHED, fence_message, read_fence
from convoy_guidance_ros.nodes.messages import ellipse_message, fix_message, odometry_message

FIELD = str(ROOT / 'test/formats/airspace/samples/field.fen')


def test_guidance_waits_for_the_fence_and_its_fix_and_follows_each_update(bench):
    commands, pictures = bench.listen(Twist, 'cmd_vel'), bench.listen(MarkerArray, 'markers')
    fence, fixes = bench.node.create_publisher(Float64MultiArray, 'autopilot_fence', LATCHED), []

    def feed():
        bench.send(
            'odom', odometry_message(Motion(Pose(200 + 0j, 1.5), 0j), bench.now, 'map', 'base')
        )
        bench.send(
            'ellipse',
            ellipse_message(Orbit(Ellipse(0.0, 0.0, 200.0, 200.0, 0.0)), bench.now, 'map'),
        )
        for fix in fixes:
            bench.send('fix', fix_message(*fix, bench.now, ''))

    def drawn():
        zones = [each for each in (pictures[-1].markers if pictures else []) if each.ns == 'zones']
        return [complex(at.x, at.y) for each in zones for at in each.points]

    bench.feed = feed
    values = {'airspace': [FIELD], 'use_autopilot_fence': True, 'answer_timeout': 1e5}
    bench.start('guidance_node', **AGENT, **values)
    bench.run_until(lambda: 'fence has not come' in bench.status['cause'])
    fence.publish(fence_message([(5004, 30, 47.0, 7.995)]))
    bench.run_until(lambda: 'cannot be placed' in bench.status['cause'])
    assert (bench.status['state'], commands) == ('no airspace', [])
    assert '1 to stay in and 0 to keep out of' in bench.log

    fixes.append((47.0, 8.0))
    bench.run_until(lambda: bench.status['state'] == 'detouring' and commands)
    fence.publish(fence_message([(5002, 3, 47.0, 8.0)]))
    bench.run_until(lambda: 'said to have 3 corners' in bench.status['cause'])
    fence.publish(fence_message([(5004, 30, 47.0, 8.005)]))
    bench.run_until(lambda: bench.status['state'] == 'orbiting')

    bench.start('markers_node', clocked=False, **AGENT)
    circle = [at for at in bench.run_until(drawn) if abs(at - 580) < 100]
    assert [abs(at - 580.3) for at in circle] == pytest.approx([30] * max(len(circle), 8), abs=1)


def test_the_autopilots_fence_is_asked_for_and_passed_on_when_it_changes(bench):
    mavros = pytest.importorskip('mavros_msgs.msg', reason='mavros_msgs is not installed')
    from mavros_msgs.srv import WaypointPull

    heard, item = [], mavros.Waypoint(command=5004, param1=30.0, x_lat=47.0, y_long=8.0)
    bench.node.create_subscription(Float64MultiArray, 'autopilot_fence', heard.append, LATCHED)
    fences = bench.node.create_publisher(mavros.WaypointList, 'mavros/geofence/fences', LATCHED)
    bench.start('autopilot_node', clocked=False, stream_rate=0, use_autopilot_fence=True)
    bench.feed = lambda: bench.send('mavros/state', mavros.State(connected=True))
    bench.run_until(lambda: "allow MAVROS's geofence plugin" in bench.status['message'])

    def serve(request, response):
        fences.publish(mavros.WaypointList(waypoints=[item]))
        response.success = True
        return response

    bench.node.create_service(WaypointPull, 'mavros/geofence/pull', serve)
    bench.run_until(lambda: heard)
    fences.publish(mavros.WaypointList(waypoints=[item]))
    bench.run(0.5)
    fences.publish(mavros.WaypointList(waypoints=[]))
    bench.run_until(lambda: len(heard) > 1)
    assert list(map(read_fence, heard)) == [[[5004, 30, 47, 8]], []]
