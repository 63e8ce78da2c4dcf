"""A node that listens to all that a profile needs, and publishes no command."""

import contextlib
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

from nav_msgs.msg import Odometry
from rclpy.exceptions import InvalidNamespaceException, InvalidTopicNameException
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from sensor_msgs.msg import BatteryState, NavSatFix

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.check import autopilot, findings, needs
from convoy_guidance_ros.bringup.check.feeds import FeedCheck
from convoy_guidance_ros.bringup.check.findings import Received, Result
from convoy_guidance_ros.bringup.check.site import SiteCheck
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.arbitration import Candidates
from convoy_guidance_ros.nodes.battery_input import Batteries
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT
from convoy_guidance_ros.nodes.main import not_installed, ros_executor
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings
from convoy_guidance_ros.parameters.feeds import FeedSettings

DISCOVERY = 1.5  # s allowed for peers and transforms to be found, before the count starts
KINDS = {needs.ODOMETRY: Odometry, needs.FIX: NavSatFix, needs.BATTERY: BatteryState}


class TopicProbe:
    """Reads each message as the nodes would, and keeps what a verdict needs."""

    def __init__(self, node: Node, nodes: plan.Parameters) -> None:
        self._node = node
        self._settings = settings = EncirclementSettings.from_values(nodes['encirclement_node'])
        self._frames = Frames(node, settings.frame_id)
        self._inputs, self._output = needs.inputs(nodes), needs.output(nodes)
        self._position: complex | None = None  # the agent's, by its odometry
        self._misses: list[float] = []  # m from there to its fix
        self._batteries = Batteries()
        guidance = GuidanceSettings.from_values(nodes['guidance_node'])
        topics = guidance.cmd_vel_topic, self._output.topic
        self._candidates = {topic: Candidates(node, topic) for topic in map(self._full, topics)}
        self.restart()
        for need in self._inputs:
            take = partial(self._take, need)
            node.create_subscription(KINDS[need.kind], need.topic, take, BEST_EFFORT)
        self.feeds: FeedCheck | None = None
        if 'feed_node' in nodes:
            feeds = FeedSettings.from_values(nodes['feed_node'])
            self.feeds = FeedCheck(node, feeds, list(map(self._full, feeds.target_topics)))
        self._site = SiteCheck(node, guidance)
        places = settings.target_type == 'navsatfix' or guidance.has_zones
        if settings.datum and places and not guidance.team_datum:  # A team's is no agent's origin.
            take = partial(self._take_own_fix, LocalFrame(*settings.datum))
            node.create_subscription(NavSatFix, self._full(settings.fix_topic), take, BEST_EFFORT)

    def _full(self, topic: str) -> str:
        try:
            return self._node.resolve_topic_name(topic)
        except (InvalidTopicNameException, ValueError, RuntimeError):
            raise InputError(f'{topic!r} is no valid topic') from None

    def _now(self) -> float:
        return self._node.get_clock().now().nanoseconds / 1e9

    def poll(self) -> None:
        """Read the arbitration's heartbeats, whose age tells which nodes live."""
        for candidates in self._candidates.values():
            candidates.living()

    def restart(self) -> None:
        """Forget what has been received."""
        self._received = {need: Received(self._full(need.topic)) for need in self._inputs}

    def _take(self, need: needs.Need, message: Any) -> None:
        received, now = self._received[need], self._now()
        received.arrivals.append(now)
        received.frame = message.header.frame_id
        if stamp := seconds(message.header.stamp):
            received.lags.append(now - stamp)
        try:
            self._read(need, message)
        except InputError as error:
            received.refusals.append(str(error))

    def _read(self, need: needs.Need, message: Any) -> None:
        if need.kind == needs.BATTERY:
            self._batteries.read(message)
            return
        if need.kind == needs.FIX:
            messages.read_fix(message)
            return
        try:
            transform = self._frames.transform_from(message.header.frame_id)
        except InputError as error:
            raise InputError(f"{error}; publish one, or change 'frame_id'") from None
        if need.parameter == 'odom_topic':
            self._position = messages.read_pose(message.pose.pose, transform).position
        else:
            messages.read_report(message, transform)

    def _take_own_fix(self, datum: LocalFrame, message: NavSatFix) -> None:
        with contextlib.suppress(InputError):
            placed = complex(*datum.to_xy(*messages.read_fix(message)))
            if self._position is not None:
                self._misses.append(abs(placed - self._position))

    def findings(self) -> list[Result]:
        """Judge every topic."""
        node, latency, output = self._node, self._settings.max_latency, self._output
        graph = dict(node.get_topic_names_and_types())
        sent = {topic: kinds for topic, kinds in graph.items() if node.count_publishers(topic)}
        read = {topic: kinds for topic, kinds in graph.items() if node.count_subscribers(topic)}
        if node.get_parameter('use_sim_time').value and not self._now():
            fault = "'use_sim_time' is set, but no time came: start the simulator, or unset it"
            return [Result('/clock', [], [fault])]
        found = []
        for need, received in self._received.items():
            senders = node.get_publishers_info_by_topic(received.topic)
            received.offered = {each.topic_type for each in senders}
            result = findings.of_input(need, received, self._now(), latency, sent)
            if need.fallback and result.faults:
                result = result._replace(faults=[], warnings=[*result.faults, need.fallback])
            found.append(result)
        if self.feeds:
            found += self.feeds.findings()
        if self._misses:
            found.append(findings.of_datum(min(self._misses)))
        found += self._site.findings(self._position)
        topic = self._full(output.topic)
        readers = node.get_subscriptions_info_by_topic(topic)
        listeners = {each.node_name: each.topic_type for each in readers}
        found.append(findings.of_output(output, topic, listeners, read))
        for topic, candidates in self._candidates.items():
            ours = [each.name for each in candidates.living()]
            found.append(findings.of_commanders(topic, ours, candidates.strangers()))
        return found


