"""How far points are inside an ellipse, in a form that is linear in the points.

A convex shape holds a point when it reaches past it in every direction. Checking the sides of a
polygon inscribed in the ellipse makes that a fixed number of inequalities, however many points
there are.
"""

import math

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse

SIDES = 128
INSCRIBED = math.cos(math.pi / SIDES)  # how far out the polygon's sides lie: 99.97%
PHASES = np.exp(1j * np.linspace(0, math.tau, SIDES, endpoint=False))


class InscribedPolygon:
    """The polygon inscribed in an ellipse, in that ellipse's own frame."""

    def __init__(self, ellipse: Ellipse) -> None:
        self.ellipse = ellipse
        normals = np.array([ellipse.b * PHASES.real, ellipse.a * PHASES.imag])
        arc = np.hypot(*normals)  # (SIDES,) m of rim per radian of phase
        self.normals = normals / arc  # (2, SIDES)
        self.reach = INSCRIBED * ellipse.a * ellipse.b / arc  # (SIDES,) m, centre to side

    def extents(self, points: np.ndarray) -> np.ndarray:
        """Return (n, SIDES): how far each of (n,) points lies along each side's normal."""
        return self.ellipse.to_local(points).view(float).reshape(-1, 2) @ self.normals

    def scale_to_hold(self, extents: np.ndarray) -> float:
        """Return the factor on both axes at which the sides just reach (n, SIDES) extents."""
        return float((extents / self.reach).max(initial=0.0))
