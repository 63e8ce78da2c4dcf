"""A user's own profile: its slips, its limits, and what its verdict says was flown."""

import json
import re

import numpy as np
import pytest
import yaml

from convoy_guidance_ros import cli
from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.parameters.yaml_text import parse
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.remedy import levers
from convoy_guidance_ros.sim.scenario import load_scenario

PLANE = {
    'speed': 25,
    'min_speed': 18,
    'max_turn_rate': 0.3,
    'standoff': 60,
    'max_target_speed': 9,
    'target_topics': ['/van/odom', '/bus/odom'],
    'rate': 4,
}
CAPE = {'datum': [-33.93, 18.42]}


@pytest.fixture
def profile(tmp_path):
    def write(**changes):
        values = {name: value for name, value in (PLANE | changes).items() if value is not None}
        (tmp_path / 'mine.yaml').write_text(yaml.safe_dump({'/**': {'ros__parameters': values}}))
        return str(tmp_path / 'mine.yaml')

    return write


def refusals(path):
    """Return the faults that `evaluate` finds, which must be those of `check` and the launch."""
    with pytest.raises(InputError) as rehearsed:
        load_scenario(path)
    with pytest.raises(InputError) as launched:
        plan.vehicle(path, 'all', False, False)
    assert rehearsed.value.args == launched.value.args
    return rehearsed.value.args


@pytest.mark.parametrize(
    ('slip', 'cause'),
    [
        ({'waypoints': [-33.93, 18.42, -33.9, 18.47]}, 'degrees.*--route-through'),
        ({'waypoints': [2.35, 48.86, 4.84, 45.76]}, 'degrees.*--route-through'),
        ({'waypoints': [51.5, -0.12, 51.501, -0.12], 'route': 'parked'}, 'degrees'),
        ({'geofence': [-33.9, 18.4, -33.9, 18.5, -34, 18.5]}, "degrees.*'airspace'"),
        (CAPE | {'start': [-33.94, 18.42, 0]}, "'start'.*degrees.* 0, -1109"),
        (CAPE | {'start': [18.42, -33.94, 0]}, "'start'.*degrees.* 0, -1109"),
        (CAPE | {'lost_place': [-33.94, 18.42]}, "'lost_place'.*degrees"),
        ({'max_bank': 0.25}, "0.100 rad/s that 'max_bank' allows at 25 m/s"),
        ({'max_bank': 30}, '0.524 rad'),
        ({'max_bank': 1, 'min_speed': None}, "'min_speed' must be above 0"),
        ({'max_bank': 1, 'autopilot': 'px4', 'max_speed': 30}, 'PX4 takes no airspeed'),
        ({'min_turn_radius': 100}, "0.250 rad/s that 'min_turn_radius' allows"),
        ({'altitude': 10, 'min_height': 20}, "above 'min_height'"),
        ({'mavros_namespace': 'mavros', 'failsafe_mode': 'HOME'}, "'failsafe_mode'"),
        ({'target_topics': ['car-1/odom']}, 'no valid topic'),
        ({'target_sources': ['phone:a', ''], 'phone_listen': '127.0.0.1:5055'}, 'navsatfix'),
        ({'tracks': 5}, "'tracks' must have the type"),
    ],
)
def test_a_slip_is_refused_alike_by_evaluate_and_the_launch(profile, slip, cause):
    (fault,) = refusals(profile(**slip))
    assert re.search(cause, fault)


def test_a_small_robots_metres_are_not_taken_for_degrees():
    room = {'waypoints': [50, 8, 51, 8], 'geofence': [48, 6, 52, 6, 52, 10, 48, 10]}
    assert load_scenario('turtlebot', room | {'start': [49, 7, 0]}).duration == pytest.approx(20)


def test_a_start_in_degrees_is_known_by_the_route_too(profile):
    with pytest.raises(InputError, match=r"'start'.*degrees"):
        load_scenario(profile(route_through=[47, 8, 47.02, 8], start=[47.001, 8, 0]))


def test_all_that_is_missing_or_wrong_is_named_once_in_one_go(profile, capsys):
    missing = dict.fromkeys(['standoff', 'max_turn_rate', 'target_topics'])
    wrong = {
        'speed': 10,
        'direction': 'left',
        'gust': '3 m',
        'geofence': [47, 8, 47, 8.1, 47.1, 8],
    }
    path = profile(**missing, **wrong, airspace=['nowhere.kml'])
    named = [re.search(r"parameter '(\w+)'|nowhere", fault)[1] for fault in refusals(path)]
    assert sorted(filter(None, named)) == sorted([*missing, *wrong])
    assert None in named
    assert cli.main(['evaluate', path]) == 2
    assert len(capsys.readouterr().err.splitlines()) == len(named)


def test_a_part_needs_only_its_own_parameters(profile):
    assert 'guidance_node' in plan.vehicle(profile(standoff=None), 'onboard', False, False)


