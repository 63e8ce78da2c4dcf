"""Faults in closed loop, judged on true positions. `make benchmark ARGS=faults` flies longer."""

import dataclasses

import numpy as np
import pytest
from support import AGENT, guidance_settings

from benchmark.faults import missions, single_faults
from benchmark.faults.mission_faults import Fault
from benchmark.faults.promises import Judge
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.sim.unicycle import Unicycle


def inside_rectangle(corners, positions):
    """Return the metres from each position to the nearest side, negative outside."""
    corners, points = np.reshape(corners, (-1, 2)), positions.copy().view(float).reshape(-1, 2)
    return np.minimum(points - corners.min(axis=0), corners.max(axis=0) - points).min(axis=1)


def fly(vehicle, title, duration, **changes):
    values = single_faults.FAULTS[vehicle][title] | {'rate': 4, 'duration': duration} | changes
    return single_faults.fly(vehicle, values)


def said(run):
    return ' '.join(words for _, words in run.remarks)


def turns(run, since):
    """Return the fewest turns made round any target."""
    sights = (run.positions[:, None] - run.targets)[run.times >= since]
    return np.ptp(np.unwrap(np.angle(sights), axis=0), axis=0).min() / (2 * np.pi)


@pytest.mark.parametrize(
    ('vehicle', 'title', 'duration', 'farthest', 'words'),
    [
        ('aircraft', 'a target says 0, 0 for its first 5 s', 90, 340, 'target_2/odom: left out'),
        ('aircraft', 'the link is down for 6 s, then a target is 25 km off', 120, 450, 'jumped'),
        # The orbit crosses the frozen position just as the aircraft gets there.
        ('aircraft', 'the leader freezes at 70 s', 150, 500, 'target_4/odom: lost, as the pos'),
        ('aircraft', 'a report every 5 s', 120, 450, 'widened by 50 m'),
        ('aircraft', 'a report every 8 s', 120, 520, 'widened by 50 m'),
        # 60 m of convoy, the standoff, and where the silent one can get to before it times out.
        ('copter', 'a parked target goes quiet', 120, 60 + 15 + 3 * 2 + 5, 'keeps room for it'),
        # With no fault it goes out to 70.6 m: 50 m of convoy, the standoff and room to escape.
        ('copter', 'the map jumps by 32 m', 130, 72, 'odometry has just jumped'),
        ('copter', 'its own fix is 0, 0 for 4 s', 90, 72, 'are 0, 0'),
        ('copter', 'its own fix freezes', 110, 75, 'fix is frozen'),
        ('copter', 'its odometry is reset by 30 m', 130, 90, 'odometry has just jumped'),
    ],
)
def test_the_agent_keeps_clear_and_goes_round(vehicle, title, duration, farthest, words):
    """`farthest` allows for going round the outside of a false position on the orbit."""
    run = fly(vehicle, title, duration)
    assert run.ranges.min() >= run.standoff
    assert run.ranges[run.times > 50].max() < farthest
    assert turns(run, duration - 70) > 0.4
    assert set(run.statuses[run.times > duration - 50]) == {'orbiting'}
    assert words in said(run)


@pytest.mark.parametrize('since', [55, 85, 100])
@pytest.mark.long
def test_a_frozen_position_that_is_not_in_the_way_costs_no_loop(since):
    run = fly('aircraft', 'none', since + 80, target_faults=[f'frozen target=4 from={since}'])
    assert run.ranges.min() >= run.standoff
    assert run.ranges[run.times > 50].max() < 350


def test_a_position_that_sticks_with_no_twist_splits_the_convoy():
    run = fly('aircraft', 'none', 60, target_faults=['stuck target=1 from=10'])
    assert 'target_1/odom: far from the rest' in said(run)
    assert 'lost' not in said(run)


def test_a_stray_is_followed_only_as_far_as_max_gap():
    run = fly('aircraft', 'none', 120, target_faults=['drift target=1 y=-20'], max_gap=500)
    assert 'target_1/odom: left out, being over 500 m from the rest' in said(run)
    assert run.ranges[run.times > 80, 1:].max() < 300


@pytest.mark.parametrize('vehicle', ['aircraft', 'rover'])
def test_the_orbit_is_not_joined_across_a_target(vehicle):
    run = fly(vehicle, 'it starts heading into the convoy', 20, rate=10)
    assert run.ranges.min() >= run.standoff


def test_a_copter_that_the_fence_stops_gets_out_of_the_way():
    run = fly('copter', 'the convoy drives out of the fence', 150)
    assert run.statuses[-1] == 'ellipse crosses the geofence'
    assert run.targets[-1, 0].real > run.positions[-1].real
    assert run.ranges.min() >= run.standoff
    assert inside_rectangle(single_faults.SQUARE, run.positions).min() > 0


