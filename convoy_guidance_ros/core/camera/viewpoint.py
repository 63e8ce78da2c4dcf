"""Chooses the orbit's radius and height from which the convoy makes the best picture."""

import numpy as np

from convoy_guidance_ros.core.camera import optics
from convoy_guidance_ros.core.parameters.framing_settings import FramingSettings
from convoy_guidance_ros.core.rim import compass

AROUND = compass(24)
RADII, FARTHEST = 32, 12  # how many are tried, up to so many times the convoy's radius
SPARE = 1.08  # of the width, for the vehicles' size, and for a convoy that stretches
TOLERATED = 0.25  # more than the least share of the pictures that any viewpoint misses
ENOUGH = 0.9  # of the best detail: the rest would take a far wider orbit


def outline(points: np.ndarray) -> np.ndarray:
    """Return the outermost points, from the middle of them all."""
    outer = points[np.unique((points * AROUND[:, None]).real.argmax(axis=1))]
    return outer - middle(points)


def middle(points: np.ndarray) -> complex:
    """Return the centre of the points' bounding box."""
    x, y = points.real, points.imag
    return complex(x.min() + x.max(), y.min() + y.max()) / 2


def radii_to_try(points: np.ndarray, least: float) -> np.ndarray:
    """Return increasing radii round an `outline`, m."""
    least = max(least, 1.0)
    return np.geomspace(least, FARTHEST * max(np.abs(points).max(), least), RADII)


def seen_from(
    points: np.ndarray, radii: np.ndarray, heights: np.ndarray, aspect: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return (radius, height, way) the width that holds an `outline`, and (..., n) m to each."""
    flat, up = np.broadcast_arrays(
        points - radii[:, None, None, None] * AROUND[:, None], -heights[:, None, None]
    )
    return SPARE * optics.least_width(flat, up, aspect), np.hypot(np.abs(flat), up)


def best_viewpoint(
    points: np.ndarray, least: float, heights: np.ndarray, lens: FramingSettings
) -> tuple[float, float]:
    """Return a radius from `least` up, and one of `heights`, which are in order of preference.

    It is the first that shows nearly the most, from all round, with nearly the best detail.
    """
    radii = radii_to_try(points, least)
    needed, ranges = seen_from(points, radii, heights, lens.aspect)
    narrowest, widest = optics.zoom_limits(ranges, lens)
    width = np.maximum(needed, narrowest)
    # Where they do not all fit, those in range take turns.
    shown = np.where(width <= widest.min(axis=-1), 1.0, (widest >= narrowest).mean(axis=-1) / 2)
    missed = 1 - shown.mean(axis=-1)
    most = missed <= missed.min() * (1 + TOLERATED)
    width = np.minimum(width, np.tan(lens.zoom_range[1] / 2))
    detail = most / (width * (ranges.max(axis=-1) + 1e-9)).max(axis=-1)
    height, radius = np.argwhere(ENOUGH * detail.max() <= detail.T)[0]
    return float(radii[radius]), float(heights[height])
