"""When no target is heard: the shipped MAVROS profiles, with fixes at 1 Hz, on true positions."""

import numpy as np
import pytest

from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

START = 50  # s


def fly(profile, silence, after, start=START, **changes):
    values = {
        'rate': 5,
        'report_rate': 1,
        'simulate_fixes': True,
        'duration': start + silence + after,
    }
    faults = {'target_faults': [f'quiet from={start} to={start + silence}']}
    return evaluate(load_scenario(profile, values | faults | changes))


def said(run):
    return ' '.join(words for _, words in run.remarks)


@pytest.mark.parametrize(
    ('profile', 'silence'), [('arduplane', 10), ('mavros_copter', 30), ('mavros_rover', 60)]
)
def test_the_whole_standoff_is_kept_and_the_orbit_resumes(profile, silence):
    run = fly(profile, silence, 10)
    assert run.ranges.min() >= run.standoff
    assert 'keeping outside where it can be' in said(run)
    assert run.statuses[-1] == 'orbiting'


def test_the_standoff_is_kept_while_encirclement_restarts():
    run = fly('mavros_copter', 0.1, 20, encirclement_down=[START, START + 4])
    assert run.ranges.min() >= run.standoff
    assert 'no ellipse' in run.statuses[run.times > START]
    assert run.statuses[-1] == 'orbiting'


def test_after_lost_time_a_copter_stands_and_says_which_promise_ends():
    run = fly('mavros_copter', 30, 0, lost_time=10)
    assert np.ptp(run.positions[run.times > START + 20].real) < 0.01  # Its speed lags.
    assert 'the standoff is no longer assured' in said(run)


def test_after_lost_time_an_aircraft_widens_its_orbit_no_further():
    run = fly('arduplane', 120, 0, lost_time=10)
    centre = run.centres[run.times <= START][-1]
    assert np.abs(run.positions - centre)[run.times > START].max() < 300


@pytest.mark.parametrize(
    ('profile', 'start', 'takes', 'within'),
    [
        ('arduplane', 50, 70, 110),
        ('mavros_copter', 30, 70, 35),
        # At this point of its lap the copter has the lost targets in its way, and must go round.
        ('mavros_copter', 50, 85, 35),
    ],
)
def test_it_can_go_to_a_place(profile, start, takes, within):
    run = fly(profile, takes + 10, 0, start, lost_time=5, on_lost='go_to', lost_place=[-100, -100])
    assert np.abs(run.positions + 100 + 100j)[run.times > start + takes].max() < within


@pytest.mark.parametrize('profile', ['mavros_copter', 'arduplane'])
def test_it_can_fall_silent_for_the_autopilot_to_take_over(profile):
    run = fly(profile, 20, 0, lost_time=5, on_lost='hand_over')
    assert np.isnan(run.commands[run.times > START + 12]).all()
    assert 'left to its autopilot' in said(run)
