"""Metrics and verdicts, on runs whose answers are known by construction."""

import dataclasses
import math

import numpy as np
import pytest

from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.sim.verdict import judge

TIMES = np.arange(0, 300, 0.1)
MIDDLE = (TIMES >= 100) & (TIMES < 120)


def circling(offset=0.0, target=20 + 0j, **changes):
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
    run = dataclasses.replace(run, **changes)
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


def test_leaving_the_orbit_is_reported_with_its_time_and_cause():
    commands = np.where(MIDDLE[:, None], [10, 0.5], [10, 0.1])
    assert circling(offset=8 * MIDDLE, commands=commands)[1].faults == [
        'It was up to 8 m off the orbit from 100 to 120 s: '
        'its turn rate was at the limit 100% of that time.'
    ]


def test_never_settling_is_a_fault():
    assert 'never settled' in circling(offset=30)[1].faults[0]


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
