"""A subscription that counts the messages it had to skip, and can say why it has none."""

import math
import time
from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.timing import seconds

BEST_EFFORT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
RECENT = 5.0  # s of real time for which a skipped message is still news


def type_name(kind: type) -> str:
    """Return a message class's name as ROS spells it, such as nav_msgs/msg/Odometry."""
    return f'{kind.__module__.split(".")[0]}/msg/{kind.__name__}'


class NeverWakes(ReentrantCallbackGroup):
    """Keeps a subscription, or a publisher's QoS events, out of the executor's wait."""

    def can_execute(self, entity: Any) -> bool:
        return False


class Input:
    """One topic that a node reads. Unless it is `eager`, its messages queue until `drain`.

    Waking rclpy's executor costs far more than handling a message, and a node that works in steps
    gains nothing by hearing of one early.
    """

    def __init__(
        self, node: Node, kind: type, topic: str, take: Callable[[Any], None], eager: bool = False
    ) -> None:
        self.topic = node.resolve_topic_name(topic)
        self.skipped = 0
        self._node, self._kind, self._take = node, kind, take
        self._cause, self._skipped_at = '', -math.inf
        self._real_time = not node.get_parameter('use_sim_time').value
        group = None if eager else NeverWakes()
        self._subscription = node.create_subscription(
            kind, topic, self._receive, BEST_EFFORT, callback_group=group
        )

    def drain(self) -> None:
        """Handle the queued messages, oldest first. One with no stamp gets its time of arrival."""
        for _ in range(BEST_EFFORT.depth):
            with self._subscription.handle:
                taken = self._subscription.handle.take_message(self._kind, False)
            if taken is None:
                return
            message, info = taken
            stamp = message.header.stamp if hasattr(message, 'header') else None
            if stamp and self._real_time and not seconds(stamp):
                stamp.sec, stamp.nanosec = divmod(info['received_timestamp'], 10**9)
            self._receive(message)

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
