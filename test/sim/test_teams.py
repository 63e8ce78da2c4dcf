"""Teams that are flown, and judged on true positions."""

import functools
import itertools
from dataclasses import replace

import numpy as np
import pytest

from benchmark.team import team_missions
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.pictures.report import save_report
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

STRAIGHT = {'rate': 5, 'max_speed': 1.3, 'waypoints': [0, 0, 100, 0], 'agents': 3}


@functools.cache
def flown(*team, **changes):
    return evaluate(load_scenario('rover', STRAIGHT | {'team': list(team)} | changes))


def closest(run):
    pairs = itertools.combinations(run.team, 2)
    return np.nanmin([np.abs(one.positions - other.positions) for one, other in pairs])


def test_three_pass_three_times_as_often_as_one():
    team, alone = flown(duration=75, settle_time=40), flown(duration=80, agents=1)
    metrics = measure(team)
    assert metrics.longest_wait_s < 1.15 * measure(alone).longest_wait_s / 3
    assert metrics.closest_between_agents_m == closest(team) > team.separation
    assert judge(team, metrics) == ([], [])


def test_the_verdict_covers_the_separation():
    team = replace(flown(duration=75, settle_time=40), separation=10)
    assert 'inside the 10 m separation' in judge(team, measure(team)).faults[0]


def test_the_rest_close_up_and_steer_round_one_that_has_died():
    run = flown('{agent: 2, dies_at: 25}', duration=130, settle_time=85, team_dropout=0.3)
    # A team keeps to its cruise speed, so the lap to share is that of a lone agent at that speed.
    metrics, lap = measure(run), measure(flown(duration=80, agents=1, max_speed=1)).longest_wait_s
    assert metrics.longest_wait_s < 1.15 * lap / 2
    assert closest(run) > run.separation
    assert metrics.closest_approach_m > run.standoff


def test_an_aircraft_is_not_led_away_by_one_that_has_died():
    changes = {'agents': 3, 'rate': 5, 'duration': 130, 'team': ['{agent: 1, dies_at: 70}']}
    run = evaluate(load_scenario('road_convoy', changes))
    assert closest(run) > run.separation
    for survivor in run.team[1:]:
        assert set(survivor.statuses[run.times > 70]) == {'orbiting'}
        assert survivor.ranges[run.times > 70].min(axis=1).max() < 250


def test_aircraft_that_converge_do_not_dodge_into_each_other():
    rough = team_missions.Series('', range(0), rough=True)
    run = evaluate(team_missions.mission(261, rough, duration=8))
    assert closest(run) > run.separation


def test_a_copter_that_waits_for_a_latecomer_keeps_going_round():
    starts = ['{agent: 1, start: [-155, -60, 1.57]}', '{agent: 2, start: [8, -90, 1.57]}']
    team = {'agents': 2, 'team': starts, 'separation': 20, 'rate': 5, 'duration': 80}
    run = evaluate(load_scenario('mavros_copter', team | {'waypoints': [0, 0, 400, 0]}))
    ranges, near = run.team[1].ranges.min(axis=1), 2 * run.standoff
    assert ranges[np.argmax(ranges < near) :].max() < near
    assert closest(run) > run.separation


def test_the_last_of_a_team_goes_on_round_the_ellipse_itself():
    run = flown('{agent: 1, dies_at: 15}', agents=2, duration=60)
    assert np.median(np.abs(run.team[1].errors[run.times > 30])) < 0.1 * run.standoff


def test_an_agent_that_joins_against_the_direction_is_named_and_missed(tmp_path):
    run = flown('{agent: 2, direction: cw, joins_at: 10}', agents=2, duration=60)
    told = min(time for time, words in run.remarks if "'direction'" in words)
    assert told < 12
    assert closest(run) > run.separation
    save_report(run, measure(run), judge(run, measure(run)), tmp_path / 'team.png')
    assert (tmp_path / 'team.png').stat().st_size > 50_000


@pytest.mark.parametrize(
    ('line', 'words'),
    [
        ('{speed: 2}', "needs an 'agent' from 1 to 3"),
        ('{agent: 2, standoff: 2}', "cannot have a 'standoff' of its own"),
        ('{agent: 2, speed: -2}', "agent 2: parameter 'speed'"),
    ],
)
def test_a_wrong_line_of_the_team_is_refused(line, words):
    with pytest.raises(InputError, match=words):
        load_scenario('rover', STRAIGHT | {'team': [line]})


@pytest.mark.long
def test_a_team_that_is_pressed_against_a_fence_does_not_dither_across_it():
    outcome = team_missions.fly(61015, team_missions.SERIES[0])
    assert outcome.airspace_kept > 0
    assert min(outcome.separation_kept, outcome.standoff_kept) >= 1
