"""What every node has: settings, a clock, inputs that survive bad messages, and a status."""

import posixpath
from collections.abc import Callable
from typing import Any, Generic

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.timer import Timer

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.loop_settings import L
from convoy_guidance_ros.nodes.arbitration import HEARTBEAT_PERIOD, Arbiter
from convoy_guidance_ros.nodes.diagnostics import Reporter, Status
from convoy_guidance_ros.nodes.inputs import Input, NeverWakes
from convoy_guidance_ros.nodes.lockstep import Announcer
from convoy_guidance_ros.nodes.parameters import declare

STANDING_BY = 'standing by'
STATUS_PERIOD = 1.0  # s of real time
WAKE_PERIOD = 0.1  # s of real time: Python sees a signal only when the executor wakes


class Shell(Node, Generic[L]):
    """Callbacks check and store, and `step` computes."""

    def __init__(self, name: str, kind: type[L]) -> None:
        super().__init__(name)
        self.settings = declare(self, kind, self.apply)
        self.inputs: list[Input] = []
        self._arbiter: Arbiter | None = None
        self._simulated = self.get_parameter('use_sim_time').value is True
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._reporter = Reporter(self, self.advertise(DiagnosticArray, '/diagnostics'))
        self.every(STATUS_PERIOD, self.report)
        if self._simulated:
            self.every(WAKE_PERIOD, lambda: None)

    def now(self) -> float:
        """Return the node's time, s."""
        return self.get_clock().now().nanoseconds / 1e9

    def apply(self, settings: L) -> None:
        """Take settings that have changed at run time."""
        self.settings = settings

    def listen(self, kind: type, topic: str, take: Callable[[Any], None], **more: Any) -> Input:
        """Add an `Input`. If `take` raises InputError, the message is counted as skipped."""
        self.check_topic(topic)
        self.inputs.append(Input(self, kind, topic, take, **more))
        return self.inputs[-1]

    def drain(self) -> None:
        """Take in all that has arrived."""
        for each in self.inputs:
            each.drain()

    def advertise(self, kind: type, topic: str) -> Publisher:
        """Return a reliable publisher."""
        self.check_topic(topic)
        return self.create_publisher(kind, topic, 10, callback_group=NeverWakes())

    def advertise_arbitrated(self, kind: type, topic: str) -> Publisher:
        """Advertise the heartbeat first, or a rival would take the publisher for a stranger's."""
        self.check_topic(topic)
        self._arbiter = Arbiter(self, self.resolve_topic_name(topic))
        return self.advertise(kind, topic)

    def arbitrate(self, topic: str) -> Arbiter:
        """Have this node stand by while an older one of ours publishes `topic`."""
        self._arbiter = self._arbiter or Arbiter(self, topic)
        self._arbiter.listen()
        self.every(HEARTBEAT_PERIOD, self._arbiter.renew)
        return self._arbiter

    @property
    def is_active(self) -> bool:
        """Whether the node may publish, as no other has its topic."""
        return self._arbiter is None or not self._arbiter.winner

    def listeners(self, topic: str) -> list[Any]:
        """Return a command topic's subscriptions, less our own watchdog's."""
        every = self.get_subscriptions_info_by_topic(topic)
        return [each for each in every if each.node_name != 'autopilot_node']

    def below(self, parameter: str, name: str) -> str:
        """Return a topic or service in the namespace that a parameter holds."""
        namespace = getattr(self.settings, parameter)
        topic = posixpath.join(namespace, name)
        self.check_topic(topic, namespace)
        return topic

    def check_topic(self, topic: str, given: str | None = None) -> None:
        """Refuse a topic that is not valid, and name the parameter that was `given` it."""
        try:
            self.resolve_topic_name(topic)
        except (InvalidTopicNameException, ValueError, RuntimeError):
            given, values = given or topic, self.settings.values().items()
            name = next(n for n, v in values if given in (v if isinstance(v, list) else [v]))
            raise InputError(f"parameter '{name}': {given!r} is no valid topic") from None

    def every(self, period: float, callback: Callable[[], None]) -> Timer:
        """Call back in real time, whatever the node's clock does."""
        return self.create_timer(period, callback, clock=self._steady)

    def start_steps(self, step: Callable[[float], None]) -> None:
        """Call `step` with the node's time, at `rate`, unless the node stands by."""

        def tick() -> None:
            self.drain()
            if self.is_active:
                step(self.now())
            if announcer:
                announcer.announce()

        # A timer on the system clock would sleep through a jump back, as when GNSS sets the time.
        clock = self.get_clock() if self._simulated else self._steady
        timer = self.create_timer(self.settings.period, tick, clock=clock)
        announcer = Announcer(self, timer) if self.settings.announce_steps else None

    def status(self) -> Status:
        """Say what the node is doing."""
        return Status('running')

    def report(self) -> None:
        """Publish the status, and log what is wrong."""
        self.drain()  # There are no steps while a simulated clock stands still.
        if self._arbiter and self._arbiter.winner:
            status = Status(STANDING_BY, [self._arbiter.conflict], failed=True)
        else:
            status = self.status()
            status.problems += self._arbiter.warnings if self._arbiter else []
        if self._simulated and not self.get_publishers_info_by_topic('/clock'):
            status.problems.insert(0, "'use_sim_time' is set, but nothing publishes /clock")
        self._reporter.report(status, self.inputs)

    def close(self) -> None:
        """End the node. This runs after a signal and after an exception alike."""
        if self._arbiter:
            self._arbiter.release()
        self.destroy_node()
