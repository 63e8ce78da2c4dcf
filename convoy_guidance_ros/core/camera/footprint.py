"""The ground that a camera sees: within its field of view, and within its useful range."""

import math

import numpy as np

from convoy_guidance_ros.core.camera.gimbal import Placement
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings

RIM = np.exp(2j * np.pi * np.arange(90) / 90)


def _edges(settings: CameraSettings) -> np.ndarray:
    """Return (4, 3): the inward normal of each side of the field of view."""
    across, high = (math.tan(angle / 2) for angle in settings.field_of_view)
    return np.array([[across, 1, 0], [across, -1, 0], [high, 0, 1], [high, 0, -1]])


def sees(camera: Placement, points: np.ndarray, settings: CameraSettings) -> np.ndarray:
    """Return (n,): whether each point of level ground is in the picture. NaN is not."""
    sight = camera.sight(points)
    near = np.linalg.norm(sight, axis=0) <= (settings.camera_range or 0.0)
    return near & (_edges(settings) @ sight >= 0).all(axis=0)


def footprint(camera: Placement, settings: CameraSettings) -> np.ndarray:
    """Return the corners of the ground that it sees, in order round. There may be none."""
    reach = (settings.camera_range or 0.0) ** 2 - camera.height**2
    corners = camera.position + math.sqrt(reach) * RIM if reach > 0 else RIM[:0]
    for normal in _edges(settings):  # Sutherland and Hodgman's clipping
        depths = (normal @ camera.sight(corners)).tolist()
        kept = []
        for index, depth in enumerate(depths):
            if (depth >= 0) != (depths[index - 1] >= 0):
                share = depth / (depth - depths[index - 1])
                kept.append(corners[index] + share * (corners[index - 1] - corners[index]))
            if depth >= 0:
                kept.append(corners[index])
        corners = np.array(kept, complex)
    return corners
