"""`convoy_guidance check`, against a system that the bench plays."""

import json
import subprocess
import sys

import yaml
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from shapely.geometry import Point
from support import AGENT, CONVOY, ROOT

from benchmark.faults.layered_airspace import DATUM, Volume, write_volumes
from convoy_guidance_ros.nodes.messages import fix_message


def check(bench, folder, **changes):
    values = AGENT | CONVOY | {'target_type': 'navsatfix', 'target_topics': ['a']} | changes
    profile, output = folder / 'profile.yaml', folder / 'output'
    profile.write_text(yaml.safe_dump({'/**': {'ros__parameters': values}}))
    command = [sys.executable, '-m', 'convoy_guidance_ros.cli', 'check', profile, '--json']
    with output.open('w') as file:
        process = subprocess.Popen([*command, '--namespace', bench.namespace], stdout=file)
    bench.run_until(lambda: process.poll() is not None)
    topics = json.loads(output.read_text())['topics']
    failed = [each for each in topics if each['faults']]
    return process.returncode, {e['topic'].split('/')[-1]: ' '.join(e['faults']) for e in failed}


def test_it_passes_a_good_system_names_each_fault_of_a_bad_one_and_commands_nothing(
    bench, tmp_path
):
    commands, odometry = bench.listen(Twist, 'cmd_vel'), Odometry()
    inputs = {'odom': odometry, 'fix': fix_message(47.0, 8.0, 0, '')}
    inputs['a'] = fix_message(47.001, 8.0, 0, '')
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    assert check(bench, tmp_path, input_timeout=3, datum=[47, 8], endurance=600) == (0, {})
    assert "'endurance' only counts time" in (tmp_path / 'output').read_text()

    inputs['a'].status.status = -1
    changes = {'target_topics': ['a', 'b'], 'enable_stamped_cmd_vel': True, 'datum': [47.001, 8]}
    status, faults = check(bench, tmp_path, input_timeout=3, **changes)
    assert status == 1
    assert faults.keys() == {'a', 'b', 'cmd_vel', 'datum'}
    assert 'no fix' in faults['a']
    assert commands == []


def test_a_teammate_may_start_away_from_the_teams_datum_but_needs_its_fix(bench, tmp_path):
    bench.listen(Twist, 'cmd_vel')
    inputs = {'odom': Odometry(), 'fix': fix_message(47.0, 8.0, 0, '')}
    inputs['a'] = fix_message(47.001, 8.0, 0, '')
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    team = {'datum': [47.001, 8], 'team_datum': [47.001, 8], 'input_timeout': 3}
    assert check(bench, tmp_path, **team) == (0, {})
    assert '/fix"' in (tmp_path / 'output').read_text()


def test_it_fails_an_agent_that_is_outside_its_airspace(bench, tmp_path):
    bench.listen(Twist, 'cmd_vel')
    inputs = {'odom': Odometry(), 'fix': fix_message(47.02, 8.0, 0, '')}
    inputs['a'] = fix_message(47.001, 8.0, 0, '')
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    field = str(ROOT / 'test/formats/airspace/samples/field.fen')
    _, faults = check(bench, tmp_path, input_timeout=3, airspace=[field])
    assert faults.keys() == {'airspace'}
    assert f'the agent is 1,112 m outside {field}, zone 1' in faults['airspace']

    over = write_volumes([Volume(Point(0, 0).buffer(99), (300, 'AGL'))], tmp_path / 'over.geojson')
    inputs['fix'], values = (
        fix_message(*DATUM, 0, ''),
        {'airspace': over['airspace'], 'altitude': 60},
    )
    _, faults = check(bench, tmp_path, input_timeout=3, **values)
    assert 'the agent is 99 m inside' in faults['airspace']
    assert 'the ground is not known' in (tmp_path / 'output').read_text()
    assert check(bench, tmp_path, input_timeout=3, max_relief=50, **values) == (0, {})
