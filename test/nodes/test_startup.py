import subprocess
import sys

import pytest
from support import ROOT

AGENT = ['-p', 'speed:=2', '-p', 'max_turn_rate:=1']
# Python may run a handler between any two lines of another. This does so at every one.
NESTED_SIGNALS = """
import signal, sys
from convoy_guidance_ros.nodes import main

def spin(name, ending):
    handler = signal.getsignal(signal.SIGTERM)

    def interrupt(frame, event, argument):
        handler(signal.SIGTERM, frame)
        return interrupt

    sys.settrace(interrupt)
    handler(signal.SIGTERM, None)
    sys.settrace(None)
    assert ending

main._spin = spin
sys.exit(main.run('guidance_node'))
"""


@pytest.mark.parametrize(
    ('node', 'arguments', 'named'),
    [
        ('guidance_node', ['-p', 'speed:=2'], "'max_turn_rate' is required"),
        ('guidance_node', [*AGENT, '-p', 'rate:=fast'], "'rate' must have the type"),
        ('guidance_node', [*AGENT, '-p', 'odom_topic:=my odom'], "'odom_topic'"),
        ('unicycle_node', [*AGENT, '-p', 'gust:=-1'], "'gust' must be at least 0"),
        ('encirclement_node', AGENT, "'target_topics' is required"),
        ('convoy_node', ['-p', 'target_topics:=[]'], "'target_topics' is required"),
        ('guidance_node', ['--params-file', 'nowhere.yaml'], 'nowhere.yaml'),
    ],
)
def test_a_bad_parameter_ends_the_node_with_a_line_that_names_it(node, arguments, named):
    command = [sys.executable, '-m', 'convoy_guidance_ros.nodes.main', node, '--ros-args']
    result = subprocess.run(
        command + arguments, cwd=ROOT, capture_output=True, text=True, timeout=60
    )
    own = [line for line in result.stderr.splitlines() if line and '[rcl]' not in line]
    assert result.returncode == 2
    assert len(own) == 1
    assert named in own[0]


def test_a_signal_that_interrupts_the_handler_of_another_still_ends_the_node():
    result = subprocess.run([sys.executable, '-c', NESTED_SIGNALS], cwd=ROOT, timeout=20)
    assert result.returncode == 0
