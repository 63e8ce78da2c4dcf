"""Coming back, relief and orders, judged on true positions and the true battery."""

import numpy as np
import pytest

from benchmark import journeys
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import Track
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.routes import Recorded
from convoy_guidance_ros.sim.scenario import load_scenario

QUICK = {'rate': 2, 'input_timeout': 2, 'report_rate': 2, 'convoy_speed': 5, 'max_target_speed': 6}
COPTER = QUICK | {'station': None, 'agents': 1, 'on_station': 0, 'halts': [], 'carrier': ''}
EAST = {'waypoints': [0, 0, 5000, 0]}
CORNER = {'waypoints': [0, 0, 800, 0, 800, 3000]}


def flown(route=None, **values):
    run = evaluate(load_scenario('relay', COPTER | EAST | values, route))
    assert measure(run).closest_approach_m >= run.standoff
    return run


def at(run, time):
    return int(run.times.searchsorted(time))


def last_position(run):
    return run.positions[~np.isnan(run.positions)][-1]


@pytest.mark.parametrize(('min_speed', 'near'), [(0, 8), (12, 150)])
def test_it_comes_back_upwind_on_a_poor_battery_with_the_reserve(min_speed, near):
    sites = {'landing_points': [-3000, 0, 0, 300], 'wind': [4, 0], 'max_wind': 4}
    run = flown(**sites, endurance=500, true_endurance=400, min_speed=min_speed, duration=330)
    (sortie,) = run.sorties
    assert (sortie.site, sortie.at_reserve) == ('site 2', None)
    assert sortie.charge < 0.35
    assert abs(last_position(run) - 300j) < near
    warned = {words: time for time, words in run.remarks}
    left = run.times[run.statuses == 'returning'][0]
    assert 25 < left - warned['1 minute left on station'] < 75
    assert '5 minutes left on station' in warned


def test_the_last_minute_is_a_minute_while_the_convoy_drives_away_from_the_site():
    run = flown(landing_points=[-100, 0], endurance=300, duration=170)
    warned = {words: time for time, words in run.remarks}
    left = run.times[run.statuses == 'returning'][0]
    assert left - warned['1 minute left on station'] == pytest.approx(60, abs=10)


def test_a_moving_carrier_is_followed_until_it_stops():
    run = flown(carrier='tail', endurance=200, halts=[700, 60], duration=170)
    (sortie,), tail = run.sorties, run.targets[:, 0]
    following = (run.statuses == 'returning') & (run.times > sortie.landed - 20)
    assert following.sum() > 20
    assert run.ranges[following, 0].max() < 100
    assert abs(tail[at(run, sortie.landed)] - tail[at(run, sortie.landed) + 4]) < 1
    assert sortie.at_reserve is None


def test_it_does_not_arrive_over_a_carrier_that_it_may_overfly():
    high = {'standoff_distance': 'slant', 'altitude': 150}
    values = COPTER | EAST | high | {'carrier': 'tail', 'endurance': 200, 'halts': [500, 100]}
    run = evaluate(load_scenario('relay', values | {'duration': 170}))
    (sortie,) = run.sorties
    landed = at(run, sortie.landed) - 1
    assert abs(run.positions[landed] - run.targets[landed]).min() > run.standoff


def test_a_carrier_that_does_not_stop_is_left_for_a_fixed_site_or_is_a_fault():
    values = {'carrier': 'tail', 'endurance': 300, 'duration': 260}
    (sortie,) = flown(**values, landing_points=[0, -500]).sorties
    assert (sortie.site, sortie.at_reserve) == ('site 1', None)
    run = flown(**values)
    assert 'down to its reserve at 3:5' in judge(run, measure(run)).faults[0]


def test_a_site_in_degrees_is_placed():
    run = flown(
        landing_sites=[47.002, 8.0], datum=[47.0, 8.0], orders=['20: come back'], duration=90
    )
    assert abs(last_position(run) - 222.3j) < 8


def test_the_way_back_goes_round_a_zone():
    outcome = journeys.fly(13)
    assert outcome.arrived
    assert 0 < outcome.spare < 0.1
    assert 0 < outcome.to_zone < 100


def test_the_relief_arrives_before_the_first_leaves_and_too_few_leave_a_gap():
    values = {'on_station': 1, 'endurance': 400, 'landing_points': [900, 500], 'launch_time': 30}
    run = flown(**values, agents=3, duration=300)
    metrics = measure(run)
    near = [np.fmin.reduce(each.ranges, axis=1, initial=np.inf) < 150 for each in run.team]
    assert np.any(near, axis=0)[run.times > 60].all()
    assert (metrics.cover, metrics.aircraft) == (1, 2)
    assert 'It takes 2 aircraft and 2 batteries' in ' '.join(judge(run, metrics).notes)
    run = flown(**values, turnaround=30, duration=420)
    assert len(run.sorties) == 2
    assert any(each.startswith('Cover has a gap') for each in judge(run, measure(run)).notes)


@pytest.mark.long
def test_relay_keeps_an_aircraft_on_station():
    run = evaluate(load_scenario('relay', {'rate': 4}))
    metrics = measure(run)
    assert judge(run, metrics).faults == []
    assert metrics.cover >= 0.99
    assert [each['site'] for each in metrics.sorties if each['landed']] == ['tail', 'tail']


