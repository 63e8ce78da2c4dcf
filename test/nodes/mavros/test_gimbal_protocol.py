import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from convoy_guidance_ros.nodes.mavros import gimbal_protocol as protocol


def degrees_ned(xyzw):
    """Return yaw from north, pitch up and roll, as an autopilot reads a quaternion."""
    return Rotation.from_quat(xyzw).as_euler('ZYX', degrees=True)


@pytest.mark.parametrize(
    ('pan', 'tilt', 'yaw', 'pitch'),
    [(0, 30, 90, -30), (90, 0, 0, 0), (-45, -10, 135, 10), (540, 60, -90, -60)],
)
def test_pan_from_east_becomes_yaw_from_north_with_a_level_picture(pan, tilt, yaw, pitch):
    sent = protocol.setpoint(math.radians(pan), math.radians(tilt))
    assert degrees_ned(sent) == pytest.approx([yaw, pitch, 0], abs=1e-9)


def test_the_yaw_survives_single_precision_when_looking_straight_down():
    sent = np.float32(protocol.setpoint(math.radians(60), math.pi / 2))
    assert degrees_ned(sent) == pytest.approx([30, -89.5, 0], abs=0.01)


@pytest.mark.parametrize(
    ('flags', 'yaw'),
    [
        pytest.param(4 | 8 | 16 | 32, 120, id='ArduPilot, locked, gives yaw from the nose'),
        pytest.param(4 | 8 | 16, 90, id="PX4's servos, locked, give it from north"),
        pytest.param(4 | 8 | 64, 90, id='the Earth frame without a lock'),
        pytest.param(4 | 8, 120, id='no frame and no lock'),
    ],
)
def test_a_report_is_read_in_the_frame_that_its_flags_name(flags, yaw):
    report = Rotation.from_euler('ZY', [90, -30], degrees=True).as_matrix()
    heading = math.radians(60)  # 30 degrees east of north
    camera = Rotation.from_quat(protocol.reported_attitude(report, flags, heading))
    level = math.cos(math.radians(30))
    east, north = level * math.sin(math.radians(yaw)), level * math.cos(math.radians(yaw))
    assert camera.apply([1, 0, 0]) == pytest.approx([east, north, -0.5])
    assert camera.apply([0, 1, 0]) * level == pytest.approx([-north, east, 0])


def test_a_roll_to_the_right_lifts_the_left_of_the_picture():
    report = Rotation.from_euler('x', 30, degrees=True).as_matrix()
    camera = Rotation.from_quat(protocol.reported_attitude(report, 64, 0.0))
    assert camera.apply([0, 1, 0])[2] == pytest.approx(0.5)


@pytest.mark.parametrize(('times', 'percent'), [(0.5, 0), (1, 0), (2, 10), (11, 100), (20, 100)])
def test_zoom_is_linear_in_magnification_and_stays_in_range(times, percent):
    def width(times):
        return 2 * math.atan(0.9 / times)

    assert protocol.zoom_percent(width(times), width(11), width(1)) == pytest.approx(percent)


def test_a_limit_is_no_fault_but_a_failed_motor_is():
    assert protocol.faults(1 | 2 | 4) == []
    assert protocol.faults(2 | 32) == ['the gimbal reports a fault of its motor']


def test_joints_point_a_lens_on_a_leaning_body_whatever_the_order_of_its_axes():
    for body in Rotation.from_euler('ZYX', np.random.default_rng(0).uniform(-1, 1, (20, 3))):
        aimed = [math.cos(2) * math.cos(0.4), math.sin(2) * math.cos(0.4), -math.sin(0.4)]
        joints = Rotation.from_quat(protocol.joint_setpoint(2, 0.4, body.as_matrix()))
        for order in ('ZYX', 'ZXY'):
            yaw, pitch, roll = joints.as_euler('ZYX')
            turned = Rotation.from_euler(
                order, [{'Z': yaw, 'Y': pitch, 'X': roll}[a] for a in order]
            )
            assert body.apply(turned.apply([1, 0, 0]) * [1, -1, -1]) == pytest.approx(aimed)
        lens = Rotation.from_quat(protocol.joint_attitude(joints.as_matrix(), body.as_matrix()))
        assert lens.apply([1, 0, 0]) == pytest.approx(aimed)
