"""Aim, zoom and viewpoint for a group, judged through an independent projection."""

import math

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from convoy_guidance_ros.core.camera import viewpoint
from convoy_guidance_ros.core.camera.framing import Cue
from convoy_guidance_ros.core.camera.gimbal import Gimbal, Pose3D, attitude
from convoy_guidance_ros.core.camera.gimbal_monitor import GimbalMonitor
from convoy_guidance_ros.core.camera.operator import Operator
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.terrain.line_of_sight import height_to_see

LENS = {'field_of_view': (1.4, 0.9), 'narrowest_field_of_view': 0.05, 'camera_range': 5000}
FIXED = {'field_of_view': (1.0, 0.6), 'narrowest_field_of_view': None}
LINE = np.array([-135, -45, 45, 135], complex)
STEP = 0.1


def camera(**values):
    return CameraSettings(**{'look_at': 'frame'} | LENS | values)


def film(cars, place, lens, seconds=8, subjects=None, roll=0.0, doubt=0.0):
    """Yield each step's shot. `cars` and `place` may be functions of the time."""
    operator = Operator()
    for now in np.arange(0, seconds, STEP).tolist():
        at, where = (each(now) if callable(each) else each for each in (cars, place))
        zeros = np.zeros(len(at))
        discs = Discs(np.arange(len(at)), at, zeros + 0j, zeros + doubt, zeros, zeros)
        operator.gimbal.take_body(Pose3D(where, 120.0, attitude(0.3, roll=roll)), now)
        yield operator.step(discs, None, Cue(subjects or {}), now, lens)


def reach(shot, cars, lens):
    """Return how far out in the picture each car is: 1 is the edge."""
    offsets = cars - shot.camera.position
    sight = np.column_stack([offsets.real, offsets.imag, np.full(len(cars), -120)])
    ahead, left, up = Rotation.from_matrix(shot.camera.rotation).inv().apply(sight).T
    out = np.maximum(abs(left), abs(up) / lens.aspect) / math.tan(shot.hfov / 2)
    return np.where(ahead > 0, out / ahead, np.inf)


@settings(max_examples=25, deadline=None)
@given(
    st.lists(st.complex_numbers(max_magnitude=100), min_size=2, max_size=6).map(np.array),
    st.complex_numbers(min_magnitude=300, max_magnitude=600),
    st.floats(-0.7, 0.7),
    st.booleans(),
)
def test_a_group_fills_the_picture_however_the_body_banks(cars, place, roll, stabilised):
    lens = camera(gimbal_stabilised=stabilised)
    *_, shot = film(cars, place, lens, roll=roll)
    out = reach(shot, cars, lens)
    assert out.max() < 0.99
    assert not stabilised or abs(shot.camera.rotation[2, 1]) < 1e-9
    assume(shot.hfov > 0.2)
    assert out.max() > 0.8


def test_the_picture_leaves_room_for_an_uncertain_position():
    *_, shot = film(np.zeros(1, complex), -300j, lens := camera(), doubt=20)
    assert 0.4 < reach(shot, np.array([20 + 0j]), lens)[0] < 1


def test_zoom_does_not_hunt_on_noise():
    noise = np.random.default_rng(0).normal(0, 1, (400, 4))
    shots = list(film(lambda now: LINE + noise[round(now / STEP)], -300j, camera(), 40))
    assert np.abs(np.diff([each.hfov for each in shots[150:]])).sum() < 0.02


def seen(lens, **more):
    shots = film(LINE, -100j, lens, 30, **more)
    return np.array([reach(shot, LINE, lens) <= 1 for shot in shots])[20:]


def test_those_that_do_not_fit_take_turns_in_groups():
    pictures = seen(camera(**FIXED, look_dwell=2))
    assert np.median(pictures.sum(axis=1)) == 2
    assert max(np.diff(np.flatnonzero(car)).max() for car in pictures.T) * STEP < 3


def test_a_hidden_target_has_no_turn_and_a_teammates_is_left_to_it():
    assert not seen(camera(**FIXED), subjects={0: False, 1: True, 2: True, 3: True})[:, 0].any()
    assert (seen(camera(), subjects={2: True, 3: True})[20:] == [0, 0, 1, 1]).all()


