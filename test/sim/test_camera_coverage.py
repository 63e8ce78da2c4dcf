"""What `evaluate` says of the picture, against what the true positions imply."""

import re

import numpy as np
import pytest

from benchmark import camera
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.review.coverage import with_coverage
from convoy_guidance_ros.review.export import export_run
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.summary import as_text
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

SHORT = {'duration': 40, 'settle_time': 10, 'fit': 'paper', 'rate': 10}
CAMERA = {'camera_height': 3, 'camera_range': 100}


def flown(**values):
    return evaluate(load_scenario('rover', SHORT | values))


def test_a_wide_lens_sees_what_is_in_range_and_does_not_change_the_flight():
    down = {'field_of_view': [3.1, 3.1], 'tilt_limits': [np.pi / 2] * 2}
    run, plain = flown(**CAMERA | down | {'camera_range': 6}), flown()
    near = np.hypot(np.abs(run.targets - run.positions[:, None]), 3) <= 6
    assert 0.1 < near.mean() < 0.9
    assert (run.in_picture == near).all()
    assert (run.positions == plain.positions).all()
    assert measure(plain).in_picture is None


def test_a_narrow_lens_on_each_in_turn_leaves_a_target_for_the_others_turns():
    metrics = measure(flown(**CAMERA, field_of_view=[0.05, 0.05], look_at='each', look_dwell=2))
    assert list(metrics.in_picture.values()) == pytest.approx([1 / 3] * 3, abs=0.05)
    assert metrics.longest_unseen_s == pytest.approx(4, abs=0.25)


def test_a_picture_cannot_be_judged_without_a_height():
    with pytest.raises(InputError, match='camera_height'):
        flown(field_of_view=[1, 1], camera_range=100)


QUICK = {'duration': 90, 'settle_time': 50, 'rate': 5}
FIXED = {'field_of_view': [1.0, 0.6], 'narrowest_field_of_view': None, 'camera_range': 500}


def filmed(**values):
    run = evaluate(load_scenario('filming', QUICK | values))
    return run, measure(run)


@pytest.mark.parametrize(('lens', 'detail'), [({}, 6.5), (FIXED, 4.5)])
def test_the_exported_angles_put_every_car_in_the_picture(lens, detail):
    _, whole, _, unseen, found, _ = camera.row(('', QUICK | lens))
    assert (whole, unseen) == ('100.0%', '0.0 s')
    assert float(found) >= detail


def test_an_export_with_a_camera_can_be_read_as_tracks_again(tmp_path):
    export_run(filmed(duration=5, gimbal_stabilised=False)[0], path := tmp_path / 'run.csv', None)
    assert path.read_text().partition('\n')[0].endswith('_pan,camera_tilt,camera_hfov,camera_roll')
    assert len(load_scenario('filming', {'tracks': [str(path)]}).route.names) == 5


def test_the_lens_and_the_standoff_that_the_verdict_names_would_do():
    run, metrics = filmed(**FIXED, look_at='centre')
    (note,) = (each for each in judge(run, metrics).notes if 'in the picture' in each)
    _, degrees, standoff, reach = map(float, re.findall(r'\d+', note))
    assert metrics.all_in_picture < 0.5
    assert 'Try `look_at: frame`' in note
    # The paper's fit is not widened for a camera, so there the standoff acts alone.
    far = filmed(**FIXED | {'standoff': standoff, 'camera_range': 2 * reach, 'fit': 'paper'})[1]
    assert far.all_in_picture > 0.95
    assert 60 < degrees < 90
    assert re.search(
        r'target_1/odom +[\d.]+ %, at [\d.]+ px/m, unseen for up to',
        as_text('', metrics, judge(run, metrics)),
    )


def test_two_cameras_share_the_convoy_and_one_takes_it_all_when_the_other_leaves():
    run, _ = filmed(agents=2, team=['{agent: 2, leaves_at: 75}'])
    first, second = (with_coverage(each).in_picture for each in run.team)
    shared = (run.times > 50) & (run.times < 75)
    assert first[shared, :2].all()
    assert second[shared, 2:].all()
    assert not first[shared, 3].any()
    assert first[run.times > 82].all()


@pytest.mark.parametrize('degrees', [135, -60])
def test_a_copter_holds_its_station(degrees):
    values = {'station': f'{degrees} deg', 'waypoints': [0, 0, 0, 500], 'duration': 70, 'rate': 10}
    run = evaluate(load_scenario('mavros_copter', values))
    bearings = np.degrees(np.angle((run.positions - run.targets.mean(axis=1)) / 1j))
    assert np.abs(bearings[run.times > 60] - degrees).max() < 5
    assert np.nanmin(run.ranges) >= run.standoff
    assert judge(run, measure(run)).can_orbit


def test_an_aircraft_cannot_hold_a_station():
    with pytest.raises(InputError, match="'station' is for a vehicle that can stop"):
        load_scenario('filming', {'station': 1})
