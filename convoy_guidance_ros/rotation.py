"""Quaternions, by tf_transformations or, where that is absent, the library that it wraps."""

import math
from typing import Any

import numpy as np

from convoy_guidance_ros.core.errors import InputError

try:
    from tf_transformations import quaternion_matrix
except ImportError:
    from transforms3d.quaternions import quat2mat

    def quaternion_matrix(xyzw: list[float]) -> np.ndarray:
        """Return the rotation's matrix."""
        return quat2mat([xyzw[3], *xyzw[:3]])


def rotation_of(quaternion: Any) -> np.ndarray:
    """Return the (3, 3) matrix of a quaternion of any length but zero."""
    parts = [quaternion.x, quaternion.y, quaternion.z, quaternion.w]
    length = math.hypot(*parts)
    if not 1e-6 < length < math.inf:  # The libraries would take zero for a heading of 0.
        raise InputError('the orientation quaternion is zero or not finite')
    return quaternion_matrix([part / length for part in parts])[:3, :3]


def heading_of(rotation: np.ndarray) -> float:
    """Return the direction of a body's x axis, seen from above, rad."""
    return math.atan2(rotation[1, 0], rotation[0, 0])
