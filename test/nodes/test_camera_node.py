import math

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from geometry_msgs.msg import PointStamped, PolygonStamped, PoseStamped, QuaternionStamped
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.camera.framing import Cue
from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes.look_at import cue_message
from convoy_guidance_ros.nodes.messages import discs_message, odometry_message, set_header, stamped

CAMERA = {'target_topics': ['/van/fix', '/bus/fix'], 'ground_height': 10.0}


def feed(bench, keep_out='keep_out'):
    """The van is at the origin and the bus 200 m east. The agent faces east, 100 m over them."""
    zeros = np.zeros(2)
    discs = Discs(np.arange(2), np.array([0j, 200]), zeros + 0j, zeros, zeros, zeros)
    odometry = odometry_message(Motion(Pose(100 - 100j, 0.0), 0j), bench.now, 'map', 'body')
    odometry.pose.pose.position.z = 110.0
    bench.send(keep_out, discs_message(discs, bench.now, 'map'))
    bench.send('odom', odometry)


def look_at(bench, subject):
    request = SetParameters.Request(
        parameters=[Parameter('look_at', value=subject).to_parameter_msg()]
    )
    return bench.call(SetParameters, 'camera_node/set_parameters', request).results[0]


def test_it_points_changes_its_subject_and_falls_silent_with_the_targets(bench):
    points, joints = bench.listen(PointStamped, 'look_at'), bench.listen(JointState, 'gimbal')
    footprints = bench.listen(PolygonStamped, 'camera_footprint')
    bench.start('camera_node', **CAMERA, field_of_view=[0.2, 0.2], camera_range=500.0)
    bench.feed = lambda: feed(bench)
    bench.run_until(lambda: points and joints and footprints)
    point = points[-1].point
    assert (points[-1].header.frame_id, point.x, point.y, point.z) == ('map', 100, 0, 10)
    assert (joints[-1].header.frame_id, joints[-1].name) == ('body', ['pan', 'tilt'])
    assert list(joints[-1].position) == pytest.approx([math.pi / 2, math.pi / 4])
    north = [corner.y + 100 for corner in footprints[-1].polygon.points]
    edges = 100 * np.tan([math.pi / 4 - 0.1, math.pi / 4 + 0.1])
    assert [min(north), max(north)] == pytest.approx(edges)

    assert 'one of centre, each, van, bus' in look_at(bench, 'lorry').reason
    assert look_at(bench, 'bus').successful
    bench.run_until(lambda: joints[-1].position[0] == pytest.approx(math.pi / 4))
    bench.run_until(lambda: points[-1].point.x == 200)

    bench.run_until(lambda: bench.status['state'] == 'looking')
    bench.feed, cut = lambda: None, bench.now
    bench.run_until(lambda: 'keep_out is silent' in bench.status['message'])
    bench.run(2)
    assert seconds(points[-1].header.stamp) < cut + 1.2


def test_on_a_teams_map_the_agent_is_where_guidance_places_it(bench):
    joints, placed = bench.listen(JointState, 'gimbal'), PoseStamped()
    placed.pose.position.x, placed.pose.position.y = 100.0, 100.0

    def both():
        feed(bench, 'ground/keep_out')
        set_header(placed.header, bench.now, 'map')
        bench.send('agent_pose', placed)

    bench.start('camera_node', **CAMERA, team_datum=[47.0, 8.0], encirclement_namespace='ground')
    bench.feed = both
    bench.run_until(lambda: joints)
    assert list(joints[0].position) == pytest.approx([-math.pi / 2, math.pi / 4])


def test_it_frames_its_subjects_and_believes_the_gimbals_own_attitude(bench):
    aims, views = (bench.listen(JointState, f'camera_{each}') for each in ('aim', 'view'))
    lens = {'field_of_view': [1.5, 1.0], 'narrowest_field_of_view': 0.1, 'camera_range': 500.0}
    bench.start('camera_node', **CAMERA, **lens, look_at='frame', send_gimbal=True)
    bench.feed = lambda: feed(bench)
    needed = 2 * math.atan(100 / math.hypot(100, 100))
    bench.run_until(lambda: aims and needed < aims[-1].position[2] < 1.1 * needed)
    assert aims[-1].name == ['pan', 'tilt', 'hfov']
    assert list(aims[-1].position[:2]) == pytest.approx([math.pi / 2, math.pi / 4])

    def stuck_and_sharing():
        feed(bench)
        bench.send('camera_cue', cue_message(Cue({1: True}), bench.now, 'map'))
        bench.send('camera_attitude', stamped(QuaternionStamped(), bench.now, 'map'))

    bench.feed = stuck_and_sharing
    bench.run_until(lambda: list(aims[-1].position[::2]) == pytest.approx([math.pi / 4, 0.1]))
    bench.run_until(lambda: 'does not follow' in bench.status['message'])
    view = View.from_named(views[-1].name, views[-1].position)
    assert (view.pan, view.tilt, view.height) == (0, 0, 100)

    values = [KeyValue(key='state', value='standing by'), KeyValue(key='pointing', value='False')]
    let_go = DiagnosticArray(status=[DiagnosticStatus(hardware_id=bench.namespace, values=values)])
    bench.feed = lambda: (stuck_and_sharing(), bench.send('diagnostics', let_go))
    bench.run_until(lambda: bench.status['message'] == 'looking')
