"""The `autopilot_fence` and `airspace` topics as plain values, and back. Both are latched."""

from collections.abc import Sequence

import numpy as np
from geometry_msgs.msg import Point
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import ColorRGBA, Float64MultiArray, MultiArrayDimension
from visualization_msgs.msg import Marker

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.style import ALARM

FENCE_TOPIC, OUTLINE_TOPIC = 'autopilot_fence', 'airspace'
ZONES_TOPIC = 'airspace/zones'
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
COLUMNS = ('command', 'param1', 'latitude', 'longitude')


def fence_message(items: Sequence[Sequence[float]]) -> Float64MultiArray:
    """Return the message: a row of COLUMNS for each of MAVLink's fence items."""
    message = Float64MultiArray(data=[float(value) for item in items for value in item])
    message.layout.dim = [
        MultiArrayDimension(label='item', size=len(items), stride=len(message.data)),
        MultiArrayDimension(label=', '.join(COLUMNS), size=len(COLUMNS), stride=len(COLUMNS)),
    ]
    return message


def read_fence(message: Float64MultiArray) -> list[list[float]]:
    """Return the rows, or raise InputError."""
    if len(message.data) % len(COLUMNS):
        raise InputError(f'each item of a fence needs {", ".join(COLUMNS)}')
    return np.reshape(message.data, (-1, len(COLUMNS))).tolist()


def outline_message(edges: np.ndarray, width: float, frame_id: str) -> Marker:
    """Return the marker for (n, 2) complex ends of edges."""
    marker = Marker(ns=OUTLINE_TOPIC, type=Marker.LINE_LIST)
    marker.header.frame_id, marker.scale.x = frame_id, width
    marker.color = ColorRGBA(r=ALARM[0], g=ALARM[1], b=ALARM[2], a=1.0)
    marker.points = [Point(x=end.real, y=end.imag) for end in edges.ravel().tolist()]
    marker.action = Marker.ADD if marker.points else Marker.DELETE
    return marker
