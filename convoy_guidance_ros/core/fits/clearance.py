"""How far points are inside a shape, in a form that is linear in the points.

A convex shape holds a point when it reaches past it in every direction. Checking the sides of a
polygon inscribed in the shape makes that a fixed number of inequalities, however many points
there are.
"""

import numpy as np

from convoy_guidance_ros.core.rim import following


class InscribedPolygon:
    """The polygon on (sides,) `corners` of an orbit. Lengths are taken from the `centre`."""

    def __init__(self, corners: np.ndarray, centre: complex) -> None:
        chords = following(corners) - corners
        self._centre, self._normals = centre, -1j * chords / np.abs(chords)
        self.reach = self.reach_of(corners)  # (sides,) m

    def reach_of(self, corners: np.ndarray) -> np.ndarray:
        """Return how far out the sides lie once their corners have moved a little, m."""
        middles = (corners + following(corners)) / 2 - self._centre
        return (middles * self._normals.conjugate()).real

    def extents(self, points: np.ndarray) -> np.ndarray:
        """Return (n, sides): how far each of (n,) points lies along each side's normal."""
        offsets = (points - self._centre).view(float).reshape(-1, 2)
        return offsets @ [self._normals.real, self._normals.imag]

    def scale_to_hold(self, extents: np.ndarray) -> float:
        """Return the factor about the centre at which the sides just reach (n, sides) extents."""
        return float((extents / self.reach).max(initial=0.0))
