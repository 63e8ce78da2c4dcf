import subprocess
import sys

import pytest
from support import ROOT

AGENT = ['-p', 'speed:=2', '-p', 'max_turn_rate:=1']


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
