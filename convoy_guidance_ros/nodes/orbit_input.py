"""Receives the orbit: whole if its sender gives it so, and else as the ellipse that holds it."""

import math
from collections.abc import Callable

from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.orbit.named_values import WHOLE
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.shell import Shell

PATIENCE = 0.7  # of the timeout: for how long a whole orbit outranks later ellipses


class OrbitInput:
    """Calls `take` with each orbit, in the working frame, and its stamp."""

    def __init__(
        self, node: Shell, frames: Frames, timeout: float, take: Callable[[Orbit, float], None]
    ) -> None:
        self._frames, self._timeout, self._take = frames, timeout, take
        self._whole_stamp = -math.inf
        topic = node.below('encirclement_namespace', 'ellipse')
        node.listen(JointState, node.resolve_topic_name(topic) + WHOLE, self._take_whole)  # First.
        self.ellipse = node.listen(JointState, topic, self._take_ellipse)

    def _pass_on(self, message: JointState) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._take(messages.read_orbit(message, transform), seconds(message.header.stamp))

    def _take_whole(self, message: JointState) -> None:
        self._pass_on(message)
        self._whole_stamp = seconds(message.header.stamp)

    def _take_ellipse(self, message: JointState) -> None:
        if abs(seconds(message.header.stamp) - self._whole_stamp) > PATIENCE * self._timeout:
            self._pass_on(message)
