"""One commander on a topic, who does not outlive its launcher."""

import signal
import subprocess
import sys

import psutil
import pytest
from geometry_msgs.msg import Twist
from std_srvs.srv import SetBool
from test_check_command import check
from test_guidance_node import Vehicle

from benchmark.autopilots.vehicles import has_ended

LAUNCHER = """
import time
from convoy_guidance_ros.bringup.processes import running
with running({{'guidance_node': {values}}}, {arguments}):
    time.sleep(600)
"""


def second(bench, vehicle):
    """Start one that would fly slower, under a name of its own so that it can be called alone."""
    values = vehicle.values | {'speed': 11, 'use_sim_time': True, 'enabled': False}
    process = bench.start('guidance_node', clocked=False, ros_args=['-r', '__node:=two'], **values)
    bench.run_until(lambda: 'standing by: an older' in bench.log)
    assert 'an older' in bench.call(SetBool, 'two/enable', SetBool.Request(data=True)).message
    return process


def test_a_second_node_stands_by_fails_the_check_and_passes_a_disable_on(bench, tmp_path):
    vehicle = Vehicle(bench, Twist).cruise()
    second(bench, vehicle)
    bench.run_until(lambda: f'a second {bench.namespace}/two waits' in bench.log)
    status, faults = check(bench, tmp_path, seconds=6)  # DDS repeats a missed announcement in 3 s.
    assert status == 1
    assert '2 nodes would command it' in faults['cmd_vel']
    assert min(each.linear.x for each in vehicle.commands[-20:]) == 15
    assert 11 not in {each.linear.x for each in vehicle.commands}

    for _ in range(2):
        answer = bench.call(SetBool, 'two/enable', SetBool.Request(data=False))
        assert (answer.success, answer.message) == (True, 'disabled')
        bench.wait(lambda: vehicle.last == Twist())
        bench.run(1)
        assert vehicle.last == Twist()
        vehicle.enable(True)
        bench.run_until(lambda: vehicle.speed == 15)


def test_a_disable_that_the_commander_cannot_confirm_is_not_called_a_success(bench):
    vehicle = Vehicle(bench, Twist).cruise()
    second(bench, vehicle)
    vehicle.process.send_signal(signal.SIGSTOP)
    answer = bench.call(SetBool, 'two/enable', SetBool.Request(data=False))
    vehicle.process.send_signal(signal.SIGCONT)
    assert (answer.success, 'may still drive' in answer.message) == (False, True)
    bench.wait(lambda: vehicle.last == Twist())


def test_the_second_takes_over_when_the_first_dies_and_a_stranger_is_named(bench):
    vehicle = Vehicle(bench, Twist).cruise()
    second(bench, vehicle)
    bench.kill('guidance_node', vehicle.process)
    bench.run_until(lambda: vehicle.speed == 11)
    assert 'also publishes' not in bench.log
    bench.send('cmd_vel', Twist())
    bench.run_until(lambda: f'{bench.namespace}/bench also publishes' in bench.log)


@pytest.mark.parametrize('number', [signal.SIGTERM, signal.SIGKILL], ids=lambda each: each.name)
def test_a_node_stops_the_vehicle_and_ends_with_its_launcher(bench, number):
    vehicle = Vehicle(bench, Twist, start=False)
    values = vehicle.values | {'use_sim_time': True}
    code = LAUNCHER.format(values=values, arguments=bench.ros_args)
    with subprocess.Popen([sys.executable, '-c', code]) as launcher:
        try:
            bench.run_until(lambda: vehicle.speed > 0)
            (node,) = psutil.Process(launcher.pid).children()
        finally:
            launcher.send_signal(number)
    bench.wait(lambda: vehicle.last == Twist())
    bench.wait(lambda: has_ended(node))
