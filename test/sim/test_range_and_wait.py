"""Range against wait, on true positions: both fits, `max_wait` and the speeds round the lap."""

import functools

import numpy as np
import pytest

from benchmark.orbits import convoys
from convoy_guidance_ros.core.parameters.fixed_wing_settings import GRAVITY
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

STRAIGHT = {'waypoints': [0, 0, -6000, 7000], 'rate': 4, 'duration': 190}


@functools.cache
def flown(scenario='road_convoy', **changes):
    return evaluate(load_scenario(scenario, STRAIGHT | changes))


def said(run):
    return ' '.join(words for _, words in run.remarks)


def test_each_fit_is_nearer_than_the_last_and_no_slower():
    paper = measure(flown(fit='paper', law='paper'))
    tight, racetrack = (measure(flown(fit=fit)) for fit in ('tight', 'racetrack'))
    assert racetrack.mean_range_m < 0.9 * tight.mean_range_m < 0.8 * paper.mean_range_m
    assert min(racetrack.laps, tight.laps) > paper.laps
    assert racetrack.closest_approach_m > 50
    assert racetrack.rms_error_m < 0.1


def test_the_ellipse_that_is_published_holds_the_racetrack_that_is_flown():
    run = flown(fit='racetrack')
    gamma = run.gamma(run.positions[:, None])[run.times > 60]
    assert gamma.min() < 0.9 < gamma.max() < 1.01


# A racetrack laps sooner than an ellipse, so it takes a shorter wait to cost it as much.
@pytest.mark.parametrize(('fit', 'wait'), [('tight', 56), ('racetrack', 46)])
@pytest.mark.long
def test_a_shorter_wait_is_kept_and_costs_range(fit, wait):
    hurried, idle = flown(fit=fit, max_wait=wait), flown(fit=fit, max_wait=500)
    assert measure(hurried).longest_wait_s <= wait < measure(idle).longest_wait_s
    assert measure(idle).mean_range_m < 0.98 * measure(hurried).mean_range_m
    assert 'max_wait' not in said(hurried) + said(idle)


@pytest.mark.long
def test_the_wait_is_kept_where_the_road_turns_against_the_orbit():
    values = {'fit': 'racetrack', 'max_wait': 65, 'rate': 5}
    assert measure(evaluate(load_scenario('road_convoy', values))).longest_wait_s <= 65


@pytest.mark.long
def test_a_wait_out_of_reach_is_said_to_be_and_gets_the_best():
    run = flown(fit='racetrack', max_wait=10)
    assert "'max_wait' is out of reach" in said(run)
    assert measure(run).laps > measure(flown(fit='racetrack', max_wait=45)).laps
    assert measure(run).closest_approach_m > 50


def test_near_the_convoys_speed_it_overtakes_fast_and_turns_slowly():
    run = flown('motorway', fit='racetrack', duration=130)
    speeds, turn_rates = run.commands[run.times > 60].T
    assert speeds[turn_rates < 0.05].mean() > speeds[turn_rates > 0.3].mean() + 1.5
    assert np.abs(np.diff(speeds)).max() * 4 <= 1 + 1e-9


def test_even_the_slowest_lap_keeps_above_the_stall_in_its_banks():
    speeds, turn_rates = flown(max_wait=500, gap=10, duration=100).commands[8:].T
    load = np.hypot(1, speeds * turn_rates / GRAVITY)
    assert 1 - 1e-9 <= (speeds / (16 * np.sqrt(load))).min() < 1.02


def test_the_papers_law_follows_a_racetrack_too():
    assert measure(flown(fit='racetrack', law='paper', duration=120)).rms_error_m < 8


@pytest.mark.long
def test_a_team_on_a_racetrack_shares_the_wait_and_keeps_apart():
    run = flown(fit='racetrack', agents=2, duration=150, settle_time=90)
    metrics = measure(run)
    assert metrics.longest_wait_s < 0.6 * measure(flown(fit='racetrack')).longest_wait_s
    assert metrics.closest_between_agents_m > run.separation
    assert metrics.closest_approach_m > 50


@pytest.mark.long
def test_neither_fit_loses_to_the_paper_on_random_convoys():
    for ranges, laps, closest in (each.T for each in convoys.against_the_paper([1, 13]).values()):
        assert ranges.max() <= 1
        assert laps.min() >= 0.95
        assert closest.min() >= 1
