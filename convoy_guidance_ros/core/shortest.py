"""Steps towards the shortest ellipse that encloses some points and bends gently enough.

A convex shape holds a point when it reaches past it in every direction. Checking the sides of a
polygon inscribed in the ellipse makes that a fixed number of inequalities, however many points
there are. Linearised, they leave a small quadratic programme.
"""

import math

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse, Harmonics
from convoy_guidance_ros.core.nnls import Solver, SolverError
from convoy_guidance_ros.core.planar import unit

SIDES = 128
INSCRIBED = math.cos(math.pi / SIDES)  # how far out the polygon's sides lie: 99.97%
STRIDE = 0.5  # of the mean semi-axis: how far one descent may go before it must relinearise

_ANGLES = np.linspace(0, math.tau, SIDES, endpoint=False)
_COS, _SIN = np.cos(_ANGLES), np.sin(_ANGLES)
_SKEW_DIRECTIONS = np.array([_COS[::8], _SIN[::8]])


class Rim:
    """The polygon inscribed in an ellipse, in that ellipse's own frame."""

    def __init__(self, ellipse: Ellipse) -> None:
        self.ellipse = ellipse
        normals = np.array([ellipse.b * _COS, ellipse.a * _SIN])
        self.arc = np.hypot(*normals)  # (SIDES,) m of rim per radian of phase
        self.normals = normals / self.arc  # (2, SIDES)
        self.reach = INSCRIBED * ellipse.a * ellipse.b / self.arc  # (SIDES,) m, centre to side

    def extents(self, points: np.ndarray) -> np.ndarray:
        """Return (n, SIDES): how far each of (n,) points lies along each side's normal."""
        return self.ellipse.to_local(points).view(float).reshape(-1, 2) @ self.normals

    def scale_to_hold(self, extents: np.ndarray, standoff: float, radius: float) -> float:
        """Return the factor on both axes that just meets `standoff` and `radius`."""
        hold = ((extents.max(axis=0, initial=-math.inf) + standoff) / self.reach).max()
        return max(float(hold), radius / self.ellipse.tightest_radius)


class Programme:
    """Standoff and radius, linearised about one ellipse with a >= b.

    The unknown is the change in its harmonics, in its own frame: five real numbers, whose norm is
    the RMS distance that the rim moves.
    """

    def __init__(self, ellipse: Ellipse, standoff: float, radius: float) -> None:
        self._rim = rim = Rim(ellipse)
        # The polygon's margin is taken twice, so that a slightly turned polygon still holds.
        self._room = INSCRIBED * rim.reach - standoff
        self._mean, skew = (ellipse.a + ellipse.b) / 2, (ellipse.a - ellipse.b) / 2

        # b^2 / a >= radius is a floor on the mean that rises with the skew, in any direction.
        root = math.sqrt(radius * radius / 4 + 2 * radius * skew)
        floor, slope = skew + radius / 2 + root, 1 + radius / root
        self._radius_needs = floor - self._mean + slope * skew * (_SKEW_DIRECTIONS[0] - 1)

        # Column j says: gradient (rows 0 to 4) . change >= need (row 5, filled when solving).
        self._system = system = np.zeros((6, SIDES + len(self._radius_needs)))
        nx, ny = system[:2, :SIDES] = rim.normals
        along, across = nx * _COS, ny * _SIN
        system[2:5, :SIDES] = along + across, along - across, nx * _SIN + ny * _COS
        system[2, SIDES:] = 1
        system[3:5, SIDES:] = -slope * _SKEW_DIRECTIONS

    def least_change(self, points: np.ndarray, solver: Solver) -> Harmonics:
        """Return the smallest change that holds (n,) points."""
        return self._nearest_feasible(points, np.zeros(5), solver)

    def descent(self, points: np.ndarray, solver: Solver) -> Harmonics:
        """Return a change that holds (n,) points and shortens the rim. It is zero at the best."""
        ellipse, arc = self._rim.ellipse, self._rim.arc
        # The perimeter is the integral of `arc`; these are its slopes in a and b, over 2 pi.
        by_a = ellipse.a * (_SIN / arc) @ _SIN / SIDES
        by_b = ellipse.b * (_COS / arc) @ _COS / SIDES
        downhill = -STRIDE * self._mean * np.array([0, 0, by_a + by_b, by_a - by_b, 0])
        return self._nearest_feasible(points, downhill, solver)

    def _nearest_feasible(self, points: np.ndarray, wish: np.ndarray, solver: Solver) -> Harmonics:
        """Solve the least-distance problem, through its dual."""
        system = self._system
        extents = self._rim.extents(points).max(axis=0, initial=-1e3 * self._mean)
        needs = np.concatenate([extents - self._room, self._radius_needs]) - wish @ system[:5]
        worst = needs.max()
        change = wish
        if worst > 0:
            scale = max(worst, 1e-3 * self._mean)  # The dual is well conditioned near size 1.
            system[5] = needs / scale
            residual = solver.residual(system, np.array([0.0, 0, 0, 0, 0, 1]))
            if not residual[5] > 1e-9:
                raise SolverError('the constraints look incompatible')
            change = wish - residual[:5] * (scale / residual[5])
        x, y, mean, along, across = change.tolist()
        axis = unit(self._rim.ellipse.tilt)
        return np.array([complex(x, y) * axis, mean, complex(along, across) * axis * axis])


def shorten(start: Ellipse, points: np.ndarray, standoff: float, radius: float) -> Ellipse:
    """Descend from `start` to the shortest ellipse round (n,) points."""
    shape, solver = start.harmonics(), Solver()
    for count in range(200):
        change = Programme(Ellipse.from_harmonics(shape), standoff, radius).descent(points, solver)
        shape = shape + change * min(0.5, 10 / (count + 1))
        if np.abs(change).max() < 1e-5 * shape[1].real:
            break
    return Ellipse.from_harmonics(shape)
