"""The part of `guidance_node` that keeps a multicopter's nose on `look_at`."""

from geometry_msgs.msg import PointStamped

from convoy_guidance_ros.core.camera.nose_pointing import Nose
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.safety.failsafe import HANDS_OFF, State
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.look_at import LOOK_AT_TOPIC, read_point
from convoy_guidance_ros.nodes.shell import Shell


class NoseInput:
    """Wraps `core.camera.Nose`."""

    def __init__(self, node: Shell[GuidanceSettings], frames: Frames) -> None:
        self._node, self._frames = node, frames
        self._nose = Nose(node.settings.max_latency)
        self._input = node.listen(PointStamped, LOOK_AT_TOPIC, self._take_point)

    def _take_point(self, message: PointStamped) -> None:
        point = read_point(message, self._frames.transform_from(message.header.frame_id))
        self._nose.take_point(point, seconds(message.header.stamp), self._node.now())

    def slip(self, pose: Pose) -> float:
        """Take the reported pose, and return the angle from the nose to the course, rad."""
        travelling = self._nose.travelling(pose, self._node.now(), self._node.settings)
        return travelling.heading - pose.heading

    def take_state(self, state: State) -> None:
        """Take guidance's state after a step."""
        if state in HANDS_OFF:
            self._nose.let_go()

    def yaw_rate(self, command: Command, now: float) -> float:
        """Return the yaw rate to send with a command, rad/s."""
        return self._nose.yaw_rate(command, now, self._node.settings)

    @property
    def problem(self) -> str:
        """Why the nose is not on the point, if there is none."""
        has_point = self._nose.has_point(self._node.now())
        return '' if has_point else f'the nose has nothing to face, as {self._input.why_silent()}'
