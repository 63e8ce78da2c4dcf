"""Metrics and verdicts, on runs whose answers are known by construction."""

import dataclasses
import math

import numpy as np
import pytest

from convoy_guidance_ros.core.safety.failsafe import HANDS_OFF, State
from convoy_guidance_ros.review.judging.causes import why
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.verdict import judge, judge_members

TIMES = np.arange(0, 300, 0.1)
MIDDLE = (TIMES >= 100) & (TIMES < 120)


def circle(offset=0.0, target=20 + 0j, **changes):
    """A run at 0.1 rad/s, `offset` outside a 100 m circle."""
    run = Run(
        name='circle',
        times=TIMES,
        positions=(100 + offset) * np.exp(0.1j * TIMES),
        headings=0.1 * TIMES + math.pi / 2,
        ellipses=np.tile([0.0, 0, 100, 100, 0], (len(TIMES), 1)),
        commands=np.tile([10, 0.1], (len(TIMES), 1)),
        statuses=np.full(len(TIMES), 'orbiting', object),
        targets=(0 * TIMES + target)[:, None],
        target_names=['truck'],
        standoff=50,
        speed=10,
        max_turn_rate=0.5,
    )
    return dataclasses.replace(run, **changes)


def circling(*offset, **changes):
    run = circle(*offset, **changes)
    return measure(run), judge(run, measure(run))


def test_a_steady_circle_has_the_figures_of_its_geometry():
    metrics, verdict = circling(offset=1)
    assert verdict == ([], [])
    assert metrics.capture_time_s == pytest.approx(math.pi / 0.5)
    assert (metrics.rms_error_m, metrics.max_error_m) == pytest.approx((1, 1))
    assert metrics.closest_approach_m == pytest.approx(81)
    assert metrics.mean_perimeter_m == pytest.approx(200 * math.pi)
    assert metrics.longest_wait_s == pytest.approx(20 * math.pi, abs=0.2)
    assert (metrics.peak_turn_rate, metrics.turn_rate_jitter) == (0.1, 0)


def test_range_and_laps_are_those_of_the_geometry():
    metrics, _ = circling(
        targets=np.tile([0j, 30], (len(TIMES), 1)), target_names='ab', settle_time=50
    )
    mean = np.abs(100 * np.exp(0.1j * TIMES[500:]) - 30).mean()
    assert metrics.mean_range_m == pytest.approx((100 + mean) / 2)
    assert metrics.farthest_range_m == pytest.approx(130)
    assert metrics.laps == pytest.approx(25 / math.tau, abs=0.05)


def test_a_target_outside_the_orbit_is_never_gone_round():
    metrics, verdict = circling(targets=np.tile([0j, 200], (len(TIMES), 1)), target_names='ab')
    assert metrics.laps < 0.2
    assert verdict.faults[0].startswith('It made no full lap round b in 294 s')


def test_keeping_up_without_a_lap_is_not_orbiting():
    convoy = 9.9 * TIMES + 0j
    verdict = circling(
        target=convoy,
        positions=convoy + 30j,
        headings=0 * TIMES,
        ellipses=np.array([[x, 0, 30, 30, 0] for x in convoy.real]),
        standoff=20,
    )[1]
    assert 'cannot orbit' in verdict.headline
    assert 'top speed of 10 m/s' in verdict.faults[0]


@pytest.mark.parametrize('measured', [30, 70, 110, 140])
def test_a_slow_lap_that_would_pass_is_not_failed_for_being_cut_short(measured):
    slow = {'positions': 100 * np.exp(1j * math.tau * TIMES / 150)}
    assert circling(**slow)[1].can_orbit
    assert circling(**slow, settle_time=300 - measured)[1].too_little_to_judge


def test_laps_round_only_some_targets_are_never_a_can():
    pair = {'targets': np.tile([0j, 200], (len(TIMES), 1)), 'target_names': 'ab'}
    assert not circling(**pair, settle_time=150)[1].can_orbit


def test_laps_that_stop_are_a_fault():
    positions = 100 * np.exp(0.5j * np.minimum(TIMES, 40))
    (fault,) = circling(positions=positions, speed=50, max_turn_rate=2.5)[1].faults
    assert 'made none from 39 to 300 s' in fault


def test_wandering_is_a_note_with_its_time_and_cause():
    commands = np.where(MIDDLE[:, None], [10, 0.5], [10, 0.1])
    assert circling(offset=8 * MIDDLE, commands=commands)[1] == (
        [],
        [
            'It was up to 8 m off the orbit from 100 to 120 s: '
            'its turn rate was at the limit 100% of that time.'
        ],
    )


def test_never_settling_is_a_note_while_it_stays_near_and_a_fault_beyond():
    assert 'never settled' in circling(offset=30)[1].notes[0]
    assert circling(offset=30)[1].can_orbit
    assert 'never settled' in circling(offset=130)[1].faults[0]


def test_the_standoff_counts_on_the_way_in():
    metrics, verdict = circling(offset=-60 * (abs(TIMES - 3) < 1), target=0j)
    assert metrics.closest_approach_m == pytest.approx(40)
    assert verdict.faults == [
        'It was inside the 50 m standoff from 2 to 4 s on the way in, '
        'and came within 40 m of truck.'
    ]


