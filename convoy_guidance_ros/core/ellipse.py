"""The geometry of one ellipse."""

import cmath
import math
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.planar import dot, unit
from convoy_guidance_ros.core.rim import Harmonics, Rim, RimPoint, compass

MIN_AXIS = 1e-3  # m


class Ellipse(NamedTuple):
    """An ellipse. Either semi-axis may be the longer.

    Its path is centre + mean u + skew conj(u) for unit vectors u. So mean = (a + b) / 2 and
    skew = (a - b) / 2 at twice the tilt. Unlike a, b and tilt, these three harmonics are smooth
    through a circle and blind to a half turn.
    """

    x: float  # m
    y: float  # m
    a: float  # m, the semi-axis along `tilt`
    b: float  # m
    tilt: float  # rad

    @classmethod
    def from_harmonics(cls, harmonics: Harmonics) -> 'Ellipse':
        """Build the ellipse, with a >= b."""
        centre, mean, skew = harmonics.tolist()
        # An extrapolated axis can pass through zero.
        b = max(mean.real - abs(skew), MIN_AXIS)
        a = max(mean.real + abs(skew), b)
        return cls(centre.real, centre.imag, a, b, cmath.phase(skew) / 2)

    @classmethod
    def like(cls, ellipse: 'Ellipse') -> 'Ellipse':
        """Return the ellipse itself."""
        return ellipse

    def harmonics(self) -> Harmonics:
        """Return the same ellipse in the form that adds and subtracts."""
        skew = (self.a - self.b) / 2 * unit(2 * self.tilt)
        return np.array([self.centre, (self.a + self.b) / 2, skew])

    @property
    def centre(self) -> complex:
        """The centre, m."""
        return complex(self.x, self.y)

    @property
    def tightest_radius(self) -> float:
        """The least radius of curvature, m."""
        return min(self.a, self.b) ** 2 / max(self.a, self.b)

    @property
    def perimeter(self) -> float:
        """The length of the path, m, by Ramanujan's second formula."""
        h = 3 * ((self.a - self.b) / (self.a + self.b)) ** 2
        return math.pi * (self.a + self.b) * (1 + h / (10 + math.sqrt(4 - h)))

    def widened(self, metres: float) -> 'Ellipse':
        """Return the ellipse with both axes longer."""
        return self._replace(a=self.a + metres, b=self.b + metres)

    def holding_ellipse(self) -> 'Ellipse':
        """Return itself."""
        return self

    def to_local(self, position: Any) -> Any:
        """Express a position, or an array of them, along the ellipse's own axes."""
        return (position - self.centre) * unit(-self.tilt)

    def gamma(self, position: Any) -> Any:
        """Return 0 at the centre and 1 on the path, for a position or an array of them."""
        local = self.to_local(position)
        return (local.real / self.a) ** 2 + (local.imag / self.b) ** 2

    def extent(self, direction: complex) -> float:
        """Return how far the ellipse reaches along a unit vector, from the origin."""
        local = direction * unit(-self.tilt)
        return dot(self.centre, direction) + math.hypot(self.a * local.real, self.b * local.imag)

    def outline(self, count: int = 128) -> np.ndarray:
        """Return (count + 1,) points round the path; the last closes the loop."""
        angle = np.linspace(0, math.tau, count + 1)
        local = self.a * np.cos(angle) + 1j * self.b * np.sin(angle)
        return self.centre + local * unit(self.tilt)

    def rim(self, changes: Harmonics | float = 0.0) -> Rim:
        """Sample the path, or its like after each of (k, 3) `changes` to the harmonics."""
        # Half way between even phases and even normals, to suit both the sides and the ends.
        spread = math.sqrt(self.a) * compass().real + 1j * math.sqrt(self.b) * compass().imag
        phases = spread / np.abs(spread) * unit(self.tilt)
        centre, mean, skew = (self.harmonics() + changes).T[..., None]
        circle, squeeze = mean * phases, skew * phases.conjugate()
        arc = np.abs(circle - squeeze)  # m of path per radian of phase
        radii = arc**3 / (mean.real**2 - np.abs(skew) ** 2)
        return Rim(centre + circle + squeeze, (circle - squeeze) / arc, radii)

    def distances(self, points: np.ndarray) -> np.ndarray:
        """Return about the metres from the path to many points: exact on the axes and near it."""
        local = self.to_local(points) + 1e-9j
        scale = np.hypot(local.real / self.a, local.imag / self.b)
        return scale * (scale - 1) / np.hypot(local.real / self.a**2, local.imag / self.b**2)

    def level(self, position: complex) -> tuple[float, complex]:
        """Return `gamma` and a vector along its gradient, which is zero at the centre."""
        local = self.to_local(position)
        slope = complex(self.b**2 * local.real, self.a**2 * local.imag)
        return self.gamma(position), slope * unit(self.tilt)

    def rim_velocity(self, point: RimPoint, rates: Harmonics) -> complex:
        """Return the velocity of a point of the path, from translation, growth and rotation."""
        centre, mean, skew = rates.tolist()
        return centre + mean * point.phase + skew * point.phase.conjugate()

    def nearest(self, position: complex) -> RimPoint:
        """Find the nearest point of the path. On a tie, either is returned."""
        a, b = self.a, self.b
        local = self.to_local(position)
        if a >= b:
            cos, sin = _nearest_in_quadrant(a, b, abs(local.real), abs(local.imag))
        else:
            sin, cos = _nearest_in_quadrant(b, a, abs(local.imag), abs(local.real))
        cos, sin = math.copysign(cos, local.real), math.copysign(sin, local.imag)
        normal = complex(b * cos, a * sin)
        normal /= abs(normal)
        distance = dot(local - complex(a * cos, b * sin), normal)
        axis = unit(self.tilt)
        return RimPoint(distance, normal * axis, complex(cos, sin) * axis)


def _nearest_in_quadrant(a: float, b: float, x: float, y: float) -> tuple[float, float]:
    """Return cos t and sin t of the point (a cos t, b sin t) nearest to x, y >= 0, for a >= b.

    With a Lagrange multiplier s, cos t = a x / (s + a^2 - b^2) and sin t = b y / s. The inverse
    of their norm is concave and nearly linear in s, so Newton's method climbs to its root.
    """
    y = max(y, 1e-12 * b)  # On the major axis s would be zero: take the upper of the two points.
    focus = a * a - b * b
    s = max(b * y, a * x - focus)
    for _ in range(60):
        cos, sin = a * x / (s + focus), b * y / s
        norm = math.hypot(cos, sin)
        if norm < 1 + 1e-10:
            break
        s += (norm - 1) * norm * norm / (cos * cos / (s + focus) + sin * sin / s)
    return cos / norm, sin / norm
