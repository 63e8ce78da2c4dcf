"""The ground that a camera sees: within its field of view, and within its useful range."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.camera.gimbal import Pose3D
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.rim import compass

CIRCLE = compass(90)


class Slope(NamedTuple):
    """The ground as a plane."""

    point: complex = 0j  # m
    rise: float = 0.0  # m above `ground_height` there
    gradient: complex = 0j

    def at(self, points: np.ndarray) -> np.ndarray:
        """Return the metres above `ground_height`."""
        return self.rise + ((points - self.point) * self.gradient.conjugate()).real


LEVEL = Slope()


def _edges(hfov: float, aspect: float) -> np.ndarray:
    """Return (4, 3): the inward normal of each side of the field of view."""
    across, high = math.tan(hfov / 2), aspect * math.tan(hfov / 2)
    return np.array([[across, 1, 0], [across, -1, 0], [high, 0, 1], [high, 0, -1]])


def sees(
    camera: Pose3D, points: np.ndarray, settings: CameraSettings, rise: float | np.ndarray = 0.0
) -> np.ndarray:
    """Return (n,): whether each point is in the picture, at the widest zoom. NaN is not."""
    sight = camera.sight(points, rise)
    near = np.linalg.norm(sight, axis=0) <= (settings.camera_range or 0.0)
    return near & (_edges(settings.field_of_view[0], settings.aspect) @ sight >= 0).all(axis=0)


def footprint(
    camera: Pose3D, settings: CameraSettings, ground: Slope = LEVEL, hfov: float = 0.0
) -> np.ndarray:
    """Return the corners of the ground that it sees, in order round. There may be none."""
    corners = _in_range(camera, settings.camera_range or 0.0, ground)
    # Sutherland and Hodgman's clipping
    for normal in _edges(hfov or settings.field_of_view[0], settings.aspect):
        depths = (normal @ camera.sight(corners, ground.at(corners))).tolist()
        kept = []
        for index, depth in enumerate(depths):
            if (depth >= 0) != (depths[index - 1] >= 0):
                share = depth / (depth - depths[index - 1])
                kept.append(corners[index] + share * (corners[index - 1] - corners[index]))
            if depth >= 0:
                kept.append(corners[index])
        corners = np.array(kept, complex)
    return corners


def _in_range(camera: Pose3D, reach: float, ground: Slope) -> np.ndarray:
    """Return the circle in which the sphere of `reach` cuts the ground, seen from above."""
    grade, uphill = cmath.polar(ground.gradient)
    cosine = 1 / math.hypot(1, grade)
    distance = (camera.height - float(ground.at(np.array(camera.position)))) * cosine
    if reach <= abs(distance):
        return CIRCLE[:0]
    radius, foot = math.sqrt(reach**2 - distance**2), distance * grade * cosine
    foreshortened = cosine * CIRCLE.real + 1j * CIRCLE.imag
    return camera.position + unit(uphill) * (foot + radius * foreshortened)
