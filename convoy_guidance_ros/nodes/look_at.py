"""The camera's topics as the core's values, and back."""

import numpy as np
from geometry_msgs.msg import Point, PointStamped, PolygonStamped
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.camera.framing import Subjects
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import check_position, is_bounded
from convoy_guidance_ros.nodes.frames import Transform
from convoy_guidance_ros.nodes.messages import named_message, stamped

LOOK_AT_TOPIC = 'look_at'
FOOTPRINT_TOPIC = 'camera_footprint'
SUBJECTS_TOPIC = 'camera_subjects'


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


def read_footprint(message: PolygonStamped, transform: Transform) -> np.ndarray:
    """Return the (n,) corners in the working frame, seen from above."""
    corners = [transform.point([at.x, at.y, at.z]) for at in message.polygon.points]
    for corner in corners:
        check_position(corner)
    return np.array(corners, complex)


def subjects_message(subjects: Subjects, time: float) -> JointState:
    """Return the message: by each target's index, 1 if it is in sight and 0 if not."""
    return named_message({str(index): float(each) for index, each in subjects.items()}, time, '')


def read_subjects(message: JointState) -> Subjects:
    """Return the subjects, or raise InputError."""
    if len(message.name) != len(message.position) or not all(map(str.isdecimal, message.name)):
        raise InputError("subjects need each target's index as a name, and a position for each")
    return dict(zip(map(int, message.name), map(bool, message.position), strict=True))
