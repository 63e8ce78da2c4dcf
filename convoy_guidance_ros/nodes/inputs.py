"""A subscription that counts the messages it had to skip, and can say why it has none."""

import math
import time
from collections.abc import Callable
from typing import Any

from rclpy.node import Node, SubscriptionEventCallbacks
from rclpy.qos import QoSProfile, ReliabilityPolicy

from convoy_guidance_ros.core.errors import InputError

BEST_EFFORT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)
RECENT = 5.0  # s of real time for which a skipped message is still news


def type_name(kind: type) -> str:
    """Return a message class's name as ROS spells it, such as nav_msgs/msg/Odometry."""
    return f'{kind.__module__.split(".")[0]}/msg/{kind.__name__}'


class Input:
    """One topic that a node reads."""

    def __init__(self, node: Node, kind: type, topic: str, take: Callable[[Any], None]) -> None:
        self.topic = node.resolve_topic_name(topic)
        self.skipped = 0
        self._node, self._kind, self._name, self._take = node, kind, topic, take
        self._cause, self._skipped_at = '', -math.inf
        # Best effort matches every publisher, so the default QoS events would only cost CPU.
        events = SubscriptionEventCallbacks(use_default_callbacks=False)
        node.create_subscription(kind, topic, self._receive, BEST_EFFORT, event_callbacks=events)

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
