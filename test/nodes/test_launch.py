"""The launch files, under the real `ros2 launch`."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import Odometry
from support import PROFILES

from convoy_guidance_ros.core.timing import seconds

pytestmark = pytest.mark.skipif(
    not shutil.which('ros2')
    or 'convoy_guidance_ros' not in os.environ.get('AMENT_PREFIX_PATH', ''),
    reason='needs ros2 launch, and this package built by colcon and sourced',
)


@contextlib.contextmanager
def launched(folder, *words):
    """Launch, then press Ctrl-C as a terminal does, and check that all ended quietly."""
    command = ['ros2', 'launch', 'convoy_guidance_ros', *words]
    with (folder / 'launch.log').open('w') as log:
        process = subprocess.Popen(
            command, cwd=folder, stdout=log, stderr=log, start_new_session=True
        )
    try:
        yield
    finally:
        os.killpg(process.pid, signal.SIGINT)
        process.wait(60)
    text = (folder / 'launch.log').read_text()
    assert 'Traceback' not in text
    assert 'has died' not in text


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
    if profile == 'arduplane':
        pytest.importorskip('mavros_msgs', reason='mavros_msgs is not installed')
    heard = bench.listen(DiagnosticArray, '/diagnostics')

    def states():
        statuses = (array.status[0] for array in heard)
        return {each.values[0].value for each in statuses if each.hardware_id == bench.namespace}

    expected = {'disabled', 'no ellipse'} | ({'running'} if profile == 'arduplane' else set())
    with launched(
        tmp_path, 'vehicle.launch.py', f'profile:={profile}', f'namespace:={bench.namespace}'
    ):
        bench.wait(lambda: states() >= expected)
    assert states() == expected
