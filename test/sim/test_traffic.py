import numpy as np
import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

STRAIGHT = {'waypoints': [0, 0, 5000, 0], 'corner_time': 0}


def drive(**changes):
    route = load_scenario('stop_and_go', STRAIGHT | changes).route
    return route.positions(np.arange(0, route.duration, 0.1)).real


def test_vehicles_stop_and_go_within_the_limits_and_keep_their_order():
    along = drive()
    speeds, gaps = np.diff(along, axis=0) / 0.1, np.diff(along)
    assert (speeds.min(), speeds.max()) == pytest.approx((0, 14))
    assert np.abs(np.diff(speeds, axis=0)).max() / 0.1 == pytest.approx(2)
    assert (gaps.min(), gaps.max()) == pytest.approx((9, 9 + 1.6 * 14))
    assert along[-1, -1] == pytest.approx(5000, abs=2)


def test_the_seed_decides_the_drive():
    assert np.array_equal(drive(seed=5), drive(seed=5))
    assert not np.allclose(drive(seed=5)[:2000], drive(seed=6)[:2000])


def test_a_drive_that_outlasts_its_draw_goes_on_smoothly():
    along = drive(traffic=[0.5, 1], traffic_time=0.1, traffic_acceleration=20)
    speeds = np.diff(along, axis=0) / 0.1
    assert 7 - 1e-6 <= speeds.min() <= speeds.max() <= 14 + 1e-6
    assert along[-1, -1] == pytest.approx(5000, abs=2)


@pytest.mark.parametrize('traffic', [[0.0], [-0.5, 1.0], [1.5]])
def test_traffic_that_cannot_be_driven_is_refused(traffic):
    with pytest.raises(InputError, match="'traffic'"):
        drive(traffic=traffic)


@pytest.mark.parametrize(('name', 'duration'), [('stop_and_go', 260), ('motorway', 320)])
@pytest.mark.long
def test_the_convoy_is_watched_from_nearer_than_by_the_papers_method(name, duration):
    changes = {'rate': 5, 'duration': duration}
    run = evaluate(load_scenario(name, changes))
    papers = evaluate(load_scenario(name, changes | {'fit': 'paper', 'law': 'paper'}))
    metrics = measure(run)
    assert metrics.mean_range_m <= measure(papers).mean_range_m
    assert metrics.laps >= 0.95 * measure(papers).laps
    assert metrics.closest_approach_m >= run.standoff
    assert judge(run, metrics).can_orbit
