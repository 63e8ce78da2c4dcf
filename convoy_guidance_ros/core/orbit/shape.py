"""What every orbit's shape is: a smooth, closed, convex curve."""

from typing import Protocol, TypeVar

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.rim import Harmonics, Rim, RimPoint

Kind = TypeVar('Kind', bound='Shape')


class Shape(Protocol):
    """An `Ellipse` or a `Racetrack`."""

    @classmethod
    def from_harmonics(cls: type[Kind], harmonics: Harmonics) -> Kind:
        """Build the shape."""

    @classmethod
    def like(cls: type[Kind], ellipse: Ellipse) -> Kind:
        """Build a shape that is much like an ellipse, and bends no tighter."""

    def harmonics(self) -> Harmonics:
        """Return the shape in the form that adds and subtracts."""

    @property
    def centre(self) -> complex:
        """The centre, m."""

    @property
    def perimeter(self) -> float:
        """The length of the rim, m."""

    def widened(self: Kind, metres: float) -> Kind:
        """Return the shape further out all round."""

    def holding_ellipse(self) -> Ellipse:
        """Return an ellipse on the same centre that holds the shape."""

    def extent(self, direction: complex) -> float:
        """Return how far the shape reaches along a unit vector, from the origin."""

    def outline(self, count: int = 128) -> np.ndarray:
        """Return (count + 1,) points round the rim, about evenly; the last closes the loop."""

    def rim(self, changes: Harmonics | float = 0.0) -> Rim:
        """Sample the rim, or its like after each of (k, n) `changes` to the harmonics."""

    def nearest(self, position: complex) -> RimPoint:
        """Find the nearest point of the rim. On a tie, either is returned."""

    def distances(self, points: np.ndarray) -> np.ndarray:
        """Return about the metres from the rim to many points, negative inside."""

    def level(self, position: complex) -> tuple[float, complex]:
        """Return the paper's gamma, which is 1 on the rim, and a vector along its gradient."""

    def rim_velocity(self, point: RimPoint, rates: Harmonics) -> complex:
        """Return the velocity of a point of the rim, while the harmonics change at `rates`."""
