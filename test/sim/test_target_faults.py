"""Targets that are late or wrong, in closed loop with fixes at 1 Hz, judged on true positions."""

import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

THREE = {'target_topics': ['a', 'b', 'c']}
WALKING = THREE | {'waypoints': [0, 0, 400, 0], 'gap': 25, 'convoy_speed': 1}
PARKED = THREE | {'route': 'parked', 'waypoints': [0, 0, 25, 0, 60, 0]}
SILENT = PARKED | {'target_faults': ['quiet target=1 from=40']}
COPTER, ROVER, PLANE = 'mavros_copter', 'mavros_rover', 'arduplane'

FLIGHTS = {
    'a late phone': (
        COPTER,
        WALKING | {'target_faults': ['late target=3 from=20 by=45']},
        'c: lost, as the reports are a backlog',
    ),
    'a replayed backlog': (
        COPTER,
        WALKING | {'target_faults': ['replay target=3 from=50 by=45']},
        'c: lost, as the reports are a backlog',
    ),
    'a clock step back': (COPTER, SILENT | {'clock_step': [60, -0.3]}, 'stepped back 0.3 s'),
    'a clock step forward': (COPTER, SILENT | {'clock_step': [60, 90]}, 'stepped forward 90.0 s'),
    'a creeping fix': (
        COPTER,
        WALKING | {'target_faults': ['creep target=3 from=20 to=120 x=-0.3']},
        'as the covariance says',
    ),
    "the agent's creeping fix": (
        COPTER,
        {'fix_faults': ['creep from=20 to=120 y=0.2']},
        "covariance of the agent's fix has grown",
    ),
    'a wandering receiver': (ROVER, {'target_faults': ['wander by=3']}, 'fixes state no accuracy'),
    'a grid': (
        PLANE,
        {'target_faults': ['rounded grid=360'], 'position_error': 255},
        'rounded to a grid of about 360 m',
    ),
    'a shared topic': (
        PLANE,
        THREE | {'gap': 120, 'target_faults': ['shared target=3 with=1']},
        'a: two vehicles publish on one topic',
    ),
}


@pytest.mark.parametrize('title', FLIGHTS)
def test_the_whole_standoff_is_kept_and_the_cause_is_named(title):
    profile, values, words = FLIGHTS[title]
    fixes = {'simulate_fixes': True, 'report_rate': 1, 'rate': 5, 'duration': 160}
    run = evaluate(load_scenario(profile, fixes | values))
    assert run.ranges.min() >= run.standoff
    assert any(words in remark for _, remark in run.remarks)
    assert set(run.statuses[run.times > 130]) == {'orbiting'}


@pytest.mark.parametrize(
    ('values', 'cause'),
    [
        ({'target_faults': ['shared with=1']}, 'needs a target='),
        ({'target_faults': ['shared target=1 with=9']}, 'there are 2 targets'),
        ({'target_faults': ['rounded grid=0']}, 'above 0'),
        ({'fix_faults': ['shared with=1']}, 'must start with one of'),
        ({'clock_step': [3]}, r'must be \[time, step\]'),
    ],
)
def test_a_bad_fault_is_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(load_scenario(COPTER, values | {'duration': 1}))
