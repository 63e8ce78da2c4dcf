"""Brings poses from other frames into the one that guidance works in."""

import math
from typing import Any, NamedTuple

import numpy as np
from rclpy.node import Node
from rclpy.time import Time

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.rotation import rotation_of

LEAD = 1.0  # s that a transform may be dated ahead, as localisers do


class Transform(NamedTuple):
    """From some frame into the working frame."""

    rotation: np.ndarray  # (3, 3)
    translation: complex  # m, seen from above

    def vector(self, xyz: Any) -> complex:
        """Turn a vector, and return it as seen from above."""
        x, y, _ = (self.rotation @ xyz).tolist()
        return complex(x, y)

    def turned(self, level: Any) -> Any:
        """Turn a level vector that is given as a complex number, or an array of them."""
        return level.real * self.vector([1, 0, 0]) + level.imag * self.vector([0, 1, 0])

    def point(self, xyz: Any) -> complex:
        """Move a point, and return it as seen from above."""
        return self.vector(xyz) + self.translation


IDENTITY = Transform(np.eye(3), 0j)


class Frames:
    """Looks transforms up in tf2, which it starts only when a foreign frame first turns up."""

    def __init__(self, node: Node, frame_id: str) -> None:
        self._node, self._frame = node, frame_id.lstrip('/')
        self._listener: Any = None
        self._now = self._jumped_from = -math.inf  # s on the node's clock

    def transform_from(self, frame_id: str) -> Transform:
        """Return the newest transform, or raise InputError. An unnamed frame is taken as ours."""
        source = frame_id.lstrip('/')
        if source in ('', self._frame):
            return IDENTITY
        missing = f"no transform from frame '{source}' to frame '{self._frame}'"
        try:
            import tf2_ros
        except ImportError:
            raise InputError(f'{missing}, as tf2_ros is not installed') from None
        if self._listener is None:
            self._listener = tf2_ros.TransformListener(tf2_ros.Buffer(), self._node)
        now = seconds(self._node.get_clock().now().to_msg())
        if now < self._now:
            self._jumped_from = self._now
        self._now = now
        try:
            # The newest, because the sender's stamp may be from another clock than tf's.
            newest = self._listener.buffer.lookup_transform(self._frame, source, Time())
        except tf2_ros.TransformException:
            raise InputError(missing) from None
        if now + LEAD < seconds(newest.header.stamp) <= self._jumped_from + LEAD:
            # It is from before the clock went back, and would have all newer refused as too old.
            self._listener.buffer.clear()
            raise InputError(f'{missing} since the clock went back')
        found = newest.transform
        shift = complex(found.translation.x, found.translation.y)
        return Transform(rotation_of(found.rotation), shift)
