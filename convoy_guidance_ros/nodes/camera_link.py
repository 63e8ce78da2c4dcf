"""The part of `guidance_node` that hears the camera, and tells it whom to watch."""

from geometry_msgs.msg import PointStamped
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import look_at
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.shell import Shell


class CameraLink:
    """Call `speak` after each step."""

    def __init__(self, node: Shell[GuidanceSettings], core: Guidance, frames: Frames) -> None:
        self._node, self._core, self._frames = node, core, frames
        self._sent = core.last.reference.filming
        self._cues = node.advertise(JointState, look_at.CUE_TOPIC)
        if core.nose:
            self._look_at = node.listen(PointStamped, look_at.LOOK_AT_TOPIC, self._take_point)

    def _take_point(self, message: PointStamped) -> None:
        assert self._core.nose
        point = look_at.read_point(message, self._frames.transform_from(message.header.frame_id))
        self._core.nose.take_point(point, seconds(message.header.stamp), self._node.now())

    def speak(self, now: float) -> None:
        """Publish the cue of each new plan."""
        filming = self._core.last.reference.filming
        if filming is not self._sent and (filming.cue.subjects or filming != self._sent):
            self._sent = filming
            self._cues.publish(look_at.cue_message(filming.cue, now, self._node.settings.frame_id))

    @property
    def has_camera(self) -> bool:
        """Whether any camera listens."""
        return self._cues.get_subscription_count() > 0

    def problem(self, now: float) -> str:
        """Return what is wrong, or ''."""
        if self._core.nose and not self._core.nose.has_point(now):
            return f'the nose has nothing to face, as {self._look_at.why_silent()}'
        return ''
