"""Zones from files and from the autopilot, through the real nodes."""

import pytest
from geometry_msgs.msg import Twist
from shapely.geometry import Point
from std_msgs.msg import Float64MultiArray
from std_srvs.srv import Trigger
from support import AGENT, ROOT
from visualization_msgs.msg import MarkerArray

from benchmark.faults.layered_airspace import Volume, write_volumes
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


def test_zones_are_replaced_in_flight_and_a_bad_file_leaves_the_old_ones(bench, tmp_path):
    def feed():
        motion = Motion(Pose(200 + 0j, 1.5), 0j)
        bench.send('odom', odometry_message(motion, bench.now, 'map', 'base'))
        orbit = Orbit(Ellipse(0.0, 0.0, 200.0, 200.0, 0.0))
        bench.send('ellipse', ellipse_message(orbit, bench.now, 'map'))

    def reload():
        reply, before = service.call_async(Trigger.Request()), len(commands)
        bench.run_until(reply.done)
        assert len(commands) > before + 5
        return reply.result()

    path, mast = tmp_path / 'zones.geojson', Point(-200, 0).buffer(30)
    values = write_volumes([Volume(mast)], path) | {'datum': [44.19, -71.4], 'answer_timeout': 1e5}
    commands, bench.feed = bench.listen(Twist, 'cmd_vel'), feed
    bench.start('guidance_node', **AGENT, **values, altitude=0.0, max_relief=0.0)
    service = bench.node.create_client(Trigger, 'guidance_node/reload_airspace')
    bench.run_until(lambda: bench.status['state'] == 'detouring' and service.service_is_ready())

    path.write_text(path.read_text()[:-9])
    reply = reload()
    assert not reply.success
    assert f'the old zones stay in force: {path}' in reply.message
    assert bench.status['state'] == 'detouring'

    write_volumes([Volume(mast, floor=(100, 'AGL'))], path)
    assert '1 with a floor' in reload().message
    bench.run_until(lambda: bench.status['state'] == 'orbiting')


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
