"""`feed_node` and `check`, between real sockets and real DDS."""

import contextlib
import itertools
import json
import math
import subprocess
import sys
import time

import pytest
import test_launch
import yaml
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState, NavSatFix, PointCloud2

from benchmark.autopilots.vehicles import started
from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.feeds import on_loopback
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.feeds.senders import Reading, Senders
from convoy_guidance_ros.nodes.messages import read_discs
from convoy_guidance_ros.parameter_file import ParameterFile
from convoy_guidance_ros.parameters.feeds import FeedSettings

for library in ('aiohttp', 'defusedxml', 'pymavlink', 'takproto'):
    pytest.importorskip(library, reason='needs the feeds extra')

SECRET = 'sesame-5f1c'
STRANGER = '\x1b[31m<b>van</b>'


@pytest.fixture
def values(tmp_path):
    """A profile, which is also in profile.yaml."""
    (tmp_path / 'secret').write_text(SECRET)
    values = on_loopback(ParameterFile('three_feeds').values('feed_node'))
    values['feed_secret_file'] = str(tmp_path / 'secret')
    save(tmp_path, values)
    return values


def save(folder, values):
    (folder / 'profile.yaml').write_text(yaml.safe_dump({'/**': {'ros__parameters': values}}))


@contextlib.contextmanager
def cars(bench, values):
    """Yield a step in which the phone, the autopilot and a stranger report, and the truck not."""
    others = {'target_sources': ['phone:tail', f'phone:{STRANGER}', 'mavlink:7']}
    with contextlib.closing(Senders(FeedSettings.from_values(values | others))) as senders:

        def step():
            measured = round(time.time() - 0.25, 3)
            for index in range(3):
                senders.send(
                    index, Reading(18 + measured / 1e8, measured % 100, measured, 5j, index)
                )
            bench.wait(lambda: time.time() > measured + 0.35)

        yield step


def check(bench, folder, step):
    command = [sys.executable, '-m', 'convoy_guidance_ros.cli', 'check', folder / 'profile.yaml']
    with (folder / 'output').open('w') as file:
        words = ['--namespace', bench.namespace, '--json']
        process = subprocess.Popen([*command, *words], stdout=file)
    bench.wait(lambda: process.poll() is not None, step)
    found = json.loads((folder / 'output').read_text())['topics']
    return {each['topic'].removeprefix(f'{bench.namespace}/'): each for each in found}


def test_it_publishes_the_named_and_lists_the_rest(bench, values):
    tail, truck, lead = (bench.listen(NavSatFix, topic) for topic in values['target_topics'])
    process = bench.start('feed_node', clocked=False, **values)

    def all_heard():
        status = bench.status
        ages = (status[f'{source} age'] for source in ('phone:tail', 'mavlink:7'))
        return tail and lead and 'van' in status['unnamed_senders'] and 'unknown' not in ages

    with cars(bench, values) as step:
        bench.wait(lambda: all_heard() and 'van' in bench.log, step)
    assert seconds(tail[-1].header.stamp) == pytest.approx(
        (tail[-1].latitude - 18) * 1e8, abs=0.01
    )
    assert tail[-1].position_covariance_type == NavSatFix.COVARIANCE_TYPE_UNKNOWN
    assert (lead[-1].position_covariance[0], lead[-1].position_covariance[4]) == (4, 4)
    assert math.isnan(lead[-1].altitude)
    assert truck == []
    status = bench.status
    assert (status['mavlink:7 accuracy'], status['phone:tail accuracy']) == ('2', 'unknown')
    assert float(status['phone:tail age']) >= 0.25
    assert 'cot:TRUCK-2: it has not been heard' in status['message']
    assert json.loads(status['unnamed_senders']) == [r'phone:\x1b[31m<b>van</b>']
    process.terminate()
    assert process.wait(60) == 0
    assert STRANGER not in bench.log
    assert SECRET not in bench.log + str(bench.heard['diagnostics'])


