"""Closed loops among zones, judged on true positions."""

import json
import math
import random
from dataclasses import replace

import pytest
from shapely.geometry import Point, box

from benchmark.faults.missions import mission_values
from benchmark.faults.random_airspace import RandomAirspace, as_geojson, draw_airspace
from convoy_guidance_ros.core.airspace.route_search import AMPLE
from convoy_guidance_ros.core.airspace.router import RESETTLE
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.pictures.report import save_report
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

DATUM = (-35.36, 149.16)
PARKED = {'route': 'parked', 'waypoints': [0, 0, 20, 0], 'start': [10, -40, 0]}
DRIVING = {'waypoints': [0, 0, 2000, 0], 'convoy_speed': 1.5, 'start': [10, -40, 0]}
MAST = False, Point(10, 38).buffer(15)
FIELD = True, box(-150, -150, 80, 150)
WAITING = 'ellipse crosses the geofence'


@pytest.fixture
def fly(tmp_path):
    def flown(profile, shapes, duration, **values):
        path = tmp_path / 'zones.geojson'
        path.write_text(json.dumps(as_geojson(shapes, DATUM)))
        values |= {'airspace': [str(path)], 'datum': DATUM, 'duration': duration}
        run = evaluate(load_scenario(profile, {'rate': 4, 'report_rate': 2} | values))
        return run, RandomAirspace({}, shapes).least_clearance(run)

    return flown


def test_a_copter_laps_the_convoy_round_a_zone_and_that_is_a_note(fly):
    run, clearance = fly('mavros_copter', [MAST], 130, **PARKED)
    metrics = measure(run)
    verdict = judge(run, metrics)
    assert clearance > 2
    assert metrics.closest_to_zone_m == pytest.approx(clearance, abs=0.05)
    assert run.ranges.min() >= run.standoff
    assert 'orbiting' not in run.statuses
    assert verdict.can_orbit
    assert any('went round a zone' in note for note in verdict.notes)

    moved = replace(run, positions=run.positions - 30j)
    assert any('It was inside' in fault for fault in judge(moved, measure(moved)).faults)


def test_zones_stay_put_through_a_reset_of_the_odometry(fly):
    faults = {'simulate_fixes': True, 'odom_jump': [8, 1e6, 0, -25]}
    run, clearance = fly('mavros_copter', [MAST], 50, **PARKED, **faults)
    assert clearance > 2
    assert run.positions.imag.max() > 53


def test_nothing_is_flown_until_the_zones_are_placed(fly):
    run, _ = fly('mavros_copter', [MAST], 12, **PARKED, fix_faults=['zero to=8'])
    assert set(run.statuses[run.times < 8]) == {'no airspace'}
    assert not run.commands[run.times < 8].any()
    assert any('cannot be placed' in words for _, words in run.remarks)
    assert run.statuses[-1] == 'detouring'


def test_a_copter_waits_beside_the_road_when_the_convoy_leaves(fly):
    run, clearance = fly('mavros_copter', [FIELD], 100, **DRIVING)
    assert clearance > 2
    assert run.ranges.min() >= run.standoff
    assert run.statuses[-1] == WAITING
    assert run.positions[-1] == run.positions[-8]
    assert run.positions[-1].real > 80 - (AMPLE + RESETTLE + 2) * run.turn_radius


def test_an_aircraft_circles_in_wind_when_the_convoy_leaves(fly):
    values = DRIVING | {'convoy_speed': 8, 'wind': [4, 2], 'start': [0, -200, 0]}
    run, clearance = fly('arduplane', [(True, box(-600, -600, 400, 600))], 110, **values)
    assert clearance > 2
    assert run.ranges.min() >= run.standoff
    assert run.statuses[-1] == WAITING
    assert run.positions[-80:].real.min() > 100


@pytest.mark.parametrize(('start', 'furthest'), [(76, 80), (80.5, 83)])
def test_a_drifting_boat_with_no_convoy_is_kept_in_or_led_back_in(fly, start, furthest):
    values = PARKED | {'target_faults': ['quiet'], 'wind': [0.5, 0], 'start': [start, 0, 0]}
    run, _ = fly('mavros_rover', [FIELD], 70, **values)
    assert start + 0.5 < run.positions.real.max() < furthest
    assert run.positions[run.times > 25].real.max() < 80


def test_the_pattern_round_a_silent_convoy_is_routed_too(fly):
    zone = False, Point(10, 70).buffer(25)
    values = PARKED | {'target_faults': ['quiet from=10 to=50'], 'max_target_speed': 1.0}
    run, clearance = fly('mavros_copter', [zone], 70, **values)
    assert clearance > 2
    assert run.ranges.min() >= run.standoff
    assert run.statuses[-1] in ('orbiting', 'detouring')


@pytest.mark.long
def test_a_team_keeps_apart_round_a_zone_and_at_the_fence(fly, tmp_path):
    shapes = [MAST, (True, box(-150, -150, 180, 150))]
    run, clearance = fly('mavros_copter', shapes, 150, **DRIVING, agents=3, rate=10)
    metrics = measure(run)
    assert clearance > 0
    assert metrics.closest_approach_m >= run.standoff
    assert metrics.closest_between_agents_m >= run.separation
    save_report(run, metrics, judge(run, metrics), tmp_path / 'report.png')


@pytest.mark.long
@pytest.mark.parametrize('seed', range(8))
def test_random_airspace_is_kept(seed, tmp_path):
    values = mission_values(seed, 8, 100)
    values['rate'] = max(4, math.ceil(7 * values['max_turn_rate']))
    airspace = draw_airspace(values, random.Random(seed), tmp_path)
    run = evaluate(load_scenario('rover', values | airspace.values))
    assert airspace.least_clearance(run) > 0
    assert 'not answering' not in run.statuses
