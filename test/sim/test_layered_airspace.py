"""Closed loops among zones with heights and times, judged on true positions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import Point, box

from benchmark.faults import layered_airspace
from benchmark.faults.layered_airspace import PLAIN, Air, Volume, encounter, write_volumes
from convoy_guidance_ros.core.airspace.zones import Period, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

LEVEL = {'route': 'parked', 'waypoints': [0, 0, 20, 0], 'start': [10, -40, 0], 'altitude': 60.0}
LEVEL |= {'origin_altitude': PLAIN, 'max_relief': 0.0, 'max_climb_rate': 2.0}
HILLS = layered_airspace.COPTER | {'height_above_ground': 90.0, 'min_clearance': 25.0}
MAST, ALL = Point(10, 38).buffer(15), Point(0, 0).buffer(3000)


@pytest.fixture
def fly(tmp_path):
    def flown(volumes, duration, profile='mavros_copter', **values):
        values = write_volumes(volumes, tmp_path / 'zones.geojson') | values
        values = ({} if profile == 'hills' else LEVEL) | values
        values |= {'rate': 4, 'report_rate': 2, 'duration': duration}
        return evaluate(load_scenario(profile, values))

    return flown


def said(run):
    faults, notes = judge(run, measure(run))
    return ' '.join([*faults, *notes])


def least(run, volume, hills=False):
    return encounter(run, volume, Air(hills))[0]


@pytest.mark.parametrize(
    'limits',
    [
        {'floor': (300, 'AGL')},
        {'floor': (PLAIN + 75, 'AMSL')},
        {'floor': (65, 'FL')},
        {'ceiling': (45, 'AGL')},
        {'hours': (-100, -1)},
        {'more': (('restriction', 'information'),)},
    ],
    ids=str,
)
def test_a_zone_at_another_height_or_time_changes_nothing(fly, limits):
    run = fly([Volume(ALL, **limits)], 8)
    assert run.statuses[-1] == 'orbiting'
    assert np.ptp(run.z) == 0
    assert 'safe side' not in said(run)


@pytest.mark.parametrize(
    ('limits', 'lacking', 'words'),
    [
        ({'floor': (300, 'AGL')}, {'max_relief': None}, 'ground is not known'),
        ({'floor': (900, 'AMSL')}, {'origin_altitude': None}, 'sea level is not known'),
        ({'floor': (30, 'FL')}, {}, 'pressure is not known'),
        ({'floor': (300, 'AGL')}, {'altitude': None}, 'no height is set'),
        ({'hours': (-100, -1)}, {'start_time': ''}, 'date is not known'),
    ],
)
def test_what_cannot_be_compared_is_kept_out_of_and_that_is_said(fly, limits, lacking, words):
    run = fly([Volume(MAST, **limits)], 4, **lacking)
    assert run.statuses[-1] == 'detouring'
    assert any(words in remark for _, remark in run.remarks)
    assert f'{words} (' in said(replace(run, remarks=()))
    assert 'may have been' in said(replace(run, positions=0 * run.positions + 10 + 38j))


@pytest.mark.parametrize(('qnh', 'status'), [(1013, 'orbiting'), (985, 'detouring')])
def test_a_flight_level_sinks_with_the_pressure(fly, qnh, status):
    assert fly([Volume(MAST, (28, 'FL'))], 4, qnh=qnh).statuses[-1] == status


@pytest.mark.parametrize(('start', 'end'), [(10, 30), (110, 60), (45, 60)])
def test_it_keeps_to_its_side_of_a_layer_or_leaves_it_upwards(fly, start, end):
    layer = Volume(ALL, (40, 'AGL'), (48, 'AGL'))
    run = fly([layer], 45, start_height=start)
    assert run.z[-1] == pytest.approx(end, abs=1)
    assert run.statuses[-1] == 'orbiting'
    assert start == 45 or least(run, layer) > 9


def test_it_goes_round_a_zone_until_it_has_come_down_under_it(fly):
    zone = Volume(MAST, (75, 'AGL'))
    run = fly([zone], 90, start_height=130, max_climb_rate=1.0)
    assert least(run, zone) > 2
    assert (run.statuses[20], run.statuses[-1]) == ('detouring', 'orbiting')


def test_a_team_is_blocked_only_at_the_steps_that_meet_a_zone(fly):
    run = fly([Volume(MAST, (80, 'AGL'))], 6, agents=2, altitude_step=20.0)
    assert [each.statuses[-1] for each in run.team] == ['orbiting', 'detouring']


def test_it_stays_under_the_ceiling_of_a_fence(fly):
    fence = Volume(ALL, ceiling=(50, 'AGL'), more=(('inclusion', True),))
    run = fly([fence], 25, start_height=20)
    assert (run.statuses[-1], run.z.max()) == ('orbiting', pytest.approx(40, abs=1))
    assert 'inside the airspace over' in said(replace(run, z=run.z + 15))
    assert 'see the airspace over' in said(fly([fence], 3))


@pytest.mark.long
def test_over_hills_it_uses_the_room_under_a_zone_and_climbs_again(fly):
    zone = Volume(box(-900, 50, 0, 120), (85, 'AGL'))
    run = fly([zone], 230, 'hills', **HILLS)
    gap, crossed = encounter(run, zone, Air(hills=True))
    assert gap > 5
    assert crossed
    assert run.clearances.min() > 25
    assert run.clearances[-40:].mean() > 80
    assert 'lower than it would fly' in said(run)


def test_it_leaves_from_deep_inside_against_the_wind_and_comes_back_after(fly):
    zone = Volume(box(-150, -2000, 2000, 2000), hours=(170, 180))
    run = fly([zone], 230, wind=[1.5, 0])
    assert least(run, zone) > 2
    assert set(run.statuses[(run.times > 2) & (run.times < 10)]) == {'orbiting'}
    assert 'agent outside the geofence' not in run.statuses
    assert abs(run.positions[-1]) < 100
    assert 'leaving' in said(run)
    assert 'It was inside' not in said(run)
    late = replace(run, sky=run.sky._replace(epoch=run.sky.epoch + 150))
    assert 'from 20 to 30 s' in said(late)


@pytest.mark.long
def test_it_is_not_shut_in_by_a_ring_nor_leaves_through_a_zone_in_force(fly):
    ring = Volume(Point(0, 0).buffer(130).difference(Point(0, 0).buffer(100)), hours=(100, 1e4))
    wall = Volume(box(-400, -90, 400, -80))
    run = fly([ring, wall], 105)
    assert min(least(run, ring), least(run, wall)) > 2
    assert abs(run.positions[-1]) > 130


def test_it_is_inside_a_fence_by_the_time_that_it_holds():
    noon, place = layered_airspace.NOON, LocalFrame(*layered_airspace.DATUM).to_degrees(0, 200)
    fence = Zone('', True, centre=place, radius=60, periods=[Period(noon.timestamp() + 140)])
    values = {'datum': layered_airspace.DATUM, 'start_time': noon.isoformat(), 'duration': 145}
    scenario = load_scenario('mavros_copter', LEVEL | values | {'rate': 4, 'report_rate': 2})
    guidance = Guidance(replace(scenario.guidance, airspace=('given',)))
    guidance.take_zones([fence])
    run = evaluate(scenario, guidance=guidance)
    assert run.statuses[10] == 'orbiting'
    assert np.abs(run.positions[run.times >= 140] - 200j).max() < 60


def test_lesser_zones_are_listed_unless_they_are_prohibited(fly):
    zone = Volume(MAST, more=(('restriction', 'permission'), ('kind', 'CTR'), ('name', 'Bern 1')))
    assert "'Bern 1' ('CTR'), which needs permission, from" in said(fly([zone], 40))
    for pattern in ('ctr', 'permission', 'Bern*'):
        assert fly([zone], 3, prohibit=[pattern]).statuses[-1] == 'detouring'
    run = fly([zone], 3, prohibit=['zones*', 'Bern'])
    assert run.statuses[-1] == 'orbiting'
    assert "'Bern' in 'prohibit' matches no zone" in said(run)


def test_a_recorded_track_gives_the_date(tmp_path):
    track = tmp_path / 'car.csv'
    rows = [f'2027-05-01T12:00:{n:02}Z,44.19,{-71.4 + n * 1e-5}' for n in range(20)]
    track.write_text('\n'.join(['time,latitude,longitude', *rows]))
    values = write_volumes([Volume(MAST)], tmp_path / 'zones.geojson') | {'start_time': ''}
    scenario = load_scenario('mavros_copter', values | {'tracks': [str(track)]})
    assert scenario.guidance.epoch == layered_airspace.NOON.timestamp()
    with pytest.raises(InputError, match="'start_time' must be a date"):
        load_scenario('mavros_copter', values | {'start_time': 'noon'})


@pytest.mark.long
def test_among_many_zones_a_journey_meets_each_in_turn(fly):
    masts = [Volume(Point(x, 0).buffer(45, 2)) for x in range(900, 20_000, 200)]
    run = fly(masts, 620, route='waypoints', waypoints=[0, 0, 2000, 0], convoy_speed=2.0)
    assert 2 < min(least(run, each) for each in masts[:2]) < 15
    assert run.positions[-1].real > 1150
    assert len(run.areas) < 30


@pytest.mark.long
@pytest.mark.parametrize('seed', range(4))
def test_a_random_mission_keeps_out_and_the_verdict_agrees(seed):
    outcome = layered_airspace.fly(seed)
    assert 0 < outcome.least < math.inf
    assert all(outcome[3:])