def test_an_agent_that_is_started_inside_the_standoff_may_leave_it():
    metrics, verdict = circling(offset=-60 * (TIMES < 4), target=0j)
    assert (metrics.closest_approach_m, verdict.can_orbit) == (pytest.approx(100), True)
    assert 'started inside the standoff' in verdict.notes[0]
    assert not circling(offset=-60, target=0j)[1].can_orbit


def test_a_run_with_no_time_for_a_lap_does_not_blame_the_vehicle():
    verdict = circling(settle_time=260)[1]
    assert not verdict.can_orbit
    assert 'too little to judge' in verdict.headline
    assert 'cannot' not in verdict.headline + verdict.faults[0]


def test_outrun_is_dated_by_the_positions_and_cites_the_top_speed():
    convoy = 0.1 * np.cumsum(np.where(MIDDLE, 16, 13)) + 0j
    held_on = np.where((TIMES >= 102) & (TIMES < 200), 'cannot orbit', 'orbiting')
    positions = convoy + 100 * np.exp(0.1j * TIMES)
    velocities = np.gradient(positions, TIMES)
    verdict = circling(
        target=convoy,
        positions=positions,
        headings=np.angle(velocities),
        commands=np.stack([np.abs(velocities), 0 * TIMES], axis=1),
        ellipses=np.array([[x, 0, 100, 100, 0] for x in convoy.real]),
        statuses=held_on,
        max_speed=14,
    )[1]
    assert verdict.faults == [
        "Convoy and wind together were faster than the vehicle's top speed from 100 to 120 s: "
        'up to 16 m/s against 14 m/s.'
    ]


def test_a_broken_standoff_names_the_target():
    assert 'within 30 m of truck' in circling(target=70 + 0j)[1].faults[0]


def test_a_target_that_appears_by_the_agent_is_reported_apart():
    target = np.where(TIMES < 120, 20, 90 + 0j)
    metrics, verdict = circling(target=np.where(MIDDLE, np.nan, target))
    assert (metrics.closest_approach_m, metrics.closest_joining_m) == pytest.approx((80, 10), 0.01)
    assert verdict.can_orbit
    assert verdict.notes[0] == 'truck was silent from 100 to 120 s.'


def test_a_target_that_starts_a_moment_late_is_not_remarked_on():
    assert circling(target=np.where(TIMES < 0.3, np.nan, 20 + 0j))[1] == ([], [])


def test_time_under_the_pilots_control_is_not_judged():
    statuses = np.where(MIDDLE, 'disabled', 'orbiting')
    metrics, verdict = circling(offset=40 * (abs(TIMES - 115) < 10), statuses=statuses)
    assert metrics.max_error_m < 1e-6
    assert verdict == ([], ['Guidance was disabled from 100 to 120 s.'])


@pytest.mark.parametrize('state', [each for each in State if each is not State.ORBITING])
def test_every_failsafe_is_a_fault_and_every_hand_over_a_note(state):
    statuses = np.where(MIDDLE, state.value, 'orbiting').astype(object)
    faults, notes = circling(statuses=statuses)[1]
    assert 'from 100 to 120 s' in (notes if state in HANDS_OFF else faults)[0]
    assert bool(faults) == (state not in HANDS_OFF)


@pytest.mark.parametrize('kind', [np.float64, np.float32, np.int64])
def test_limits_may_be_numpy_scalars(kind):
    limits = {'standoff': 90, 'speed': 10, 'settle_time': 50, 'max_speed': 12, 'convoy_ends': 280}
    metrics, verdict = circling(**{name: kind(value) for name, value in limits.items()})
    assert (metrics, verdict) == circling(**limits)
    assert 'inside the 90 m standoff' in verdict.faults[0]


def with_teammate(offset, top_speed):
    """Return the verdicts of a circling agent, and of a teammate across the circle from it."""
    first = circle(offset, separation=100.0)
    second = circle(positions=-100 * np.exp(0.1j * TIMES), max_speed=top_speed)
    run = dataclasses.replace(first, teammates=[second], settle_time=10)
    return judge(run, measure(run)), judge_members(run)


def test_room_made_for_a_teammate_is_no_fault_but_is_noted():
    verdict, team = with_teammate(150 * MIDDLE, top_speed=10)
    assert verdict.can_orbit and 'Agent 1: It was up to 150 m off' in verdict.notes[0]
    assert [len(each.verdict.notes) for each in team] == [1, 0]


def test_an_agent_that_strays_to_pass_a_slower_one_has_the_fault_alone():
    verdict, team = with_teammate(150 * MIDDLE, top_speed=7)
    assert 'agent 1 flies at 10 m/s or more and agent 2 at 7 m/s or less' in verdict.faults[0]
    assert [each.answer for each in team] == ['cannot orbit', 'can orbit']


@pytest.mark.parametrize(('speed', 'blamed'), [(5.7, False), (7.4, False), (9.0, True)])
def test_the_convoys_speed_is_a_cause_only_when_it_leaves_too_little(speed, blamed):
    run = circle(target=speed * TIMES + 0j)
    assert ('targets reached' in why(run, MIDDLE)) == blamed
