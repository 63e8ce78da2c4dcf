"""Which ground is in the picture.

rviz2 has no way to be told a zoom. But its camera can ride on a tf frame, and a camera that looks
straight down sees more ground from higher up. So a view is sent as the place of an eye.
"""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.planar import clip

HIGH, WIDE = 790, 800  # pixels of the 3D view, in the layout's window
BORDER = 60  # pixels round what must be seen, for names and the key
LENS = math.pi / 4  # rad from top to bottom: rviz2's, which has no setting
EASE = 0.7  # s of real time in which the view settles


class View(NamedTuple):
    """A rectangle of ground."""

    centre: complex  # m
    pixel: float  # m

    @classmethod
    def of(cls, points: np.ndarray, least: float, caption: float = 0.0) -> 'View':
        """Fit the points, and `least` metres, into what `caption` pixels at the top leave."""
        low = complex(points.real.min(), points.imag.min())
        size = complex(points.real.max(), points.imag.max()) - low
        across = size.real / (WIDE - 2 * BORDER)
        pixel = max(across, max(size.imag, least) / (HIGH - 2 * BORDER - caption))
        return cls(low + size / 2 + 0.5j * caption * pixel, pixel)

    @property
    def eye(self) -> float:
        """The height from which rviz2 sees just this, m."""
        return HIGH / 2 * self.pixel / math.tan(LENS / 2)

    def at(self, right: float, up: float) -> complex:
        """Return the ground that lies so many pixels from the middle."""
        return self.centre + self.pixel * complex(right, up)

    def pulled_in(self, point: complex, caption: float = 0.0) -> complex:
        """Return a point that is in view as it is, and any other at the edge that it is beyond."""
        offset, inset = (point - self.centre) / self.pixel, BORDER * 2 / 3
        up = min(clip(offset.imag, HIGH / 2 - inset), HIGH / 2 - inset - caption)
        right = clip(offset.real, WIDE / 2 - inset)
        return point if offset == complex(right, up) else self.at(right, up)


class Follower:
    """Eases the zoom and the framing, but never trails behind a convoy, however fast time runs."""

    def __init__(self) -> None:
        self.view: View | None = None
        self._anchor = 0j

    def step(self, wanted: View, anchor: complex, dt: float) -> View:
        """Return the view for `dt` seconds later. It moves with `anchor`."""
        view, moved, self._anchor = self.view or wanted, anchor - self._anchor, anchor
        centre, zoom = view.centre + moved, wanted.pixel / view.pixel
        elsewhere = abs(wanted.centre - centre) > HIGH / 2 * wanted.pixel or not 1 / 3 < zoom < 3
        share = 1.0 if elsewhere or not self.view else 1 - math.exp(-dt / EASE)
        self.view = View(centre + share * (wanted.centre - centre), view.pixel * zoom**share)
        return self.view
