"""The launch files, under the real `ros2 launch`."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys

import psutil
import pytest
import yaml
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PointStamped, PoseStamped, Twist
from nav_msgs.msg import Odometry
from support import CONVOY, PROFILES
from test_guidance_node import Vehicle

from benchmark.autopilots.vehicles import VEHICLES, has_ended
from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.parameter_file import find

PREFIXES = os.environ.get('AMENT_PREFIX_PATH', '').split(os.pathsep)
pytestmark = pytest.mark.skipif(
    not shutil.which('ros2')
    or not any(os.path.isdir(f'{each}/share/convoy_guidance_ros') for each in PREFIXES),
    reason='needs ros2 launch, and this package built by colcon and sourced',
)
IDLE = {
    'encirclement_node': 'no ellipse',
    'guidance_node': 'disabled',
    'fixed_wing_node': 'running',
    'autopilot_node': 'no autopilot',
}


@contextlib.contextmanager
def launched(folder, *words, deaths=0):
    """Launch, then press Ctrl-C as a terminal does, and check that all ended quietly."""
    command = ['ros2', 'launch', 'convoy_guidance_ros', *words]
    with (folder / 'launch.log').open('w') as log:
        process = subprocess.Popen(
            command, cwd=folder, stdout=log, stderr=log, start_new_session=True
        )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGINT)
        process.wait(60)
    text = (folder / 'launch.log').read_text()
    assert 'Traceback' not in text
    assert text.count('has died') == deaths


def test_a_simulation_is_recorded_and_reported(bench, tmp_path):
    pytest.importorskip('ros2bag', reason='ros2 bag is not installed')
    pytest.importorskip('rosbags', reason='rosbags is not installed')
    heard = bench.listen(Odometry, 'odom')
    words = ['scenario:=rover', 'rviz:=false', 'record:=true', f'namespace:={bench.namespace}']
    with launched(tmp_path, 'sim.launch.py', *words):
        bench.wait(lambda: heard and seconds(heard[-1].header.stamp) > 50)
    (bag,) = tmp_path.glob('convoy_*')
    command = [sys.executable, '-m', 'convoy_guidance_ros.cli', 'report', bag, '--json']
    figures = json.loads(subprocess.check_output(command))
    assert figures['can_orbit']
    assert figures['closest_approach_m'] > 1.5


@pytest.mark.parametrize('profile', PROFILES)
def test_a_vehicle_profile_comes_up_disabled(bench, tmp_path, profile):
    nodes = plan.vehicle(profile, 'all', markers=False, use_sim_time=False)
    if 'autopilot_node' in nodes:
        pytest.importorskip('mavros_msgs', reason='mavros_msgs is not installed')
    heard = bench.listen(DiagnosticArray, '/diagnostics')

    def states():
        statuses = (array.status[0] for array in heard)
        return {each.values[0].value for each in statuses if each.hardware_id == bench.namespace}

    expected = {IDLE[node] for node in nodes}
    with launched(
        tmp_path, 'vehicle.launch.py', f'profile:={profile}', f'namespace:={bench.namespace}'
    ):
        bench.wait(lambda: states() >= expected)
    assert states() == expected


def test_a_profile_that_sends_to_a_gimbal_starts_its_node(bench, tmp_path):
    pytest.importorskip('mavros_msgs', reason='mavros_msgs is not installed')
    profile = VEHICLES['arducopter'].with_values(tmp_path, send_gimbal=True).profile
    heard, name = bench.listen(DiagnosticArray, '/diagnostics'), f'{bench.namespace}/gimbal_node'
    with launched(
        tmp_path, 'vehicle.launch.py', f'profile:={profile}', f'namespace:={bench.namespace}'
    ):
        status, *_ = bench.wait(lambda: [s for a in heard for s in a.status if s.name == name])
    assert status.message.startswith('standing by')
    assert 'install mavros_extras' in status.message


def test_tf_is_read_inside_the_namespace_when_asked(bench, tmp_path):
    tf2_ros = pytest.importorskip('tf2_ros', reason='tf2 needs a ROS installation')
    link = tf2_ros.TransformStamped(child_frame_id='odom')
    link.header.frame_id, link.transform.translation.x = 'map', 7.0
    tf2_ros.StaticTransformBroadcaster(bench.node).sendTransform(link)  # The bench's is inside.
    poses, odometry = bench.listen(PoseStamped, 'agent_pose'), Odometry()
    odometry.header.frame_id = 'odom'
    bench.feed = lambda: bench.send('odom', odometry)
    words = ['profile:=turtlebot', f'namespace:={bench.namespace}', 'namespaced_tf:=true']
    with launched(tmp_path, 'vehicle.launch.py', *words):
        bench.run_until(lambda: poses)
    assert poses[0].pose.position.x == 7


def test_a_simulation_with_no_namespace_sends_nothing_on_cmd_vel(bench, tmp_path):
    moved = bench.listen(Twist, '/sim/cmd_vel')
    with launched(tmp_path, 'sim.launch.py', 'scenario:=paper_sim_1', 'rviz:=false'):
        bench.wait(lambda: moved)
        assert bench.node.count_publishers('/cmd_vel') == 0


def test_a_simulation_keeps_its_own_time_and_outlives_its_camera_and_display(bench, tmp_path):
    scenario = tmp_path / 'watched.yaml'
    scenario.write_text(find('rover').read_text() + '    look_at: each\n')
    points, odometry = bench.listen(PointStamped, 'look_at'), bench.listen(Odometry, 'odom')
    words = [f'scenario:={scenario}', 'rviz:=false', f'namespace:={bench.namespace}']
    with launched(tmp_path, 'sim.launch.py', *words):
        bench.wait(lambda: points)
        followers = bench.node.get_subscriptions_info_by_topic(f'{bench.namespace}/clock')
        assert {'guidance_node', 'camera_node'} <= {each.node_name for each in followers}
        onlookers = [
            each
            for each in psutil.Process().children(recursive=True)
            if re.search('/(camera|markers)_node ', ' '.join(each.cmdline()))
        ]
        assert len(onlookers) == 2
        for each in onlookers:
            each.terminate()
        bench.wait(lambda: not any(each.is_running() for each in onlookers))
        ended = seconds(odometry[-1].header.stamp)
        bench.wait(lambda: seconds(odometry[-1].header.stamp) > ended + 10)


def drive(bench, folder, **options):
    """Launch a profile that starts enabled, round the bench's own ellipse."""
    vehicle = Vehicle(bench, Twist, start=False, **CONVOY, enabled=True, answer_timeout=1e3)
    profile = folder / 'profile.yaml'
    profile.write_text(yaml.safe_dump({'/**': {'ros__parameters': vehicle.values}}))
    words = [f'profile:={profile}', f'namespace:={bench.namespace}']
    return vehicle, launched(folder, 'vehicle.launch.py', *words, **options)


