"""The geometry of a racetrack: any smooth convex shape, given by its support function.

Along an outward unit vector n, the shape reaches h(n) = mean + sum of Re(c_k conj(n)^k) from its
centre, for k from 2. With primes for the angle of n, the path there is at (h + i h') n, and has
the radius h + h''. So clearances and bends are both linear in the harmonics.
"""

import cmath
import math

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.planar import dot, unit
from convoy_guidance_ros.core.rim import SAMPLES, Harmonics, Rim, RimPoint, compass, following

ORDER = 14  # of the last harmonic: the sides then bulge by about 4% of their length
STEP = math.tau / SAMPLES  # rad between normals
LEAST_RADIUS = 1e-3  # m: an extrapolated bend can pass through zero

_ORDERS = np.array([0, *range(2, ORDER + 1)])  # of all but the centre
_SPINS = -1j * _ORDERS
_DERIVATIVES = np.array([_ORDERS**0, -1j * _ORDERS, 1 - _ORDERS**2])  # to h, h' and the radius
_WAVES = compass().conjugate() ** _ORDERS[:, None]


class Racetrack:
    """It has `ORDER` + 1 harmonics: the centre, the mean of h, and each c_k."""

    def __init__(self, harmonics: Harmonics) -> None:
        self._harmonics = harmonics

    @classmethod
    def from_harmonics(cls, harmonics: Harmonics) -> 'Racetrack':
        """Build the shape."""
        return cls(harmonics)

    @classmethod
    def like(cls, ellipse: Ellipse) -> 'Racetrack':
        """Return the ellipse, blurred by Fejer's kernel, which makes no bend tighter."""
        reach = [ellipse.extent(n) - dot(ellipse.centre, n) for n in compass().tolist()]
        blur = np.where(_ORDERS, 2, 1) * (1 - _ORDERS / (ORDER + 1))
        return cls(np.append(ellipse.centre, blur * (_WAVES.conjugate() @ reach) / SAMPLES))

    def harmonics(self) -> Harmonics:
        """Return the shape in the form that adds and subtracts."""
        return self._harmonics

    @property
    def centre(self) -> complex:
        """The centre, m: Steiner's point."""
        return complex(self._harmonics[0])

    @property
    def perimeter(self) -> float:
        """The length of the path, m, by Cauchy's formula."""
        return math.tau * float(self._harmonics[1].real)

    def widened(self, metres: float) -> 'Racetrack':
        """Return the shape further out all round."""
        return Racetrack(self._harmonics + metres * (np.arange(ORDER + 1) == 1))

    def _support(self) -> np.ndarray:
        return self._harmonics[1:].dot(_WAVES).real

    def extent(self, direction: complex) -> float:
        """Return how far the shape reaches along a unit vector, from the origin."""
        return dot(self.centre, direction) + _support_at(self._harmonics, direction)

    def outline(self, count: int = 128) -> np.ndarray:
        """Return (count + 1,) points round the path, about evenly; the last closes the loop."""
        radii = self.rim().radii
        steps = radii + following(radii) + radii.mean()  # The bends get more than their length.
        along = np.append(0, np.cumsum(steps))
        samples = np.interp(np.linspace(0, along[-1], count + 1), along, np.arange(SAMPLES + 1))
        normals = np.exp(1j * STEP * samples)
        return _trace(self._harmonics, normals, normals.conjugate() ** _ORDERS[:, None]).points

    def rim(self, changes: Harmonics | float = 0.0) -> Rim:
        """Sample the path, or its like after each of (k, n) `changes` to the harmonics."""
        return _trace(self._harmonics + changes, compass(), _WAVES)

    def nearest(self, position: complex) -> RimPoint:
        """Find the path's nearest point, along whose normal the position is furthest out."""
        offset, terms = position - self.centre, _DERIVATIVES * self._harmonics[1:]
        beyond = (offset.conjugate() * compass()).real - self._support()
        angle = STEP * int(beyond.argmax())
        for _ in range(8):  # Newton's method
            reach, aside, radius = (terms.dot(np.exp(angle * _SPINS))).real.tolist()
            miss = offset * unit(-angle) - complex(reach, aside)
            step = miss.imag / max(radius + miss.real, abs(miss.imag) / STEP, LEAST_RADIUS)
            angle += step
            if abs(step) < 1e-6:
                break
        return RimPoint(miss.real, unit(angle), unit(angle))

    def distances(self, points: np.ndarray) -> np.ndarray:
        """Return the metres to many points from the polygon of tangents, negative inside."""
        offsets = np.ascontiguousarray(points - self.centre)[..., None].view(float)
        return (offsets @ [compass().real, compass().imag] - self._support()).max(axis=-1)

    def level(self, position: complex) -> tuple[float, complex]:
        """Return the paper's gamma, which is 1 on the path, and a vector along its gradient."""
        distance, normal, _ = self.nearest(position)
        return max(1 + distance / _support_at(self._harmonics, normal), 0.0) ** 2, normal

    def rim_velocity(self, point: RimPoint, rates: Harmonics) -> complex:
        """Return the velocity of a point of the path: the centre's, and the path's own outward."""
        return complex(rates[0]) + _support_at(rates, point.normal) * point.normal

    def holding_ellipse(self) -> Ellipse:
        """Return the ellipse of the first three harmonics, scaled to hold the whole shape."""
        x, y, a, b, tilt = ellipse = Ellipse.from_harmonics(self._harmonics[:3])
        reach = self._support()
        aside = (following(reach) - reach * math.cos(STEP)) / math.sin(STEP)
        corners = (reach + 1j * aside) * compass()  # where each tangent meets the next
        scale = math.sqrt(ellipse.gamma(self.centre + corners).max())
        return Ellipse(x, y, scale * a, scale * b, tilt)


def _support_at(harmonics: Harmonics, normal: complex) -> float:
    return float(harmonics[1:].dot(np.exp(cmath.phase(normal) * _SPINS)).real)


def _trace(harmonics: Harmonics, normals: np.ndarray, waves: np.ndarray) -> Rim:
    reach, aside, radii = ((each * harmonics[..., 1:] @ waves).real for each in _DERIVATIVES)
    points = harmonics[..., :1] + (reach + 1j * aside) * normals
    return Rim(points, np.broadcast_to(normals, points.shape), np.maximum(radii, LEAST_RADIUS))