def test_least_detail_outranks_showing_all():
    lens = camera(least_detail=12)
    for shot in film(LINE, -300j, lens, 12):
        ranges = np.hypot(np.abs(LINE + 300j), 120)[reach(shot, LINE, lens) <= 1]
        assert 960 / math.tan(shot.hfov / 2) / ranges.min(initial=350) >= 11


@pytest.mark.parametrize('miss', [0.01, -3])
def test_it_does_not_spin_when_passing_overhead(miss):
    lens, car = camera(gimbal_rate=3.0), np.zeros(1, complex)
    shots = list(film(car, lambda now: complex(20 * now - 200, miss), lens, 20))
    pans = np.array([shot.joints[0] for shot in shots])
    assert np.abs(np.diff(pans)).max() / STEP < 2.2
    assert np.abs(np.diff(pans)).sum() < math.pi + 0.1
    assert max(reach(shot, car, lens)[0] for shot in shots) < 1


def pans(bearings, **values):
    gimbal, lens, found = Gimbal(), camera(gimbal_rate=1.5, **values), []
    for step, heading in enumerate(-bearings):
        gimbal.take_body(Pose3D(0j, 50.0, attitude(heading)), step * STEP)
        found.append(gimbal.aim(100 + 0j, step * STEP, lens)[0])
    return np.array(found)


@pytest.mark.parametrize('limit', [math.pi, 4.0])
def test_a_pan_limit_is_unwound_before_it_is_hit_and_at_the_gimbals_rate(limit):
    found = pans(np.arange(0, 6, 0.3 * STEP), pan_limits=(-limit, limit))
    assert limit - 0.4 < found.max() < limit - 0.1
    assert found[-1] == pytest.approx(6 - math.tau, abs=0.05)
    assert np.abs(np.diff(found)).max() == pytest.approx(1.5 * STEP)


def test_a_direction_that_wavers_at_a_limit_is_not_unwound_to_and_fro():
    assert np.ptp(pans(math.pi - 0.01 + 0.03 * np.sin(np.arange(300) * STEP))) < 0.1


def chosen(points=LINE, heights=(120.0,), **values):
    return viewpoint.best_viewpoint(points, 50, np.array(heights), camera(**values))


def test_a_fixed_lens_is_flown_as_near_as_lets_the_convoy_fit():
    abeam = math.sqrt((135 / math.tan(0.5)) ** 2 - 120**2)
    assert abeam < chosen(**FIXED)[0] < 1.25 * abeam


def test_the_orbit_is_not_widened_for_nothing():
    assert chosen(np.zeros(1, complex))[0] == chosen(5 * LINE, **FIXED, camera_range=400)[0] == 50


def test_the_height_changes_only_for_a_better_picture():
    assert chosen(heights=(100, 120, 60))[1] == 100
    assert chosen(np.zeros(1, complex), (100, 120, 60), **FIXED)[1] == 60


def test_a_ridge_is_seen_over_from_the_height_that_similar_triangles_give():
    def ridge(points):
        return np.where(abs(points.real - 150) < 51, 52.0, 0.0)

    least = height_to_see(ridge, np.array([330 + 0j]), np.array([0j, 300]))
    assert least[0, 0] == pytest.approx(2 + 50 * 3.3)
    assert least[0, 1] < 2


@pytest.mark.parametrize(('late', 'follows'), [(1.0, True), (math.inf, False)])
def test_a_gimbal_may_lag_but_not_stick(late, follows):
    monitor, body = GimbalMonitor(), Pose3D(0j, 50.0, np.eye(3))
    for now in np.arange(0, 6, STEP):
        monitor.take_report(reported := attitude(0.5 * max(now - late, 0)), now)
        assert monitor.camera(body.turned(0.5 * now, 0), body, now).rotation is reported
    assert ('does not follow' not in monitor.warning) == follows


def test_framing_needs_a_lens():
    with pytest.raises(InputError, match="needs 'field_of_view'"):
        CameraSettings(look_at='frame')
