"""The `look_at` topic as the core's values, and back."""

from geometry_msgs.msg import Point, PointStamped

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import check_position, is_bounded
from convoy_guidance_ros.nodes.frames import Transform
from convoy_guidance_ros.nodes.messages import stamped

LOOK_AT_TOPIC = 'look_at'
FOOTPRINT_TOPIC = 'camera_footprint'


def point_message(point: complex, height: float, time: float, frame_id: str) -> PointStamped:
    """Return the message."""
    return stamped(PointStamped(point=Point(x=point.real, y=point.imag, z=height)), time, frame_id)


def read_point(message: PointStamped, transform: Transform) -> complex:
    """Return the point in the working frame, seen from above."""
    point = message.point
    check_position(complex(point.x, point.y))
    if not is_bounded(point.z):
        raise InputError('the height of the point to look at is not finite')
    return transform.point([point.x, point.y, point.z])
