"""The paper's ellipse: a regression line, a box about it, and the ellipse through its corners.

A. V. Borkar, V. S. Borkar and A. Sinha, "Vector Field Guidance for Convoy Monitoring Using
Elliptical Orbits", section II. docs/method.md lists where this departs from the paper.
"""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import unit, wrap
from convoy_guidance_ros.core.targets import Targets

RESOLUTION = 1e-6  # m: smaller offsets are rounding error at UTM-sized coordinates
REGRESSIONS = 8  # a step; one alone trails far behind the axis of a nearly round convoy


class Box(NamedTuple):
    """The rectangle that bounds the targets."""

    centre: complex  # m
    length: float  # m, along `tilt`: l1
    width: float  # m: l2
    tilt: float  # rad

    def outline(self) -> np.ndarray:
        """Return the (5,) corners; the last closes the loop."""
        corners = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j]) / 2
        local = corners.real * self.length + 1j * corners.imag * self.width
        return self.centre + local * unit(self.tilt)


def project(positions: np.ndarray, tilt: float) -> Box:
    """Algorithm 2: bound (n,) positions about the line at `tilt` through their centroid."""
    centroid = complex(positions.sum()) / len(positions)
    local = (positions - centroid) * unit(-tilt)
    rear, front = float(local.real.min()), float(local.real.max())
    centre = centroid + (rear + front) / 2 * unit(tilt)
    # The tilt points at the leader. A leader on the centroid leaves it as it was.
    if local[-1].real < -RESOLUTION:
        tilt += math.pi
    return Box(centre, front - rear, 2 * float(np.abs(local.imag).max()), wrap(tilt))


def regress(positions: np.ndarray, tilt: float, repeats: int) -> float:
    """Algorithm 1: turn `tilt` onto the regression line fitted in the frame that it defines."""
    offsets = positions - positions.sum() / len(positions)
    total = float(np.vdot(offsets, offsets).real)  # sum of x^2 + y^2
    squares = complex(offsets @ offsets)  # sum of x^2 - y^2 + 2ixy
    noise = len(positions) * RESOLUTION**2
    if total <= noise:  # One spot has no direction.
        return tilt
    for _ in range(repeats):
        local = squares * unit(-2 * tilt)
        sum_xy, sum_xx = local.imag / 2, (total + local.real) / 2
        across = sum_xx <= 1e-12 * total  # The line is square to this frame: the slope is 0 / 0.
        tilt += math.pi / 2 if across else math.atan(sum_xy / sum_xx)
    return tilt


def bounding_box(positions: np.ndarray, previous: Box | None) -> Box:
    """Algorithm 1: bound (n,) positions, starting from the previous step's tilt."""
    if previous is None:
        previous = project(positions, regress(positions, 0.0, 1))
        if previous.length < previous.width:
            previous = project(positions, previous.tilt + math.pi / 2)
    return project(positions, regress(positions, previous.tilt, REGRESSIONS))


def circumscribe(box: Box, standoff: float, radius: float) -> Ellipse:
    """The sizing rule: clear the box by `standoff`, and bend no tighter than `radius`."""
    a = max((box.length + 2 * standoff) / math.sqrt(2), radius)
    b = max((box.width + 2 * standoff) / math.sqrt(2), math.sqrt(a * radius))
    a = max(a, math.sqrt(b * radius))  # When b > a, the tightest radius is a^2 / b.
    return Ellipse(box.centre.real, box.centre.imag, a, b, box.tilt)


class PaperFit:
    """`fit: paper`."""

    def __init__(self) -> None:
        self._box: Box | None = None

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Fit the targets now, and one step ahead for the rates."""
        self._box = bounding_box(targets.positions, self._box)
        ahead = bounding_box(targets.positions + settings.period * targets.velocities, self._box)
        ellipse = circumscribe(self._box, settings.standoff, settings.radius_floor)
        later = circumscribe(ahead, settings.standoff, settings.radius_floor)
        return Orbit(ellipse, (later.harmonics() - ellipse.harmonics()) / settings.period)
