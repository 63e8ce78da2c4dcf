"""What the core needs of an elevation map. `formats.terrain` reads one from files."""

from typing import Protocol

import numpy as np


class Elevation(Protocol):
    """Heights above the sea, by latitude and longitude."""

    def heights(
        self, latitudes: np.ndarray, longitudes: np.ndarray, square: float = 0.0
    ) -> np.ndarray:
        """Return (n,) m, NaN where unknown. A fine map gives the highest in a `square`, m."""

    def geoid(self, latitude: float, longitude: float) -> float:
        """Return the height of the sea above the WGS 84 ellipsoid, m."""
