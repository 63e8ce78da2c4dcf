"""Steps towards the ellipse of least mean range that holds the targets and can be flown.

Linearised about the present ellipse, each step is a small quadratic programme.
"""

import numpy as np
from scipy.optimize import nnls

from convoy_guidance_ros.core.ellipse import Ellipse, Harmonics
from convoy_guidance_ros.core.fits.clearance import INSCRIBED, PHASES, SIDES, InscribedPolygon
from convoy_guidance_ros.core.fits.lap_cost import Lap
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.vehicle import speed_schedule

STRIDE = 0.5  # of the mean semi-axis: how far one descent may go before it must relinearise
NUDGE = 1e-6  # of the mean semi-axis: the step over which the cost's slope is taken

# What each of the five unknowns adds to the harmonics.
BASIS = np.array([[1, 0, 0], [1j, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 1j]])


class SolverError(ArithmeticError):
    """The programme was not solved."""


class QuadraticProgramme:
    """Clearances and bends, linearised about one ellipse with a >= b.

    The unknown is the change in its harmonics, in its own frame: five real numbers, whose norm is
    the RMS distance that the rim moves. Each constraint is a column of slopes and a need:
    slopes . change >= need.
    """

    def __init__(
        self, ellipse: Ellipse, points: np.ndarray, clearances: np.ndarray, lap: Lap
    ) -> None:
        self._lap, self._axis = lap, unit(ellipse.tilt)
        self._mean, self._skew = (ellipse.a + ellipse.b) / 2, (ellipse.a - ellipse.b) / 2
        self._points = ellipse.to_local(points)

        rim = InscribedPolygon(ellipse)
        # The polygon's margin is taken twice, so that a slightly turned polygon still holds.
        self._outside = rim.extents(points) + clearances[:, None] - INSCRIBED * rim.reach
        (nx, ny), cos, sin = rim.normals, PHASES.real, PHASES.imag
        sides = [nx, ny, nx * cos + ny * sin, nx * cos - ny * sin, nx * sin + ny * cos]
        bends, self._too_tight = self._bends(ellipse)
        self._slopes = np.hstack([sides, bends])

    def _bends(self, ellipse: Ellipse) -> tuple[np.ndarray, np.ndarray]:
        """Return the slopes and needs of the radius at each normal n, scaled to unit slope.

        The radius is (ab)^2 / h^3, with ab = m^2 - |s|^2 and h^2 = |m n + s conj(n)|^2.
        """
        mean, skew, double = self._mean, self._skew, speed_schedule.NORMALS**2
        of_product = 4 / (ellipse.a * ellipse.b)
        of_reach = 3 / (mean * mean + skew * skew + 2 * mean * skew * double.real)
        slopes = np.zeros((5, len(double)))  # of the radius's logarithm
        slopes[2] = of_product * mean - of_reach * (mean + skew * double.real)
        slopes[3] = -of_product * skew - of_reach * (skew + mean * double.real)
        slopes[4] = -of_reach * mean * double.imag
        needs = self._lap.least_radii(self._axis) / speed_schedule.radii(ellipse) - 1
        size = np.linalg.norm(slopes, axis=0)
        return slopes / size, needs / size

    def least_change(self, held: np.ndarray) -> Harmonics:
        """Return the smallest change that clears the points of an (n,) mask.

        It makes no bend tighter than can be flown, but leaves one that is so already.
        """
        sides = self._outside[held].max(axis=0) if held.any() else np.full(SIDES, -self._mean)
        return self._nearest(np.zeros(5), np.append(sides, np.minimum(self._too_tight, 0)))

    def descent(self, slack: float = 0.0) -> Harmonics:
        """Return a change that cuts the cost, can be flown, and clears all by `slack` m more.

        At the best ellipse it is zero.
        """
        shape = np.array([0, self._mean, self._skew])
        shapes = np.vstack([shape, shape + NUDGE * self._mean * BASIS])
        costs = self._lap.costs(shapes, self._points, self._axis)
        downhill = STRIDE * (costs[0] - costs[1:]) / NUDGE
        return self._nearest(
            downhill, np.append(self._outside.max(axis=0) + slack, self._too_tight)
        )

    def _nearest(self, wish: np.ndarray, needs: np.ndarray) -> Harmonics:
        """Return the change nearest to `wish` that meets the needs, in the world's frame."""
        needs = needs - wish @ self._slopes
        if (worst := needs.max()) > 0:
            scale = max(worst, 1e-3 * self._mean)  # The dual is well conditioned near size 1.
            wish = wish + scale * least_distance(self._slopes, needs / scale)
        return wish @ BASIS * [self._axis, 1, self._axis**2]


def least_distance(slopes: np.ndarray, needs: np.ndarray) -> np.ndarray:
    """Return the shortest x with x @ slopes >= needs, by Lawson and Hanson's dual."""
    system, target = np.vstack([slopes, needs]), np.eye(len(slopes) + 1)[-1]
    try:
        residual = target - system @ nnls(system, target)[0]
    except (RuntimeError, ValueError) as error:  # Out of iterations, or a singular system.
        raise SolverError(str(error)) from error
    if not residual[-1] > 1e-9:
        raise SolverError('the constraints look incompatible')
    return -residual[:-1] / residual[-1]


def settle(start: Ellipse, points: np.ndarray, clearances: np.ndarray, lap: Lap) -> Ellipse:
    """Descend from `start` to the best ellipse round (n,) points."""
    shape = start.harmonics()
    for count in range(100):
        change = QuadraticProgramme(
            Ellipse.from_harmonics(shape), points, clearances, lap
        ).descent()
        shape = shape + change * min(0.5, 10 / (count + 1))
        if np.abs(change).max() < 1e-4 * shape[1].real:
            break
    return Ellipse.from_harmonics(shape)