@pytest.mark.long
@pytest.mark.parametrize('launched', [True, False])
def test_check_judges_each_source_with_or_without_the_node(bench, values, tmp_path, launched):
    tail = bench.listen(NavSatFix, 'tail/fix')
    with cars(bench, values) as step:
        if launched:
            bench.ros_args = bench.ros_args[:-2]  # `check` reads the usual /diagnostics.
            bench.start('feed_node', clocked=False, **values)
            bench.wait(lambda: tail, step)
        found = check(bench, tmp_path, step)
    assert found['lead/fix']['faults'] == found['tail/fix']['faults'] == []
    source, rate, age, accuracy = found['lead/fix']['facts']
    assert (source, rate[-2:], age[-3:], accuracy) == ('mavlink:7', 'Hz', 'old', 'accuracy 2 m')
    assert 'has not been heard' in found['truck/fix']['faults'][0]
    assert found['feeds']['warnings'] == [r'received, but not named: phone:\x1b[31m<b>van</b>']
    assert bool(tail) == launched


@pytest.mark.long
def test_a_rehearsal_goes_through_all_three_and_a_target_can_be_excluded(bench):
    nodes = plan.rehearsal(
        plan.vehicle('three_feeds', 'ground', False, False), 'three_feeds', '47,8'
    )
    clouds, ellipses = bench.listen(PointCloud2, 'keep_out'), bench.listen(JointState, 'ellipse')
    for name, values in nodes.items():
        bench.start(name, clocked=False, **values)

    def has_states(*states):
        return ellipses and clouds and tuple(read_discs(clouds[-1]).states) == states

    def exclude(*names):
        request = SetParameters.Request(
            parameters=[Parameter('excluded_targets', value=list(names)).to_parameter_msg()]
        )
        return bench.call(SetParameters, 'encirclement_node/set_parameters', request).results[0]

    bench.wait(lambda: has_states(0, 0, 0))
    publishers = bench.node.get_publishers_info_by_topic
    topics = [f'{bench.namespace}/{topic}' for topic in nodes['feed_node']['target_topics']]
    bench.wait(
        lambda: [each.node_name for t in topics for each in publishers(t)] == ['feed_node'] * 3
    )
    assert 'tail, truck, lead' in exclude('lorry').reason
    assert exclude('truck').successful
    bench.wait(lambda: has_states(0, 3, 0))
    assert exclude().successful
    bench.wait(lambda: has_states(0, 0, 0))


@test_launch.pytestmark
def test_the_launch_rehearses_feeds_beside_a_target_that_speaks_ros(bench, values, tmp_path):
    topics = {'target_topics': ['a', 'b', 'c', 'd'], 'excluded_targets': ['b']}
    save(tmp_path, values | topics | {'target_sources': ['', *values['target_sources']]})
    heard = bench.listen(DiagnosticArray, '/diagnostics')

    def said(key):
        statuses = (each.status[0] for each in heard)
        ours = (each for each in statuses if each.hardware_id == bench.namespace)
        return {pair.value for each in ours for pair in each.values if pair.key == key}

    words = 'profile:=profile.yaml', 'convoy_at:=47,8', f'namespace:={bench.namespace}'
    with test_launch.launched(tmp_path, 'vehicle.launch.py', 'part:=ground', *words):
        bench.wait(lambda: '3' in said('targets') and '' in said('phone:tail problem'))
    assert said('excluded_targets') == {f'{bench.namespace}/rehearsal/target_2/fix'}
    assert SECRET not in (tmp_path / 'launch.log').read_text()


@test_launch.pytestmark
def test_a_car_on_the_aircrafts_link_is_heard_through_mavros(bench, values, tmp_path):
    if subprocess.run(['ros2', 'pkg', 'prefix', 'mavros'], capture_output=True).returncode:
        pytest.skip('MAVROS is not installed')
    values['mavlink_key_file'] = values['feed_secret_file']
    lead, link = bench.listen(NavSatFix, 'lead/fix'), f'udp://{values["mavlink_listen"]}@'
    bench.start('feed_node', clocked=False, **values | {'mavlink_listen': 'mavros'})
    mavros = ['ros2', 'run', 'mavros', 'mavros_node', '--ros-args', '-p', f'fcu_url:={link}']
    with started(mavros, tmp_path / 'mavros.log'), cars(bench, values) as step:
        bench.wait(lambda: len(lead) > 3 and lead[-1].position_covariance[0] == 4, step)
    assert all(a.longitude != b.longitude for a, b in itertools.pairwise(lead))
