import numpy as np
import pytest
from scipy import optimize
from support import clearance, encirclement_settings, targets_at

from convoy_guidance_ros.core import nnls
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.tight_fit import TightFit, cushion, flyable_radius

SETTINGS = encirclement_settings()
LINE = np.array([0, 200 + 30j, 400, 600 - 40j])


@pytest.mark.parametrize('seed', range(5))
def test_a_general_optimiser_finds_nothing_much_shorter(seed):
    positions = np.random.default_rng(seed).standard_normal((6, 2)) @ [500, 200j]
    ours = TightFit().update(targets_at(positions), 0, SETTINGS).ellipse

    def slack(values):
        ellipse, room = Ellipse(*values), SETTINGS.standoff + cushion(SETTINGS)
        inside = [-ellipse.nearest(position).distance - room for position in positions]
        return [*inside, ellipse.tightest_radius - flyable_radius(SETTINGS, 0)]

    best = optimize.minimize(
        lambda values: Ellipse(*values).perimeter / 100,
        [0, 0, 2000, 1500, 0],
        method='SLSQP',
        bounds=[(None, None)] * 2 + [(50, None)] * 2 + [(None, None)],
        constraints={'type': 'ineq', 'fun': slack},
        options={'maxiter': 500},
    )
    assert min(slack(best.x)) > -0.01
    assert ours.perimeter <= 1.005 * 100 * best.fun


def test_the_solver_agrees_with_scipys_from_any_start():
    random, solver = np.random.default_rng(0), nnls.Solver()
    for _ in range(300):
        matrix, target = random.normal(0.7, 1, (6, 40)), random.normal(0, 1, 6)
        expected = target - matrix @ optimize.nnls(matrix, target)[0]
        assert solver.residual(matrix, target) == pytest.approx(expected, abs=1e-8)


def settle(fit, positions, seconds):
    return [fit.update(targets_at(positions), 0.05, SETTINGS) for _ in range(20 * seconds)]


@pytest.mark.parametrize(('before', 'after'), [(LINE[:2], LINE), (LINE, LINE[:2])])
def test_the_orbit_glides_when_targets_join_or_leave(before, after):
    fit = TightFit()
    orbits = settle(fit, before, 1) + settle(fit, after, 300)
    steps = np.abs(np.diff([orbit.ellipse.harmonics() for orbit in orbits], axis=0)).sum(axis=1)
    assert steps.max() / 0.05 < SETTINGS.speed / 3
    best = TightFit().update(targets_at(after), 0, SETTINGS).ellipse
    assert orbits[-1].ellipse.perimeter == pytest.approx(best.perimeter, rel=0.01)
    assert clearance(orbits[-1].ellipse, after) >= SETTINGS.standoff


def test_growth_keeps_up_with_a_target_that_bolts_at_twice_its_limit():
    fit = TightFit()
    settle(fit, LINE, 1)
    velocities = np.array([0, 0, 0, 10 + 0j])
    for time in np.arange(0, 30, 0.05):
        targets = targets_at(LINE + velocities * time)._replace(velocities=velocities)
        ellipse = fit.update(targets, 0.05, SETTINGS).ellipse
        assert clearance(ellipse, targets.positions) >= SETTINGS.standoff - 1e-6


def test_a_failing_solver_still_encloses(monkeypatch):
    monkeypatch.setattr(nnls, 'MAX_ITERATIONS', 0)
    fit = TightFit()
    for time in np.arange(0, 30, 0.05):
        targets = targets_at(LINE * (1 + time / 200))
        ellipse = fit.update(targets, 0.05, SETTINGS).ellipse
        assert clearance(ellipse, targets.positions) >= SETTINGS.standoff - 1e-6
    assert fit.solver_failures > 0