@pytest.mark.parametrize(
    ('vehicle', 'east', 'outside', 'changes'),
    [
        ('aircraft', 700, 0, {'start': [-200, 0, 0]}),
        ('copter', 150, 15, {'start': [-40, 0, 0], 'convoy_speed': 1.5}),
    ],
)
def test_a_dodge_at_the_fence_does_not_strand_the_agent_outside(vehicle, east, outside, changes):
    fence = [-600, -600, east, -600, east, 600, -600, 600]
    run = fly(vehicle, 'none', 90, rate=5, geofence=fence, **changes)
    rooms = inside_rectangle(fence, run.positions)
    assert run.ranges.min() >= run.standoff
    assert rooms.min() > -outside
    assert rooms[-1] > 0


@pytest.mark.parametrize(
    ('title', 'changes', 'since', 'cause'),
    [
        ('its yaw is clockwise from north', {}, 0, 'clockwise from north'),
        ('it ignores turn commands', {}, 0, 'ignores turn commands'),
        ('none', {'odom_frozen': [15, 1e6]}, 15, 'its odometry is frozen'),
        ('none', {'turn_share': -1}, 0, 'steering'),
    ],
)
def test_a_rover_that_does_not_answer_is_stopped_and_the_cause_named(title, changes, since, cause):
    run = fly('rover', title, since + 30, rate=10, **changes)
    assert set(run.statuses[run.times > since + 12]) == {'not answering'}
    assert 'cannot orbit' not in run.statuses
    path = run.positions[run.times > since]
    assert np.abs(path - path[0]).max() < 15
    assert cause in said(run)


@pytest.mark.parametrize('vehicle', ['aircraft', 'rover'])
@pytest.mark.parametrize('told', [True, False], ids=['told the mode', 'not told'])
def test_commands_flow_until_the_pilot_hands_over_and_it_then_takes_over(vehicle, told):
    run = fly(vehicle, 'none', 40, ignores_commands=[0, 22], reports_mode=told)
    waiting = (run.times > 12) & (run.times < 22)
    assert set(run.statuses[waiting]) == {'not in control' if told else 'not answering'}
    assert not np.isnan(run.commands[waiting]).any()
    assert set(run.statuses[run.times > (23 if told else 33)]) == {'orbiting'}


def test_a_brief_hold_up_is_no_alarm():
    run = fly('rover', 'none', 25, ignores_commands=[10, 13])
    assert set(run.statuses[run.times > 1]) == {'orbiting'}


def test_a_rover_that_makes_a_third_of_each_turn_is_learned():
    run = fly('rover', 'none', 80, rate=10, turn_share=0.35, settle_time=40)
    assert measure(run).rms_error_m < 0.1
    assert run.ranges.min() >= run.standoff
    assert np.nanmax(np.abs(run.commands[:, 1])) <= run.max_turn_rate


def test_an_orbit_that_needs_the_agent_to_slow_down_is_not_called_too_tight():
    assert said(fly('aircraft', 'none', 25, target_topics=['car'])) == ''


@pytest.mark.parametrize(('radius', 'warned'), [(25, True), (40, True), (60, False)])
def test_an_ellipse_alone_is_flown_and_warned_of_if_too_tight(radius, warned):
    guidance = Guidance(guidance_settings(rate=4.0))
    agent = Unicycle(UnicycleSettings(**AGENT, start=(0.0, -100.0, 0.0)))
    for now in np.arange(0.25, 30, 0.25).tolist():
        agent.advance(now)
        guidance.take_odometry(agent.pose, now, now)
        guidance.take_orbit(Orbit(Ellipse(0, 0, radius, radius, 0)), now, now)
        agent.command(guidance.step(now))
    assert any('too tight' in words for words in guidance.warnings) == warned
    assert warned or abs(agent.pose.position) == pytest.approx(radius, abs=1)


@pytest.mark.parametrize('seed', [1, 17])
def test_a_random_mission_with_a_fault_keeps_the_promises(seed):
    assert not missions.fly_with_fault(seed).failed


def test_the_judge_of_the_missions_sees_each_promise_broken():
    scenario = load_scenario('rover', {'rate': 4, 'duration': 90})
    run = evaluate(scenario)

    def judged(**changes):
        return Judge(dataclasses.replace(run, **changes), scenario, Fault({}))

    assert not judged().flew_away()
    assert judged().breaches()[0] >= 1
    assert judged().wrongly_orbiting() < 0.5
    assert judged(positions=run.positions - 0.5j * run.times).flew_away()
    assert (
        judged(standoff=2 * run.standoff).breaches()[0] == run.ranges.min() / run.standoff / 2 < 1
    )
    assert judged(positions=run.targets[:, 0] - 3).wrongly_orbiting() > 1
    assert judged(statuses=np.full(len(run.times), 'not answering')).false_alarm()
