"""A planner's day: mixed teams, a convoy that is nearly too fast, and a long rehearsal."""

import io
import json
import re
from dataclasses import replace

import pytest

from convoy_guidance_ros.cli import main
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.review import summary
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge, judge_members
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.pace import paced
from convoy_guidance_ros.sim.scenario import load_scenario

CONVOY = {'target_topics': ['a', 'b', 'c', 'd'], 'max_target_speed': 12.5}
CONVOY |= {'waypoints': [0, 0, 14000, 20000]}
PLANE = {'speed': 22, 'min_speed': 17, 'max_speed': 28, 'max_bank': '35 deg', 'standoff': 100}
PLANE |= {'turn_lag': 0.45, 'speed_lag': 2.5}
COPTER = {'speed': 12, 'max_turn_rate': '30 deg/s', 'turn_lag': 0.3, 'standoff': 50}
MIXED = {'agents': 3, 'team': [f'{{agent: {n}, profile: copter.yaml}}' for n in (2, 3)]}
COARSE = {'rate': 4, 'report_rate': 2}


@pytest.fixture
def profiles(tmp_path):
    for name, values in {'plane': PLANE, 'copter': COPTER, 'mixed': PLANE | MIXED}.items():
        document = {'/**': {'ros__parameters': CONVOY | values}}
        (tmp_path / f'{name}.yaml').write_text(json.dumps(document))
    return tmp_path


def flown(scenario):
    run = evaluate(scenario)
    return run, judge(run, measure(run))


def test_a_member_takes_its_vehicle_from_a_profile_and_its_mission_from_the_scenario(profiles):
    plane, copter, _ = load_scenario(profiles / 'mixed.yaml', {'wind': [2, 0]}).members
    assert (plane.guidance.top_speed, plane.guidance.can_stop) == (28, False)
    for settings in copter.guidance, copter.unicycle:
        assert (settings.top_speed, settings.max_bank, settings.speed_lag) == (12, None, 0)
    assert (copter.unicycle.response_time, copter.unicycle.wind) == (0.3, (2, 0))
    assert copter.guidance.separation == plane.guidance.separation


def test_a_members_profile_may_be_shipped_and_amended_but_must_exist():
    team = ['{agent: 2, profile: px4_copter, speed: 7}']
    own = load_scenario('arduplane', {'agents': 2, 'team': team}).members[1].guidance
    assert (own.speed, own.top_speed, own.can_stop) == (7, 8, True)
    for name in ('absent.yaml', '[1]'):
        with pytest.raises(InputError, match=r'agent 2: .*profile'):
            load_scenario('arduplane', {'agents': 2, 'team': [f'{{agent: 2, profile: {name}}}']})


@pytest.mark.long
def test_a_plane_and_copters_cannot_share_an_orbit_and_the_convoy_is_not_blamed(profiles):
    changes = COARSE | {'convoy_speed': 6.81, 'duration': 420}
    run, verdict = flown(load_scenario(profiles / 'mixed.yaml', changes))
    team = judge_members(run)
    assert measure(run).max_error_m > 100 and not verdict.can_orbit
    worst = max(team, key=lambda each: each.metrics.max_error_m)
    assert 'at 12 m/s or less, so one must give way' in worst.verdict.faults[0]
    assert 'targets reached' not in str(verdict)
    assert f'agent {worst.agent}  cannot orbit' in summary.as_text(
        '', measure(run), verdict, team=team
    )
    members = json.loads(summary.as_json('', measure(run), verdict, team))['members']
    assert [each['can_orbit'] for each in members] == [each.verdict.can_orbit for each in team]


@pytest.mark.long
def test_a_copter_that_creeps_is_noted_and_circles_at_the_speed_that_the_note_gives(profiles):
    changes = COARSE | {'convoy_speed': '40 km/h', 'duration': 800}
    (note,) = flown(load_scenario(profiles / 'copter.yaml', changes))[1].notes
    assert 'takes 93% of its top speed. It is then on the right' in note
    speed, lap = re.search(r'convoy at (\S+) m/s .* about (\d+) s', note).groups()
    changes |= {'convoy_speed': float(speed), 'duration': 500}
    run, verdict = flown(load_scenario(profiles / 'copter.yaml', changes))
    assert verdict == ([], [])
    assert measure(run).longest_wait_s == pytest.approx(int(lap), rel=0.2)


@pytest.mark.parametrize(
    ('changes', 'rates'),
    [
        ({}, (6, 6)),
        ({'max_bank': '60 deg'}, (7, 7)),
        ({'report_rate': 8}, (6, 8)),
        ({'input_timeout': 0.3}, (14, 10)),
        ({'duration': 2000, 'agents': 3}, (5, 5)),
        ({'agents': 3}, (4, 4)),
        ({'duration': 2000}, (20, 10)),
        ({'rate': 20}, (20, 10)),
        ({'law': 'paper'}, (20, 10)),
    ],
)
def test_only_a_long_rehearsal_with_no_stated_rate_is_paced(profiles, changes, rates):
    scenario = paced(load_scenario(profiles / 'plane.yaml', {'duration': 5400} | changes))
    assert (scenario.members[-1].guidance.rate, scenario.convoy.report_rate) == rates


@pytest.mark.long
@pytest.mark.parametrize('name', ['plane.yaml', 'copter.yaml'])
def test_a_paced_rehearsal_agrees_with_a_full_one(profiles, name):
    changes = {'convoy_speed': 7, 'halts': [1000, 60], 'duration': 5400}
    scenario = load_scenario(profiles / name, changes)
    start = replace(scenario.run, duration=300)
    full, brisk = (measure(evaluate(replace(s, run=start))) for s in (scenario, paced(scenario)))
    for key in ('closest_approach_m', 'mean_range_m', 'longest_wait_s', 'mean_perimeter_m'):
        assert getattr(brisk, key) == pytest.approx(getattr(full, key), rel=0.05)


def test_a_terminal_is_shown_progress_and_told_of_the_pace(profiles, monkeypatch, capsys):
    monkeypatch.setattr('convoy_guidance_ros.sim.pace.LONG', 0)
    monkeypatch.setattr('convoy_guidance_ros.sim.pace.BUDGET', 0)
    terminal = type('Terminal', (io.StringIO,), {'isatty': lambda _: True})()
    monkeypatch.setattr('sys.stderr', terminal)
    assert main(['evaluate', str(profiles / 'plane.yaml'), '--duration', '9']) == 0
    assert '0/9 s' in terminal.getvalue()
    assert '4 a second in place of 20' in capsys.readouterr().out
