"""Listens to a run in Gazebo, and makes a record of it from the true poses."""

import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.frames import IDENTITY
from convoy_guidance_ros.review.orbit_log import OrbitLog
from convoy_guidance_ros.review.run import Run

PATIENCE = 60.0  # s of real time for which Gazebo's clock may stand still
FRESH = 0.5  # s for which an ellipse counts


class Watcher:
    """Each reset of the world starts a new *life*, in which time runs from zero again."""

    def __init__(self, node: Node, settings: EncirclementSettings) -> None:
        self._settings, self._executor = settings, SingleThreadedExecutor()
        self._heard: dict[str, list[list[tuple[float, Any]]]] = defaultdict(lambda: [[]])
        for topic in (settings.odom_topic, *settings.target_topics):
            node.create_subscription(Odometry, topic, partial(self._take_pose, topic), 100)
        node.create_subscription(JointState, 'ellipse/orbit', self._take_ellipse, 100)
        node.create_subscription(DiagnosticArray, '/diagnostics', self._take_status, 100)
        self._executor.add_node(node)

    def _keep(self, topic: str, message: Any, value: Any) -> None:
        lives, stamp = self._heard[topic], seconds(message.header.stamp)
        if lives[-1] and stamp < lives[-1][-1][0]:
            lives.append([])
        lives[-1].append((stamp, value))

    def _take_pose(self, topic: str, message: Odometry) -> None:
        self._keep(topic, message, messages.read_pose(message.pose.pose))

    def _take_ellipse(self, message: JointState) -> None:
        self._keep('ellipse', message, messages.read_orbit(message, IDENTITY))

    def _take_status(self, message: DiagnosticArray) -> None:
        if 'guidance_node' in message.status[0].name:
            self._keep('status', message, {v.key: v.value for v in message.status[0].values})

    @property
    def now(self) -> float:
        """The stamp of the agent's last pose, s."""
        poses = self._heard[self._settings.odom_topic][-1]
        return poses[-1][0] if poses else 0.0

    @property
    def status(self) -> dict[str, str]:
        """Guidance's last diagnostic values."""
        said = self._heard['status'][-1]
        return said[-1][1] if said else {}

    def listen(self, real_seconds: float) -> None:
        """Take messages for this long."""
        end = time.monotonic() + real_seconds
        while time.monotonic() < end:
            self._executor.spin_once(0.1)

    def wait(self, condition: Callable[[], bool]) -> None:
        """Take messages until the condition holds, or raise TimeoutError if Gazebo stalls."""
        then, deadline = self.now, time.monotonic() + PATIENCE
        while not condition():
            self._executor.spin_once(0.1)
            if self.now != then:
                then, deadline = self.now, time.monotonic() + PATIENCE
            elif time.monotonic() > deadline:
                raise TimeoutError(f'no pose came for {PATIENCE:g} s')

    def run(self) -> Run:
        """Return the present life, sampled at the agent's poses."""
        settings = self._settings
        stamps, poses = zip(*self._heard[settings.odom_topic][-1], strict=True)
        times, orbits = np.array(stamps), OrbitLog(len(stamps))
        for row, (age, orbit) in enumerate(self._latest('ellipse', times)):
            orbits.add(row, orbit.after(age) if 0 <= age < FRESH else None)
        targets = []
        for topic in settings.target_topics:
            when, where = zip(*self._heard[topic][-1], strict=True)
            targets.append(np.interp(times, when, [pose.position for pose in where]))
        return Run(
            name='gazebo',
            times=times,
            positions=np.array([pose.position for pose in poses]),
            headings=np.array([pose.heading for pose in poses]),
            ellipses=orbits.ellipses,
            racetracks=orbits.racetracks,
            commands=np.full((len(times), 2), np.nan),
            statuses=np.array([said['state'] for _, said in self._latest('status', times)]),
            targets=np.transpose(targets),
            target_names=settings.names,
            standoff=settings.standoff,
            speed=settings.speed,
            max_turn_rate=settings.max_turn_rate,
        )

    def _latest(self, topic: str, times: np.ndarray) -> list[tuple[float, Any]]:
        """Return the age and the value of the last message at each time, or else of the first."""
        if not self._heard[topic][-1]:
            raise RuntimeError(f'no {topic} came')
        stamps, values = zip(*self._heard[topic][-1], strict=True)
        rows = np.maximum(np.searchsorted(stamps, times, 'right') - 1, 0)
        return [(now - stamps[row], values[row]) for now, row in zip(times, rows, strict=True)]
