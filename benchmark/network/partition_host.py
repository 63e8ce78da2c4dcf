"""What runs in each of `benchmark.partition`'s namespaces, until standard input closes.

It prints a line once its simulator runs, and at the end the simulator's tracks as JSON.
"""

import json
import select
import sys
from functools import partial

import rclpy
from nav_msgs.msg import Odometry

from benchmark.network.partition import AGENTS
from benchmark.network.phases import Track
from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.sim.scenario import load_scenario

ROVERS = {'agents': len(AGENTS), 'max_speed': 1.3, 'rate': 10}


def _record(track: Track, message: Odometry) -> None:
    position = message.pose.pose.position
    track.append((seconds(message.header.stamp), position.x, position.y))


def main(host: str) -> None:
    """Run the ground station's nodes, or one agent's."""
    scenario = load_scenario('rover', ROVERS)
    if host in AGENTS:
        member, topics = scenario.members[AGENTS.index(host)], [f'/{host}/odom']
        team = {
            'teammate_topics': [f'/{each}/presence' for each in AGENTS],
            'encirclement_namespace': '/ground',
        }
        nodes = {
            'guidance_node': member.guidance.values() | team,
            'unicycle_node': member.unicycle.values(),
        }
    else:
        topics = [f'/{host}/{topic}' for topic in scenario.encirclement.target_topics]
        nodes = {
            'convoy_node': scenario.convoy.values(),
            'encirclement_node': scenario.encirclement.values(),
        }
    rclpy.init(args=[])
    node = rclpy.create_node(f'witness_of_{host}')
    tracks: list[Track] = [[] for _ in topics]
    for topic, track in zip(topics, tracks, strict=True):
        node.create_subscription(Odometry, topic, partial(_record, track), 100)
    with running(nodes, ['--log-level', 'error'], f'/{host}', stdout=sys.stderr):
        while not all(tracks):
            rclpy.spin_once(node)
        print(flush=True)
        while not select.select([sys.stdin], [], [], 0)[0]:
            rclpy.spin_once(node, timeout_sec=0.1)
    print(json.dumps(tracks))


if __name__ == '__main__':
    main(sys.argv[1])
