import numpy as np
import pytest
from scipy import optimize
from support import clearance, encirclement_settings, targets_at

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.fits import quadratic
from convoy_guidance_ros.core.fits.clearance_check import ClearanceCheck
from convoy_guidance_ros.core.fits.margins import Margins
from convoy_guidance_ros.core.fits.tight_fit import RacetrackFit, TightFit
from convoy_guidance_ros.core.orbit import AT_REST
from convoy_guidance_ros.core.team.timetable import Timetable
from convoy_guidance_ros.core.vehicle.speed_schedule import hardest_turn

SETTINGS = encirclement_settings()
LINE = np.array([0, 200 + 30j, 400, 600 - 40j])
PAIR = np.array([-10, 10 + 0j])
ABLE = Ability(SETTINGS.max_turn_rate)


def first(positions, velocity=0j, ability=None, margins=0.0, settings=SETTINGS):
    targets = targets_at(positions, velocity)
    targets = targets.with_margins(np.zeros(len(positions)) + margins, ability)
    return TightFit().update(targets, 0, settings).ellipse


@pytest.mark.parametrize('seed', range(3))
def test_a_general_optimiser_finds_no_ellipse_much_nearer(seed, monkeypatch):
    monkeypatch.setattr(TightFit, 'ROUGHNESS', 0.0)
    positions, drift = np.random.default_rng(seed).standard_normal((6, 2)) @ [100, 30j], 2 * seed
    targets, margin_model = targets_at(positions, drift).with_margins(np.zeros(6), ABLE), Margins()
    margin_model.update(targets, np.inf, SETTINGS)
    (room, *_), tails = margin_model.clearances(targets, SETTINGS)

    def mean_range(values):
        passed = Timetable(Ellipse(*values), drift, 15, 1).points_at(np.arange(500) / 500)
        return np.abs(passed[:, None] - positions).mean()

    def slack(values):
        ellipse = Ellipse(*values)
        inside = [
            -ellipse.nearest(position).distance - room
            for position in (*positions, *positions + tails)
        ]
        return [*inside, 300 * (0.96 * 0.3 - hardest_turn(ellipse, drift, 15))]

    best = optimize.minimize(
        mean_range,
        [0, 0, 500, 400, 0],
        method='SLSQP',
        bounds=[(None, None)] * 2 + [(50, None)] * 2 + [(None, None)],
        constraints={'type': 'ineq', 'fun': slack},
    )
    ours = first(positions, drift, ABLE, settings=encirclement_settings(max_wait=1000))
    assert min(*slack(best.x), *slack(ours)) > -0.05
    assert mean_range(ours) <= 1.01 * best.fun


@pytest.mark.parametrize(('sense', 'side'), [(1, 1), (-1, -1), (None, 0)])
@pytest.mark.parametrize(('velocity', 'wind'), [(9, 0), (0, -9)])
def test_the_side_where_the_agent_overtakes_is_the_near_one(velocity, wind, sense, side):
    ability = sense and ABLE._replace(sense=sense, wind=wind)
    assert np.sign(round(first(PAIR, velocity, ability).y / 20)) == side


@pytest.mark.parametrize('wind', [4, -4, 4j, 2.8 - 2.8j])
def test_the_bends_can_be_flown_in_any_wind_up_to_max_wind(wind):
    ellipse = first(PAIR, 5, settings=encirclement_settings(max_wind=4))
    assert hardest_turn(ellipse, 5 - wind, 15) < 0.3


@pytest.mark.parametrize('wind', [4, -4j])
def test_so_can_those_of_a_racetrack(wind):
    targets = targets_at(LINE, 5).with_margins(np.zeros(4), ABLE._replace(sense=-1))
    shape = RacetrackFit().update(targets, 0, encirclement_settings(max_wind=4)).shape
    assert hardest_turn(shape, 5 - wind, 15, -1) < 0.3


def test_a_wind_that_is_known_leaves_room_only_for_it_to_rise_to_max_wind():
    settings = encirclement_settings(max_wind=4)
    ellipse = first(PAIR, 5, ABLE._replace(wind=3 + 0j), settings=settings)
    assert hardest_turn(ellipse, 5 - 2, 15) < 0.3 < hardest_turn(ellipse, 5 + 4, 15)