@pytest.mark.parametrize('number', [signal.SIGTERM, signal.SIGKILL], ids=lambda each: each.name)
def test_the_nodes_stop_the_vehicle_and_end_with_the_launcher(bench, tmp_path, number):
    vehicle, launch = drive(bench, tmp_path)
    with launch as launcher:
        bench.run_until(lambda: vehicle.speed > 0)
        nodes = psutil.Process(launcher.pid).children()
        launcher.send_signal(number)
        bench.run_until(lambda: all(map(has_ended, nodes)))
        bench.wait(lambda: vehicle.last == Twist())
    assert len(nodes) == 2


def test_guidance_that_crashes_comes_back_disabled_and_says_so(bench, tmp_path):
    vehicle, launch = drive(bench, tmp_path, deaths=2)
    with launch as launcher:
        bench.run_until(lambda: vehicle.speed > 0)
        for node in psutil.Process(launcher.pid).children():
            node.kill()
        bench.run_until(lambda: 'restarted after a crash' in (tmp_path / 'launch.log').read_text())
        vehicle.commands.clear()
        bench.run(1)
        assert vehicle.commands == []
        assert len(psutil.Process(launcher.pid).children()) == 2
        assert vehicle.enable(True).success
        bench.run_until(lambda: vehicle.speed > 0)
