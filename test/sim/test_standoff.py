"""The standoff against lawful drivers, at a hand-over, and from above. Positions are true ones."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from benchmark.falsifier.drivers import Car, Drivers, Manoeuvre, Radio
from benchmark.falsifier.encounter import DIMENSIONS, Encounter, encounter, least_standoff
from benchmark.faults import missions, single_faults
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.conditions import conditions
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

# For each profile, the worst that the falsifier found against such a prediction; then others.
BREACHES = json.loads(Path(__file__).with_name('breaches.json').read_text())
PARKED = {'route': 'parked', 'waypoints': [0, 0, 0, 30], 'rate': 5}


def chased(profile, since, **changes):
    """Two cars that report once a second turn, and drive at the agent as hard as they may."""
    fit = load_scenario(profile).encirclement
    plan = [Manoeuvre(since, fit.max_target_speed, 0.0, 1.0)]
    cars = [Car(n * fit.standoff / 2, fit.max_target_speed, plan) for n in (0, 1)]
    drivers = Drivers(cars, fit.max_target_acceleration, Radio(4, False), since + 14)
    values = {'rate': 4, 'duration': since + 14, 'start': [0, -2 * fit.standoff, 0]} | changes
    return Encounter(load_scenario(profile, values, drivers), drivers).fly()


@pytest.mark.parametrize('case', BREACHES)
def test_drivers_that_once_got_within_the_standoff_are_kept_off(case):
    run = encounter(load_scenario(case.partition(',')[0]), BREACHES[case]).fly()
    assert least_standoff(run) >= 1
    assert not [words for _, words in run.remarks if 'not guaranteed' in words]


def test_a_copter_that_gathers_speed_in_a_crosswind_is_not_taken_to_be_faulty():
    run = chased('mavros_copter', 1, wind=[0, 2.4])
    assert 'not answering' not in run.statuses
    assert least_standoff(run) >= 1


def test_the_falsifier_drives_lawfully():
    point = np.random.default_rng(5).random(DIMENSIONS)
    scenario, _ = made = encounter(load_scenario('mavros_rover'), point)
    run, limits = made.fly(), scenario.encirclement
    velocities = np.diff(run.targets, axis=0) * limits.rate
    assert 0 < np.abs(velocities).max() <= limits.max_target_speed + 1e-9
    changes = np.abs(np.diff(velocities, axis=0)) * limits.rate
    assert 0 < changes.max() <= limits.max_target_acceleration + 1e-9


@pytest.mark.long
@pytest.mark.parametrize('seed', [40_239, 40_256], ids=['weak turns', 'own fix frozen'])
def test_missions_that_once_broke_the_standoff_keep_it(seed):
    assert not missions.fly_with_fault(seed, varied=True).failed


def handed_over(profile, start):
    """The pilot has the vehicle for the first second."""
    pilot = {'ignores_commands': [0, 1], 'reports_mode': True, 'start': start, 'duration': 12}
    return evaluate(load_scenario(profile, PARKED | pilot))


def test_an_aircraft_with_no_escape_is_not_taken_over():
    run = handed_over('arduplane', [-130, 0, -0.1])
    refused = run.statuses == 'no escape'
    assert refused[(run.times > 1) & (run.times < 3)].all()
    assert np.isnan(run.commands[refused][:10]).all()
    assert any('no turn keeps the standoff from here' in words for _, words in run.remarks)


def test_one_with_an_escape_is_and_keeps_the_standoff():
    run = handed_over('arduplane', [-200, 0, -0.1])
    assert set(run.statuses[run.times > 1.1]) == {'orbiting'}
    assert least_standoff(run) >= 1


def test_a_copter_that_is_handed_over_too_near_gives_way_before_it_orbits():
    run = handed_over('mavros_copter', [-16, 0, math.pi / 2])
    assert run.statuses[run.times > 1.1][0] == 'no escape'
    assert run.statuses[-1] == 'orbiting'
    assert least_standoff(run) >= 1


@pytest.mark.parametrize(('altitude', 'nearest'), [(12, 14), (30, 8)])
def test_a_slant_standoff_counts_the_height(altitude, nearest):
    slant = {'standoff_distance': 'slant', 'altitude': altitude, 'duration': 70}
    run = evaluate(load_scenario('mavros_copter', PARKED | slant | {'max_turn_rate': 0.8}))
    assert run.ranges.min() < nearest
    assert np.hypot(run.ranges, run.z[:, None]).min() >= run.standoff
    assert judge(run, measure(run)).can_orbit


def test_from_high_enough_a_lost_convoy_does_not_widen_the_orbit():
    values = PARKED | {'altitude': 120, 'duration': 90, 'target_faults': ['quiet from=40']}
    run = evaluate(load_scenario('arduplane', values | {'standoff_distance': 'slant'}))
    assert run.ranges[run.times > 40].max() < 130


def test_an_excluded_car_on_the_rim_is_passed_without_a_loop():
    run = single_faults.fly(
        'aircraft', {'excluded_targets': ['target_1'], 'rate': 4, 'duration': 130}
    )
    assert run.ranges.min() >= run.standoff
    assert np.nanmax(run.errors[run.times > 50]) < 110


def test_evaluate_names_a_lag_that_guidance_is_not_told():
    scenario = load_scenario('arduplane', {'response_time': 1.2, 'duration': 2, 'rate': 4})
    said = conditions(scenario, evaluate(scenario)).subjects['standoff']
    assert said == "not guaranteed: this vehicle needs a 'turn_lag' of 1.2 s"


def test_the_orbit_glides_after_a_small_shift_of_the_map():
    core, centres = Encirclement(load_scenario('road_convoy').encirclement), []
    for step in range(1, 200):
        if step == 150:
            core._track_list.shift(2.5)
        for index in range(4):
            position = 90 * index + 2.5 * (step >= 150)
            core.take_report(index, Report(step / 20, position), step / 20)
        if orbit := core.step(step / 20):
            centres.append(orbit.shape.outline(8))
    assert np.abs(np.diff(centres[100:], axis=0)).max() < 0.3
