"""Runs a scenario on the real nodes, and watches it from a node of its own."""

import contextlib
import os
import posixpath
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseArray, PoseStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.parameter import Parameter
from sensor_msgs.msg import JointState
from std_msgs.msg import String
from visualization_msgs.msg import Marker

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.bringup.simulated import onlookers, simulation
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes.airspace_topics import LATCHED, OUTLINE_TOPIC, ZONES_TOPIC
from convoy_guidance_ros.nodes.inputs import Input, type_name
from convoy_guidance_ros.nodes.lockstep import Announcer
from convoy_guidance_ros.nodes.main import ros_executor
from convoy_guidance_ros.nodes.messages import command_type
from convoy_guidance_ros.parameters.team import agent_name
from convoy_guidance_ros.review.bag_writer import Write, writing
from convoy_guidance_ros.review.recording import Recorder, Take
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.sim.planned import as_planned
from convoy_guidance_ros.sim.scenario import Scenario

WATCHER = 'watcher'
BAG_QUEUE = 100  # messages
STALL = 60.0  # s of real time without a tick, after which the run is given up


class _Watcher(Node):
    """Records the loop. The clock waits for it too, so that it misses nothing."""

    def __init__(self, scenario: Scenario, write: Write | None, **options: Any) -> None:
        simulated = Parameter('use_sim_time', value=True)
        super().__init__(WATCHER, parameter_overrides=[simulated], **options)
        self.recorder = recorder = Recorder(self.get_namespace())
        topics = [
            (JointState, 'ellipse', recorder.take_ellipse),
            (JointState, 'ellipse/orbit', recorder.take_orbit),
            (DiagnosticArray, '/diagnostics', recorder.take_diagnostics),
        ]
        echoes = [(PoseArray, 'targets'), (PoseArray, 'landing_sites'), (Marker, OUTLINE_TOPIC)]
        for index, member in enumerate(scenario.members):
            home = plan.within(self.get_namespace(), agent_name(index) if index else '')
            own = recorder.teammate(home) if index else recorder
            topics.append((Odometry, f'{home}/odom', own.take_agent))
            topics.append((command_type(member.guidance), f'{home}/cmd_vel', own.take_command))
            echoes += [(PoseStamped, f'{home}/agent_pose'), (String, f'{home}/{ZONES_TOPIC}')]
        self._inputs = [
            Input(self, kind, topic, partial(self._record, take)) for kind, topic, take in topics
        ]
        if write:
            for kind, topic in [each[:2] for each in topics] + echoes:
                store = partial(self._store, write, topic, type_name(kind))
                qos = LATCHED if kind in (Marker, String) else BAG_QUEUE
                self.create_subscription(kind, topic, store, qos, raw=True)
        self._announcer = Announcer(self, self.create_timer(scenario.guidance.period, self._step))

    def now(self) -> float:
        return self.get_clock().now().nanoseconds / 1e9

    def _record(self, take: Take, message: Any) -> None:
        take(message, self.now())

    def _store(self, write: Write, topic: str, kind: str, data: bytes) -> None:
        write(posixpath.join(self.get_namespace(), topic), kind, data, self.now())

    def _step(self) -> None:
        for each in self._inputs:
            each.drain()
        self._announcer.announce()


def simulate(
    scenario: Scenario,
    time_scale: float,
    progress: Callable[[float], object],
    bag: Path | None = None,
    page: bool = False,
) -> Run:
    """Fly a scenario over DDS, on this machine alone and in a namespace that nothing else uses."""
    namespace = f'/sim_{os.getpid()}'
    nodes = simulation(scenario, time_scale, [WATCHER], namespace)
    plan.stay_on_localhost()
    aside = onlookers(scenario, namespace, markers=False, page=True) if page else {}
    private = ['--log-level', 'error', '--log-level', f'{namespace[1:]}.page_node:=info']
    for topic in ('/clock', '/diagnostics'):
        private += ['-r', f'{topic}:={namespace}{topic}']
    with ros_executor(private=True) as executor, contextlib.ExitStack() as stack:
        write = stack.enter_context(writing(bag)) if bag else None
        options = {'context': executor.context, 'cli_args': ['--ros-args', *private]}
        watcher = _Watcher(scenario, write, namespace=namespace, **options)
        executor.add_node(watcher)
        processes = stack.enter_context(running(nodes, private, namespace))
        stack.enter_context(running(aside, private, namespace))
        reached = 0.0
        while reached < scenario.duration:
            before, deadline = reached, time.monotonic() + STALL
            while (reached := watcher.now()) == before:
                executor.spin_once(0.5)
                ended = [name for name, each in processes.items() if each.poll() is not None]
                if ended or time.monotonic() > deadline:
                    raise InputError(f'{ended[0] if ended else "the clock"} has stopped')
            progress(reached)

    return as_planned(watcher.recorder.run(scenario.name, origin=0.0), scenario)
