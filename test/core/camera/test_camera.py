"""Where the camera looks, how the gimbal turns, and what is then in the picture."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy.spatial.transform import Rotation

from convoy_guidance_ros.core.camera.footprint import footprint, sees
from convoy_guidance_ros.core.camera.gimbal import Gimbal, Pose3D, attitude
from convoy_guidance_ros.core.camera.look_at import LookAtSelector
from convoy_guidance_ros.core.discs import NO_DISCS, Discs, TrackStatus
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings, has_camera
from convoy_guidance_ros.core.parameters.naming_settings import short_names
from convoy_guidance_ros.core.planar import Pose

ANGLE, LEAN = st.floats(-3.1, 3.1), st.floats(-1, 1)


def camera(**values):
    return CameraSettings(target_topics=('/van/fix', '/bus/fix', '/car/fix'), **values)


def discs(states=(0, 0, 0)):
    positions = np.array([0, 30, 90j])
    return Discs(
        np.arange(3), positions, np.full(3, 2j), np.ones(3), np.array(states), np.zeros(3)
    )


def aim(point, gimbal=None, height=10.0, **values):
    gimbal = gimbal or Gimbal()
    gimbal.take_body(Pose3D(0j, height, np.eye(3)), 0.0)
    return gimbal.aim(point, 0.0, camera(**values))


@pytest.mark.parametrize(
    ('topics', 'names'),
    [
        (['/van/mavros/global_position/global', 'bus/fix'], ['van', 'bus']),
        (['/fleet/a/odom', '/fleet/b/odom'], ['fleet/a', 'fleet/b']),
        (['/odom', 'odom'], ['/odom', 'odom']),
    ],
)
def test_a_target_is_named_by_the_start_of_its_topic(topics, names):
    assert short_names(topics) == names


@pytest.mark.parametrize(
    ('subject', 'point'), [('centre', 10 + 31j), ('bus', 30 + 1j), ('/car/fix', 91j)]
)
def test_the_point_leads_its_subject_by_the_lag(subject, point):
    found = LookAtSelector().step(discs(), 0, camera(look_at=subject, gimbal_lag=0.5))
    assert found == pytest.approx(point)


def test_a_doubted_target_is_left_out_of_the_centre_but_can_be_asked_for():
    pointer, doubted = LookAtSelector(), discs([0, 0, TrackStatus.STRAY])
    assert pointer.step(doubted, 0, camera()) == 15
    assert pointer.step(doubted, 0, camera(look_at='car')) == 90j
    assert pointer.warning == 'car is stray'
    assert pointer.step(NO_DISCS, 0, camera(look_at='each')) is None


def test_each_target_has_its_turn_and_a_lost_one_is_passed_over():
    pointer, each, seen = LookAtSelector(), camera(look_at='each', look_dwell=2), []
    for second in range(10):
        pointer.step(discs([0, TrackStatus.LOST if second >= 3 else 0, 0]), second, each)
        seen.append(pointer.subject)
    assert ' '.join(seen) == 'van van bus car car van van car car van'


@settings(max_examples=40)
@given(ANGLE, LEAN, LEAN, st.complex_numbers(max_magnitude=500))
def test_the_lens_points_at_the_point_however_the_body_leans(yaw, pitch, roll, point):
    body, gimbal = Rotation.from_euler('ZYX', [yaw, pitch, roll]), Gimbal()
    gimbal.take_body(Pose3D(5j, 40.0, attitude(yaw, pitch, roll)), 0.0)
    lens = (body * Rotation.from_euler('ZY', gimbal.aim(point, 0.0, camera()))).apply([1, 0, 0])
    sight = np.array([point.real, point.imag - 5, -40])
    assert lens == pytest.approx(sight / np.linalg.norm(sight), abs=1e-6)


def test_the_angles_lead_the_bodys_own_turn():
    gimbal, start = Gimbal(), Pose(-50j, 0.0)
    for time in np.arange(21) * 0.05:  # round the origin at 20 m/s
        position, heading = start.after_arc(20 * time, 0.4 * time)
        gimbal.take_body(Pose3D(position, 30.0, attitude(heading)), time)
    position, heading = start.after_arc(30, 0.6)
    pan, _ = gimbal.aim(20 + 0j, 1.0, camera(gimbal_lag=0.5))
    assert pan == pytest.approx(np.angle(20 - position) - heading, abs=0.002)


def test_limits_hold_and_the_nearer_is_taken():
    assert aim(10j) == pytest.approx((math.pi / 2, math.pi / 4))
    assert aim(-10 - 1j, pan_limits=(-1, 2.9), tilt_limits=(0, 0.5)) == (2.9, 0.5)
    assert aim(-10j, pan_limits=(0, 6))[0] == pytest.approx(1.5 * math.pi)
    assert aim(10j, nose_on_look_at=True)[0] == 0


def test_a_wide_pan_goes_the_short_way_until_it_must_unwind():
    gimbal = Gimbal()
    pans = [aim(np.exp(1j * angle), gimbal, pan_limits=(-4.5, 4.5))[0] for angle in range(6)]
    assert pans == pytest.approx([0, 1, 2, 3, 4, 5 - math.tau])


def test_looking_straight_down_the_footprint_is_the_fields_rectangle():
    lens = camera(field_of_view=(math.pi / 2, 2 * math.atan(0.5)), camera_range=1000)
    corners = footprint(Pose3D(7, 100.0, attitude(0, math.pi / 2)), lens)
    assert set(np.round(corners, 6)) == {7 + x + y for x in (-50, 50) for y in (-100j, 100j)}


@settings(max_examples=30)
@given(ANGLE, st.floats(-0.5, 2), LEAN, st.floats(1, 120))
def test_the_footprint_holds_just_what_is_seen(yaw, tilt, roll, height):
    lens = camera(field_of_view=(1.2, 0.7), camera_range=100)
    placed = Pose3D(3j, height, attitude(yaw, tilt, roll))
    points, corners = (
        np.random.default_rng(0).uniform(-110, 110, (2000, 2)),
        footprint(placed, lens),
    )
    inside = np.zeros(2000, bool)
    if len(corners):
        inside = Path(np.column_stack([corners.real, corners.imag])).contains_points(points)
    assert (inside != sees(placed, points @ [1, 1j], lens)).sum() <= 2  # The rim is a polygon.


@pytest.mark.parametrize(
    'values',
    [
        {'look_at': 'lorry'},
        {'pan_limits': (1, -1)},
        {'tilt_limits': (1,)},
        {'field_of_view': (60, 40), 'camera_range': 9},
        {'field_of_view': (1, 1)},
        {'gimbal_joints': ('a', 'a')},
        {'target_names': ('a', 'b')},
    ],
)
def test_a_bad_setting_is_named(values):
    with pytest.raises(InputError, match=f"'{next(iter(values))}'"):
        camera(**values)


def test_there_is_no_camera_unless_one_is_asked_for():
    assert not has_camera({'speed': 1, 'odom_topic': 'odom', 'send_roi': False})
    assert all(
        map(has_camera, [{'look_at': 'centre'}, {'send_roi': True}, {'nose_on_look_at': 1}])
    )