def test_the_orbit_is_sized_for_a_lower_speed_only_if_the_agent_will_slow():
    assert 0.25 < hardest_turn(first(PAIR, 5, ABLE), 5, 15) < 0.3
    patient = encirclement_settings(max_speed=16, max_wait=1000)
    slow = first(PAIR, 5, ABLE._replace(slowest_speed=11), settings=patient)
    assert hardest_turn(slow, 5, 11) < 0.3 < hardest_turn(slow, 5, 15)


def test_an_agent_that_flies_badly_is_left_more_turn():
    assert hardest_turn(first(PAIR, 5, ABLE._replace(error=3)), 5, 15) < 0.23


def test_each_target_gets_its_own_margin():
    ellipse = first(LINE, margins=np.array([0, 0, 0, 80]))
    assert clearance(ellipse, LINE[3:]) >= 110
    assert clearance(ellipse, LINE[:1]) < 45


def test_slack_follows_the_acceleration_that_was_seen_and_then_fades():
    margin_model, slacks = Margins(), []
    for time in np.arange(0, 400, 0.2):
        margin_model.update(targets_at(PAIR, 0.2 * np.clip(time - 10, 0, 30)), 0.2, SETTINGS)
        slacks.append(margin_model.slack)
    assert slacks[45] == 0
    assert max(slacks) == pytest.approx(0.5 * 0.2 / 0.3**2, rel=0.05)
    assert slacks[-1] < 0.02


def test_a_convoy_that_has_just_swerved_is_left_more_turn():
    margin_model, turn_rates = Margins(), []
    for time in np.arange(0, 30, 0.5):
        targets = targets_at(PAIR, np.clip(time - 10, 0, 5)).with_margins(np.zeros(2), ABLE)
        margin_model.update(targets, 0.5, SETTINGS)
        turn_rates.append(margin_model.lap(targets, AT_REST, SETTINGS).turn_rate)
    assert turn_rates[0] == pytest.approx(0.96 * 0.3)
    assert 0.85 * 0.3 < turn_rates[-1] < 0.93 * 0.3


def test_the_clearance_check_acts_after_many_steps_with_room_to_spare():
    check, shape = ClearanceCheck(), Ellipse(0, 0, 300, 100, 0)
    for step in range(100):
        position = 1j * (step + 0.5)
        scale = check.scale(shape, targets_at([position]), 0.05, SETTINGS)
        assert 100 * max(scale, 1) >= position.imag + SETTINGS.standoff
        if scale > 1:
            break
    assert step == 100 - SETTINGS.standoff


def settle(fit, positions, seconds):
    return [fit.update(targets_at(positions), 0.05, SETTINGS) for _ in range(20 * seconds)]


@pytest.mark.parametrize(('before', 'after'), [(LINE[:2], LINE), (LINE, LINE[:2])])
def test_the_orbit_glides_when_targets_join_or_leave(before, after):
    fit = TightFit()
    orbits = settle(fit, before, 1) + settle(fit, after, 200)
    steps = np.abs(np.diff([orbit.ellipse.harmonics() for orbit in orbits], axis=0)).sum(axis=1)
    assert steps.max() / 0.05 < SETTINGS.speed / 3
    best = TightFit().update(targets_at(after), 0, SETTINGS).ellipse
    assert orbits[-1].ellipse.perimeter == pytest.approx(best.perimeter, rel=0.01)
    assert clearance(orbits[-1].ellipse, after) >= SETTINGS.standoff


@pytest.mark.parametrize('make_fit', [TightFit, RacetrackFit])
def test_growth_keeps_up_with_a_target_that_bolts_at_twice_its_limit(make_fit):
    fit = make_fit()
    settle(fit, LINE, 1)
    velocities = np.array([0, 0, 0, 10 + 0j])
    for time in np.arange(0, 30, 0.05):
        targets = targets_at(LINE + velocities * time)._replace(velocities=velocities)
        shape = fit.update(targets, 0.05, SETTINGS).shape
        assert clearance(shape, targets.positions) >= SETTINGS.standoff - 1e-6


@pytest.mark.parametrize('make_fit', [TightFit, RacetrackFit])
def test_a_failing_solver_still_encloses(make_fit, monkeypatch):
    def exhausted(*_):
        raise RuntimeError('too many iterations')

    monkeypatch.setattr(quadratic, 'nnls', exhausted)
    fit = make_fit()
    for time in np.arange(0, 30, 0.05):
        targets = targets_at(LINE * (1 + time / 200))
        shape = fit.update(targets, 0.05, SETTINGS).shape
        assert clearance(shape, targets.positions) >= SETTINGS.standoff - 1e-6
    assert fit.solver_failures > 0
