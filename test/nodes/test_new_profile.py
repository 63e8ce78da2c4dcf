"""A profile from `init`, under the real `ros2 launch` and `ros2 param`."""

import subprocess

from diagnostic_msgs.msg import DiagnosticArray
from test_launch import launched, pytestmark

from convoy_guidance_ros import cli

__all__ = ['pytestmark']

ROVER = (
    '--vehicle rover --autopilot none --speed 3.6km/h --min-turn-radius 200cm --standoff 10ft '
    '--max-target-speed 0.2'
)


def test_it_launches_and_takes_a_unit_from_ros2_param_set(bench, tmp_path):
    assert cli.main(['init', str(tmp_path / 'new.yaml'), *ROVER.split()]) == 0
    heard = bench.listen(DiagnosticArray, '/diagnostics')

    def turn_rates():
        own = [each for report in heard for each in report.status if bench.namespace in str(each)]
        return {float(v.value) for each in own for v in each.values if v.key == 'max_turn_rate'}

    words = ['profile:=new.yaml', f'namespace:={bench.namespace}']
    command = ['ros2', 'param', 'set', '--no-daemon', '--spin-time', '3']
    command += [f'{bench.namespace}/guidance_node', 'speed', '7.2 km/h']
    with launched(tmp_path, 'vehicle.launch.py', *words):
        assert bench.wait(turn_rates) == {0.5}
        bench.wait(lambda: subprocess.run(command, timeout=60).returncode == 0)
        assert bench.wait(lambda: 1.0 in turn_rates())
