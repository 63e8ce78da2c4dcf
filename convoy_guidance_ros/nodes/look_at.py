"""The camera's topics as the core's values, and back."""

import math

import numpy as np
from geometry_msgs.msg import Point, PointStamped, PolygonStamped
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.camera.framing import Cue
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import check_position, is_bounded
from convoy_guidance_ros.nodes.frames import Transform
from convoy_guidance_ros.nodes.messages import named_message, stamped

LOOK_AT_TOPIC = 'look_at'
FOOTPRINT_TOPIC = 'camera_footprint'
CUE_TOPIC = 'camera_cue'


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


def cue_message(cue: Cue, time: float, frame_id: str) -> JointState:
    """Return the message: by each target's index, 1 if it is in sight and 0 if not."""
    named = {str(index): float(each) for index, each in cue.subjects.items()}
    named |= {'binding': 1.0} if cue.binding else {}
    named |= {} if cue.place is None else {'x': cue.place.real, 'y': cue.place.imag, 'z': cue.z}
    return named_message(named, time, frame_id)


def read_cue(message: JointState) -> Cue:
    """Return the cue, or raise InputError. A place is taken to be in the working frame."""
    if len(message.name) != len(message.position):
        raise InputError('a cue needs one position for each name')
    named, place = dict(zip(message.name, message.position, strict=True)), None
    if 'x' in named:
        check_position(place := complex(named['x'], named.get('y', math.nan)))
    subjects = {int(name): bool(value) for name, value in named.items() if name.isdecimal()}
    return Cue(subjects, 'binding' in named, place, named.get('z', math.nan))