def test_units_reach_the_nodes_as_si(profile):
    nodes = plan.vehicle(profile(speed='90 km/h', standoff='200 ft'), 'all', False, False)
    assert (nodes['guidance_node']['speed'], nodes['encirclement_node']['standoff']) == (25, 60.96)


def test_a_bank_is_flown_and_cured_as_a_bank(profile):
    path = profile(max_turn_rate=None, max_bank=0.25, start=[0, -70, 1.57], duration=20)
    run = evaluate(scenario := load_scenario(path))
    assert measure(run).peak_turn_rate == pytest.approx(0.1, abs=1e-3)
    assert {'max_bank'} == {each.name for each in levers(scenario, run)} - {'start'}


def test_a_verdict_says_what_was_flown_and_where_each_figure_came_from(profile, capsys):
    words = ['evaluate', profile(max_speed=31, max_turn_rate=5), '--set', 'speed=72 km/h']
    words += ['--route-through', '-33.93,18.42', '33.9S,18.42E', '--duration', '0.25 min']
    assert cli.main([*words, '--json']) == 0
    answer = json.loads(capsys.readouterr().out)
    flown = answer['flown']
    assert answer['too_little_to_judge']
    assert '5 rad/s at 20 m/s is 10 g' in answer['notes'][0]
    assert re.match(r'3,32\d m through 2 places.*the first 15 s', flown['route'])
    assert flown['parameters']['speed'] == {'value': 20, 'source': 'options'}
    assert flown['parameters']['max_speed'] == {'value': 31, 'source': 'mine.yaml'}
    assert flown['parameters']['convoy_speed'] == {'value': 9, 'source': 'defaults'}
    cli.main(words)
    text = capsys.readouterr().out
    assert 'may choose 18 to 31 m/s' in text
    assert re.search(r'from mine.yaml: .*max_speed.*\n  by default: .*convoy_speed', text)


def test_typed_places_replace_the_profiles_route_and_lie_where_they_are():
    route = load_scenario('hills', {'route_through': '44.19,-71.4 44.2,-71.41', 'gap': 0}).route
    end = route.positions(np.array([route.duration + 10]))[0, 0]
    place = LocalFrame(*route.source.origin).to_degrees(end.real, end.imag)
    assert place == pytest.approx((44.2, -71.41))


@pytest.mark.parametrize('recorded', [False, True])
def test_a_target_has_one_name_throughout(profile, tmp_path, recorded):
    changes = {'duration': 16, 'target_faults': ['quiet target=2 from=5 to=16']}
    name = 'Bus 7' if recorded else '/bus/odom'
    if recorded:
        rows = [f'{t},Ambulance,{t},0\n{t},Bus 7,{t + 30},0\n' for t in range(20)]
        (tmp_path / 'day.csv').write_text('time,id,x,y\n' + ''.join(rows))
        changes['tracks'] = [str(tmp_path / 'day.csv')]
    run = evaluate(load_scenario(profile(), changes))
    notes = ' '.join(judge(run, measure(run)).notes)
    assert run.target_names[1] == name
    assert f'{name}: lost' in notes
    assert 'target_2' not in notes
    assert load_scenario(
        profile(), changes | {'excluded_targets': [name]}
    ).encirclement.excluded == {1}


@pytest.mark.parametrize(
    ('text', 'cause'),
    [
        ('a: ' + '[' * 50_000 + ']' * 50_000, 'nest'),
        (''.join(' ' * n + 'a:\n' for n in range(200)), '32 levels'),
        ('- &a0 1\n' + ''.join(f'- &a{n + 1} [*a{n}]\n' for n in range(500)), '32 levels'),
        ('- &a0 1\n' + ''.join(f'- &a{n + 1} [*a{n}, *a{n}]\n' for n in range(28)), 'aliases'),
        ('&a [*a]', 'aliases'),
        ('a: 1' + ':1' * 100_000, '10,000 characters'),
        ('a: !!bool perhaps', 'cannot be read'),
    ],
    ids=range(7),
)
def test_a_profile_has_limits(text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, 'mine.yaml')


@pytest.mark.parametrize(
    ('text', 'cause'), [('a:\n\tb: 1', 'a tab'), ('a: 1\nb:\xa02\nc: 3', 'a no-break space')]
)
def test_a_character_that_only_looks_like_a_space_is_named(text, cause):
    with pytest.raises(InputError, match=f'line 2 holds {cause}'):
        parse(text.encode(), 'mine.yaml')


def test_aliases_are_still_read():
    assert parse('a: &x {b: 1e3}\nc: {<<: *x}', '')['c'] == {'b': 1000}


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / 'flight.log').open('wb') as log:
        log.truncate(50 * 2**30)  # Sparse, and more than the memory.
    assert 'limit of 1 MB' in refusals(str(tmp_path / 'flight.log'))[0]
