"""The paper's scenarios, against an independent implementation of it and against our defaults."""

import numpy as np
import pytest

from convoy_guidance_ros.core.planar import wrap
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario


def fly_the_paper(name, rms, worst, **changes):
    run = evaluate(load_scenario(name, {'fit': 'paper', 'law': 'paper'} | changes))
    metrics = measure(run)
    assert (metrics.rms_error_m, metrics.max_error_m) == pytest.approx((rms, worst), rel=0.05)
    return run, metrics


@pytest.mark.parametrize(
    ('name', 'rms', 'worst', 'axes'),
    [('paper_case_1', 12.6, 20.2, (250, 150)), ('paper_case_2', 12.0, 22.6, (350, 170))],
)
@pytest.mark.long
def test_the_stationary_cases_are_reproduced(name, rms, worst, axes):
    run, _ = fly_the_paper(name, rms, worst)
    assert run.ellipses[-1, 2:4] == pytest.approx(axes, abs=0.01)


@pytest.mark.long
def test_simulation_1_is_reproduced():
    run, metrics = fly_the_paper('paper_sim_1', 4.23, 28.7, rate=10)
    assert np.nanmax(run.gamma(run.targets)) == pytest.approx(0.817, abs=0.002)
    assert metrics.mean_perimeter_m == pytest.approx(3207, rel=0.005)


@pytest.mark.long
def test_simulation_2_is_reproduced():
    run, metrics = fly_the_paper('paper_sim_2', 8.96, 59.7, rate=10)
    for time, (*lengths, tilt) in {
        100: (1172.8, 681.0, 719.8, 408.3, 2.555),
        2200: (-1399.0, 23.7, 1223.8, 306.3, 1.554),
        3500: (12.5, -13.0, 1619.8, 352.4, -0.869),
    }.items():
        ellipse = run.ellipse(np.searchsorted(run.times, time - 1e-6))
        assert ellipse[:4] == pytest.approx(lengths, abs=1)
        assert abs(wrap(ellipse.tilt - tilt)) * ellipse.a < 1
    gamma = run.gamma(run.targets)
    assert np.nanmax(gamma) <= 1 + 1e-4
    assert run.times[np.argmax(gamma[:, 4] < 1 - 1e-4)] == pytest.approx(145, abs=2)
    assert metrics.mean_perimeter_m == pytest.approx(4870, rel=0.005)


@pytest.mark.parametrize(('name', 'papers'), [('paper_sim_1', 3207), ('paper_sim_2', 4870)])
@pytest.mark.long
def test_the_defaults_hold_a_shorter_orbit(name, papers):
    # The second half of the figure of eight mirrors the first.
    metrics = measure(evaluate(load_scenario(name, {'duration': 2618, 'rate': 10})))
    assert metrics.rms_error_m <= 0.15
    assert metrics.max_error_m <= 1.5
    assert metrics.mean_perimeter_m <= 0.78 * papers


@pytest.mark.parametrize('name', ['paper_case_1', 'paper_case_2', 'paper_sim_1', 'paper_sim_2'])
@pytest.mark.long
def test_feedforward_holds_the_papers_ellipse(name):
    metrics = measure(evaluate(load_scenario(name, {'fit': 'paper', 'duration': 600})))
    assert metrics.rms_error_m <= 0.15
    assert metrics.max_error_m <= 1.5
