"""A subscription that can say why it has no usable message, and a store for the newest."""

import math
import time
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.timing import seconds

BEST_EFFORT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
RECENT = 5.0  # s of real time for which a skipped message is still news
IN_FLIGHT = 0.3  # s after a simulated clock goes back, in which older messages may yet arrive

T = TypeVar('T')


def type_name(kind: type) -> str:
    """Return a message class's name as ROS spells it, such as nav_msgs/msg/Odometry."""
    return f'{kind.__module__.split(".")[0]}/msg/{kind.__name__}'


class NeverWakes(ReentrantCallbackGroup):
    """Keeps a subscription, or a publisher's QoS events, out of the executor's wait."""

    def can_execute(self, entity: Any) -> bool:
        return False


def queued(subscription: Subscription) -> Iterator[tuple[Any, int]]:
    """Take up to a full queue of messages, oldest first, each with its time of arrival in ns."""
    for _ in range(subscription.qos_profile.depth):
        with subscription.handle:
            taken = subscription.handle.take_message(subscription.msg_type, False)
        if taken is None:
            return
        message, info = taken
        yield message, info['received_timestamp']


class Last(Generic[T]):
    """The newest message of a topic, which is stale after `timeout` seconds of real time."""

    def __init__(self, timeout: float) -> None:
        self.value: T | None = None
        self._timeout, self._time = timeout, -math.inf

    def keep(self, value: T) -> None:
        """Take one that has just come."""
        self.value, self._time = value, time.monotonic()

    @property
    def age(self) -> float:
        """Seconds since it came."""
        return time.monotonic() - self._time

    @property
    def fresh(self) -> T | None:
        """The message, unless it is stale."""
        return self.value if self.age <= self._timeout else None


class Input:
    """One topic that a node reads. Unless it is `eager`, its messages queue until `drain`.

    Waking rclpy's executor costs far more than handling a message, and a node that works in steps
    gains nothing by reading one early. The queue has room for all of the topic's `senders`.
    """

    def __init__(
        self,
        node: Node,
        kind: type,
        topic: str,
        take: Callable[[Any], None],
        eager: bool = False,
        senders: int = 1,
    ) -> None:
        self.topic = node.resolve_topic_name(topic)
        self.skipped = 0
        self._node, self._kind, self._take = node, kind, take
        self._cause, self._skipped_at = '', -math.inf
        self._real_time = not node.get_parameter('use_sim_time').value
        self._now = -math.inf  # s on a simulated clock
        self._rewound = -math.inf, -math.inf  # from and to when it last went back
        group = None if eager else NeverWakes()
        queue = QoSProfile(
            depth=max(BEST_EFFORT.depth, 2 * senders), reliability=BEST_EFFORT.reliability
        )
        self._subscription = node.create_subscription(
            kind, topic, self._receive, queue, callback_group=group
        )

    def drain(self) -> None:
        """Handle the queued messages, oldest first. One with no stamp gets its time of arrival."""
        latest = math.inf if self._real_time else self._latest_stamp()
        for message, arrival in queued(self._subscription):
            stamp = message.header.stamp if hasattr(message, 'header') else None
            if stamp and self._real_time and not seconds(stamp):
                stamp.sec, stamp.nanosec = divmod(arrival, 10**9)
            if not stamp or seconds(stamp) <= latest:
                self._receive(message)

    def _latest_stamp(self) -> float:
        """Return the stamp beyond which a message is from before a reset of the simulation."""
        before, self._now = self._now, self._node.get_clock().now().nanoseconds / 1e9
        if self._now < before - 2 * IN_FLIGHT:
            self._rewound = before, self._now
        start, end = self._rewound
        return (start + end) / 2 if 0 <= self._now - end < IN_FLIGHT else math.inf

    def _receive(self, message: Any) -> None:
        try:
            self._take(message)
        except InputError as error:
            self.skipped += 1
            self._cause, self._skipped_at = str(error), time.monotonic()

    @property
    def complaint(self) -> str:
        """Why a message was skipped, if one was just now."""
        recent = time.monotonic() - self._skipped_at < RECENT
        return f'skipped a message on {self.topic}: {self._cause}' if recent else ''

    def why_silent(self) -> str:
        """Say why nothing usable is coming in."""
        if self.complaint:
            return self.complaint
        offered = {info.topic_type for info in self._node.get_publishers_info_by_topic(self.topic)}
        if not offered:
            return f'nothing publishes {self.topic}'
        if type_name(self._kind) not in offered:
            return f'{self.topic} carries {min(offered)}, not {type_name(self._kind)}'
        return f'{self.topic} is silent'
