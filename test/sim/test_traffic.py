import functools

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


@functools.cache
def flown(name, **changes):
    duration = {'stop_and_go': 260, 'motorway': 320}[name]
    return evaluate(load_scenario(name, {'rate': 5, 'duration': duration} | changes))


def against_the_paper(name, **changes):
    """Return the mean range and the laps of a safe run, as shares of the paper's method's."""
    run, papers = flown(name, **changes), measure(flown(name, fit='paper', law='paper'))
    metrics = measure(run)
    assert metrics.closest_approach_m >= run.standoff
    assert judge(run, metrics).can_orbit
    return metrics.mean_range_m / papers.mean_range_m, metrics.laps / papers.laps


@pytest.mark.parametrize(
    ('name', 'fit', 'share'),
    [
        ('stop_and_go', 'tight', 0.92),
        ('motorway', 'racetrack', 0.92),
        # The paper's agent laps quickly here by swinging wide of an ellipse that it cannot fly.
        # An ellipse that can be flown at that lap rate is little nearer.
        ('motorway', 'tight', 0.99),
    ],
)
@pytest.mark.long
def test_the_convoy_is_watched_from_nearer_than_by_the_papers_method_and_as_often(
    name, fit, share
):
    mean_range, laps = against_the_paper(name, fit=fit)
    assert mean_range <= share
    assert laps >= 1


@pytest.mark.long
def test_with_no_limit_on_the_lap_time_an_ellipse_is_well_nearer_on_the_motorway_too():
    mean_range, _ = against_the_paper('motorway', max_wait=500)
    assert mean_range <= 0.92
