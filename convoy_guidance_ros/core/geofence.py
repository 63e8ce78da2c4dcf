"""A convex polygon that the agent must not be led out of."""

import math
from collections.abc import Sequence

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.planar import dot, is_bounded


class Geofence:
    """Corners as x, y, x, y, ... in either order round. With none, everywhere is inside.

    It must be convex. `airspace` takes any other shape.
    """

    def __init__(self, coordinates: Sequence[float]) -> None:
        self._edges: list[tuple[complex, float]] = []  # outward normal, and offset along it
        if not coordinates:
            return
        if len(coordinates) % 2 or len(coordinates) < 6 or not all(map(is_bounded, coordinates)):
            raise InputError("parameter 'geofence' needs the x and y of three corners or more")
        corners = list(map(complex, coordinates[::2], coordinates[1::2]))
        middle = sum(corners) / len(corners)
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            if start == end:  # A closed ring repeats its first corner.
                continue
            normal = 1j * (end - start) / abs(end - start)
            if dot(middle - start, normal) > 0:
                normal = -normal
            self._edges.append((normal, dot(start, normal)))
        if not 1e-6 < self.room(middle) < math.inf or min(map(self.room, corners)) < -1e-6:
            raise InputError("parameter 'geofence' must be a convex polygon, corners in order")

    def room(self, position: complex) -> float:
        """Return the metres from a position to the fence, negative outside."""
        gaps = (offset - dot(position, normal) for normal, offset in self._edges)
        return min(gaps, default=math.inf)

    def rooms(self, positions: np.ndarray) -> np.ndarray:
        """Return `room` for each of an array of positions."""
        gaps = [offset - (positions * normal.conjugate()).real for normal, offset in self._edges]
        return np.min(gaps, axis=0) if gaps else np.full(positions.shape, math.inf)

    def room_around(self, shape: Shape) -> float:
        """Return the metres from a shape to the fence, negative if any of it is outside."""
        gaps = (offset - shape.extent(normal) for normal, offset in self._edges)
        return min(gaps, default=math.inf)
