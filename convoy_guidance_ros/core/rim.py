"""The path round a convex shape, its *rim*: the harmonics, and samples of it."""

import functools
import math
from typing import NamedTuple

import numpy as np

# Complex numbers of which the rim is a linear function, so that they can be subtracted, filtered
# and extrapolated. They start with the centre, the mean radius and the skew, which is the part
# that repeats twice a turn. Any that follow repeat three times, four times and so on.
Harmonics = np.ndarray

SAMPLES = 96  # round a rim


@functools.cache
def compass(count: int = SAMPLES) -> np.ndarray:
    """Return (count,) evenly spaced unit vectors, counter-clockwise from x."""
    vectors = np.exp(1j * np.linspace(0, math.tau, count, endpoint=False))
    vectors.flags.writeable = False
    return vectors


def following(samples: np.ndarray) -> np.ndarray:
    """Return the next of each sample round the rim, which is the last axis."""
    return np.concatenate([samples[..., 1:], samples[..., :1]], axis=-1)


def turned(harmonics: Harmonics, turn: float) -> Harmonics:
    """Return the harmonics of the shape turned about the origin."""
    return harmonics * np.exp(1j * turn * np.array([1, 0, *range(2, len(harmonics))]))


class RimPoint(NamedTuple):
    """The point of a shape that is nearest to a position."""

    distance: float  # m from it to the position, negative inside
    normal: complex  # outward, of unit length
    phase: complex  # the unit vector at which the harmonics give this point


class Rim(NamedTuple):
    """Samples of a shape, counter-clockwise along the last axis."""

    points: np.ndarray  # complex, m
    normals: np.ndarray  # outward unit vectors
    radii: np.ndarray  # m, of curvature
