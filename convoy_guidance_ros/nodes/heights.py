"""The `reported_heights` and `target_heights` topics as the core's values, and back."""

from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.nodes.messages import named_message

REPORTED_TOPIC = 'reported_heights'  # encirclement's: as the targets say
HEIGHTS_TOPIC = 'target_heights'  # guidance's: as z in `odom`


def heights_message(heights: TargetHeights, time: float, frame_id: str) -> JointState:
    """Return the message."""
    return named_message(heights.named(), time, frame_id)


def read_heights(message: JointState) -> TargetHeights:
    """Return the heights, or raise InputError."""
    return TargetHeights.from_named(message.name, message.position)
