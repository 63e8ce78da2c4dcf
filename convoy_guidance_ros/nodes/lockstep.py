"""A simulated clock that waits for every step of the nodes that it drives.

After each step a node announces when its next is due. The clock never passes the earliest of
those, so on a slow machine time slows and no step is dropped.
"""

import time
from collections.abc import Callable, Sequence

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time
from rclpy.timer import Timer
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import TimeReference

from convoy_guidance_ros.nodes.inputs import NeverWakes

TOPIC = 'next_step'
LATCHED = QoSProfile(depth=200, durability=DurabilityPolicy.TRANSIENT_LOCAL)
DISCOVERY = 2.0  # s of real time, after all nodes are up, for them to find each other's topics
REPEAT = 0.05  # s of real time after which a tick is sent again: /clock is best effort
CATCH_UP = 20  # ticks that the clock may run at full speed, after being held up


class Announcer:
    """A node's side."""

    def __init__(self, node: Node, timer: Timer) -> None:
        self._node, self._timer = node, timer
        self._publisher = node.create_publisher(
            TimeReference, TOPIC, LATCHED, callback_group=NeverWakes()
        )
        home = self._publisher.topic_name.removesuffix(TOPIC)
        self._name = node.get_fully_qualified_name().removeprefix(home)
        self.announce()

    def announce(self) -> None:
        """Say when the timer is next due."""
        due = self._node.get_clock().now().nanoseconds + self._timer.time_until_next_call()
        message = TimeReference(source=self._name)
        message.time_ref = Time(nanoseconds=due).to_msg()
        self._publisher.publish(message)


class SimulatedClock:
    """The clock's side. Call `poll` often; `on_tick` is told each new time before anyone else."""

    def __init__(
        self,
        node: Node,
        names: Sequence[str],
        period: float,
        scale: float,
        on_tick: Callable[[float], None],
    ) -> None:
        self._due = dict.fromkeys(names, 0)  # ns
        self._time, self._period = 0, int(period * 1e9)  # ns
        self._scale, self._on_tick = scale, on_tick
        self._credit = 0.0  # ns that the time scale allows it to advance
        self._polled_at = self._sent_at = self._ticked_at = time.monotonic()
        self._starts_at = self._polled_at + DISCOVERY
        # The one in the namespace keeps two simulations apart. Any other node reads /clock.
        self._publishers = [
            node.create_publisher(Clock, topic, 1, callback_group=NeverWakes())
            for topic in {node.resolve_topic_name(name) for name in ('clock', '/clock')}
        ]
        node.create_subscription(TimeReference, TOPIC, self._take, LATCHED)

    @property
    def held_up_by(self) -> list[str]:
        """The nodes that it has been waiting on for a second or more."""
        return self._waiting_for() if time.monotonic() - self._ticked_at > 1 else []

    def _waiting_for(self) -> list[str]:
        return [name for name, due in self._due.items() if due <= self._time]

    def _take(self, message: TimeReference) -> None:
        if message.source in self._due:
            if not self._time:
                self._starts_at = time.monotonic() + DISCOVERY
            self._due[message.source] = Time.from_msg(message.time_ref).nanoseconds
            self.poll()

    def poll(self) -> None:
        """Advance as far as the time scale and the nodes allow."""
        now = time.monotonic()
        earned = (now - self._polled_at) * self._scale * 1e9 if now > self._starts_at else 0
        self._credit, self._polled_at = min(self._credit + earned, CATCH_UP * self._period), now
        while not self._waiting_for():
            step = min([self._period, *(due - self._time for due in self._due.values())])
            if step > self._credit:
                break
            self._time, self._credit, self._ticked_at = self._time + step, self._credit - step, now
            self._on_tick(self._time / 1e9)
            self._send(now)
        if now - self._sent_at > REPEAT:
            self._send(now)

    def _send(self, now: float) -> None:
        for publisher in self._publishers:
            publisher.publish(Clock(clock=Time(nanoseconds=self._time).to_msg()))
        self._sent_at = now
