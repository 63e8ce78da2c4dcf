"""What the two nodes cost on a companion computer, beside a subscriber that does nothing."""

import contextlib
import math
import subprocess
import sys
import time
from collections.abc import Iterator

import numpy as np
import psutil
import rclpy
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from benchmark.table import Table
from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT, NeverWakes, queued
from convoy_guidance_ros.nodes.messages import odometry_message
from convoy_guidance_ros.sim.scenario import load_scenario, numbered_topics
from convoy_guidance_ros.sim.unicycle import Motion

WARM_UP, SPAN = 10.0, 60.0  # s
INTERVAL = 0.0997  # s between inputs: just off 10 Hz, so that they meet every phase of the steps


class Load:
    """Publishes a convoy, each target at its own moment, and the agent.

    The agent's heading flips with every message, so the command that answers it can be told.
    A delay ends when DDS delivers that command, however busy this node's own executor is.
    """

    def __init__(self, node: Node, topics: list[str]) -> None:
        self.delays: list[float] = []
        self._publishers = [
            node.create_publisher(Odometry, topic, BEST_EFFORT, callback_group=NeverWakes())
            for topic in topics
        ]
        self._started, self._sent = time.time(), 0
        self._side, self._flipped_at = 1, math.nan
        self._commands = node.create_subscription(
            Twist, 'cmd_vel', lambda _: None, 10, callback_group=NeverWakes()
        )
        node.create_timer(INTERVAL / len(topics), self._send)

    def _send(self) -> None:
        now, index = time.time(), self._sent % len(self._publishers)
        self._sent += 1
        pose = Pose(complex(20 * index + 5 * (now - self._started)), 0.0)
        if index == len(self._publishers) - 1:
            self._time_the_answer()
            self._side, self._flipped_at = -self._side, time.time()
            pose = Pose(-5000j, math.pi / 2 - self._side)
        self._publishers[index].publish(odometry_message(Motion(pose, 5 + 0j), now, 'map', ''))

    def _time_the_answer(self) -> None:
        """Time the first command that followed the last flip. One still missing counts as now."""
        arrivals = [time.time()]
        for command, arrival in queued(self._commands):
            if command.angular.z * self._side > 0 and arrival / 1e9 > self._flipped_at:
                arrivals.append(arrival / 1e9)
        self.delays.append(min(arrivals) - self._flipped_at)


@contextlib.contextmanager
def bare_subscriber(topics: list[str], namespace: str) -> Iterator[subprocess.Popen]:
    """Run a plain rclpy node that receives the topics and drops them."""
    process = subprocess.Popen([sys.executable, '-m', 'benchmark.cost.bare', namespace, *topics])
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def measure(count: int) -> list[str]:
    """Return one column of the table."""
    topics, namespace = numbered_topics(count), f'/benchmark_{count}'
    # This agent does not obey, and guidance must go on steering it all the same.
    changes = {'target_topics': topics, 'gap': 20, 'answer_timeout': 1e6}
    scenario = load_scenario('road_convoy', changes)
    nodes = {
        'encirclement_node': scenario.encirclement.values(),
        'guidance_node': scenario.guidance.values(),
    }
    node, executor = Node('load', namespace=namespace), SingleThreadedExecutor()
    executor.add_node(node)
    load = Load(node, [*topics, 'odom'])

    def spin(seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            executor.spin_once()

    arguments = ['-r', f'__ns:={namespace}', '--log-level', 'error']
    with running(nodes, arguments) as started, bare_subscriber(topics, namespace) as bare:
        processes = [psutil.Process(each.pid) for each in (*started.values(), bare)]
        spin(WARM_UP)
        load.delays.clear()
        for process in processes:
            process.cpu_percent()
        spin(SPAN)
        cpu = [process.cpu_percent() for process in processes]
        memory = [process.memory_info().rss / 1e6 for process in processes]
    executor.shutdown()
    node.destroy_node()
    return [
        f'{cpu[0] + cpu[1]:.1f}% ({cpu[0]:.1f} + {cpu[1]:.1f})',
        f'{cpu[2]:.1f}%',
        f'{memory[0]:.0f} and {memory[1]:.0f} MB',
        f'{memory[2]:.0f} MB',
        '{:.1f} / {:.1f} ms'.format(*1e3 * np.percentile(load.delays, [50, 99])),
    ]


def table() -> Table:
    """Measure with 5 targets and with 50."""
    labels = [
        'CPU, encirclement + guidance',
        'CPU, bare subscriber',
        'resident memory, encirclement and guidance',
        'resident memory, bare subscriber',
        'odometry to command, median / p99',
    ]
    rclpy.init(args=[])
    try:
        rows = zip(labels, measure(5), measure(50), strict=True)
    finally:
        rclpy.shutdown()
    return Table(['', '5 targets', '50 targets'], list(map(list, rows)))