def listen(
    nodes: plan.Parameters, namespace: str, duration: float, ros_args: Sequence[str] = ()
) -> list[Result]:
    """Listen for `duration` seconds of real time, and judge."""
    with ros_executor(private=True) as executor, contextlib.ExitStack() as stack:
        simulated = f'use_sim_time:={nodes["guidance_node"]["use_sim_time"]}'
        context, arguments = executor.context, ['--ros-args', '-p', simulated, *ros_args]
        try:
            node = Node('convoy_check', context=context, namespace=namespace, cli_args=arguments)
        except (InvalidNamespaceException, ValueError, RuntimeError):
            raise InputError(f'{namespace!r} is no valid namespace') from None
        stack.callback(node.destroy_node)
        executor.add_node(node)
        probe = TopicProbe(node, nodes)

        def spin(wait: float) -> None:
            end = time.monotonic() + wait
            while time.monotonic() < end:
                executor.spin_once(0.05)
                probe.poll()

        spin(DISCOVERY)
        if probe.feeds:
            stack.callback(probe.feeds.close)
            probe.feeds.listen_if_alone()
        probe.restart()
        spin(duration)
        found = probe.findings()
        if 'autopilot_node' in nodes:
            found.append(_of_autopilot(node, executor, nodes))
        return found


def _of_autopilot(node: Node, executor: SingleThreadedExecutor, nodes: plan.Parameters) -> Result:
    try:
        from convoy_guidance_ros.nodes.mavros.parameter_reader import read_autopilot

        namespace = AutopilotSettings.from_values(nodes['autopilot_node']).mavros_namespace
        return autopilot.judge(nodes, *read_autopilot(node, executor, namespace, autopilot.NAMES))
    except ModuleNotFoundError as error:
        return Result('autopilot', [], [not_installed(error.name)])
    except InputError as error:
        return Result('autopilot', [], [str(error)])