@pytest.mark.parametrize('min_speed', [0, 12])
def test_it_holds_and_resumes(min_speed):
    run = flown(
        orders=['30 s: hold 100 400 m', '2 min: resume'], min_speed=min_speed, duration=220
    )
    held = run.positions[at(run, 90) : at(run, 120)]
    assert np.abs(held - (100 + 400j)).max() < (70 if min_speed else 3)
    assert set(run.statuses[at(run, 31) : at(run, 119)]) == {'under orders'}
    assert abs(run.errors[-1]) < 3


def test_it_moves_aside_from_a_hold_on_the_road_and_goes_back():
    run = flown(orders=['5: hold 500 0 m'], duration=170)
    assert np.abs(run.positions[run.times > 50] - 500).max() > 30
    assert abs(run.positions[-1] - 500) < 8


@pytest.mark.parametrize(
    ('order', 'car', 'along'),
    [('ahead 400 m', -1, 400), ('go behind by 1 min', 0, -300), ('behind 0.9 km', 0, -900)],
)
def test_it_goes_ahead_or_behind_along_the_route(order, car, along):
    run = flown(**CORNER, orders=[f'20: {order}'], duration=120)
    driven = run.targets[-1, car].real + run.targets[-1, car].imag + along
    assert abs(run.positions[-1] - (min(driven, 800) + 1j * max(driven - 800, 0))) < 15


def recorded(*paths):
    times = np.arange(0, 400.0, 0.5)
    points = [np.interp(times, [0, 60, 180, 300, 400], path) for path in paths]
    return Recorded(
        [
            Track(n, times, p.view(float).reshape(-1, 2))
            for n, p in zip('abc', points, strict=False)
        ]
    )


def test_with_no_route_ahead_is_along_the_heading():
    run = flown(
        recorded(5j * np.array([0, 60, 180, 300, 400])), orders=['20: ahead 300 m'], duration=90
    )
    assert abs(run.positions[-1] - run.targets[-1, 0] - 300j) < 15


def test_a_team_divides_between_the_parts_of_a_convoy_and_joins_again():
    main = np.array([0, 200, 500, 800, 1100], complex)
    route = recorded(main, main + 40, main + 80 + np.array([0, 0, 600j, 0, 0]))
    run = flown(route, agents=2, target_topics=['a/o', 'b/o', 'c/o'], stay_with='c', duration=380)
    first, second = (each.ranges[at(run, 185)] for each in run.team)
    assert first[2] < 130 < 400 < first[0]
    assert second[0] < 160 < 400 < second[2]
    assert [each.statuses[-1] for each in run.team] == ['orbiting'] * 2


def test_it_cuts_a_corner_to_meet_a_faster_convoy():
    hairpin = {'waypoints': [0, 0, 2500, 0, 2500, 600, -2000, 600], 'duration': 230}
    run = flown(**hairpin, convoy_speed=26, max_target_speed=26)
    assert run.ranges[at(run, 90)].min() > 500
    assert run.ranges[run.times > 120].min() < 250


@pytest.mark.parametrize(('subject', 'seen'), [('third', [0, 1, 0, 0]), ('0 2000 m', [0] * 4)])
def test_the_camera_looks_where_it_is_told_and_then_at_the_convoy(subject, seen):
    lens = {'field_of_view': [1.4, 0.9], 'narrowest_field_of_view': 0.05, 'camera_range': 3000}
    orders = [f'40: look at {subject}', '60: look at convoy']
    run = flown(**lens, look_at='frame', altitude=100, orders=orders, duration=70)
    assert run.in_picture[at(run, 58)].tolist() == seen
    assert run.in_picture[-1].all()
    place = run.targets[at(run, 58), 1] if any(seen) else 2000j
    assert run.views[at(run, 58), 0] == pytest.approx(
        np.angle(place - run.positions[at(run, 58)]), abs=0.03
    )


REFUSED = {
    'hold 100 0 m': 'within the standoff',
    'hold 0 9000 m': 'outside the fence',
    'hold 5000 3000 m': 'are left on station',
    'hold 47.1,8.2': "no 'datum'",
    'hold nan 0 m': 'LATITUDE,LONGITUDE',
    'ahead 20 m': 'm or more',
    'ahead 300': 'a distance or a time',
    'behind -5 m': 'a distance or a time',
    'look at lorry': "no target is 'lorry'; they are tail,",
    'resume later': 'takes nothing',
}


def test_a_refusal_says_why_and_changes_nothing():
    values = {
        'endurance': 300,
        'duration': 12,
        'geofence': [-6e3, -4e3, 6e3, -4e3, 6e3, 4e3, -6e3, 4e3],
    }
    run = flown(**values, orders=[f'10: {each}' for each in REFUSED])
    for (_, reply), (order, why) in zip(run.replies, REFUSED.items(), strict=True):
        assert reply.startswith(f"refused '{order}'")
        assert why in reply
    assert (run.positions == flown(**values).positions).all()


def test_no_order_keeps_it_from_coming_back():
    run = flown(endurance=120, orders=['5: hold', '80: resume'], carrier='tail', duration=85)
    assert 'only enough for the way back' in run.replies[-1][1]
    assert run.statuses[-1] == 'returning'


@pytest.mark.parametrize(
    ('values', 'named'),
    [
        ({'carrier': 'lorry'}, "'carrier': no target"),
        ({'orders': ['soon: hold']}, "'orders'"),
        ({'orders': ['5: dance']}, 'is no order'),
        ({'landing_sites': [47.0, 8.0]}, "needs 'datum'"),
        ({'endurance': None}, "needs 'endurance'"),
    ],
)
def test_a_bad_journey_is_refused(values, named):
    with pytest.raises(InputError, match=named):
        load_scenario('relay', values)
