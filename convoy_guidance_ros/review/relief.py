"""The map under a run, read directly and not through guidance's grid."""

import logging
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.terrain.elevation import Elevation
from convoy_guidance_ros.formats.terrain import Mosaic, read_terrain

logger = logging.getLogger(__name__)


class Relief:
    """`origin` is the latitude and longitude of x = y = 0."""

    def __init__(self, elevation: Elevation, origin: tuple[float, ...]) -> None:
        self.elevation, self.frame = elevation, LocalFrame(*origin)

    def at(self, points: np.ndarray) -> np.ndarray:
        """Return the metres above the sea at complex points; NaN at NaN, and off the map."""
        found, known = np.full(points.shape, np.nan), np.isfinite(points)
        if known.any():
            places = self.frame.to_degrees(points[known].real, points[known].imag)
            found[known] = self.elevation.heights(*places)
        return found

    def place(self, point: complex) -> tuple[float, float]:
        """Return a point's latitude and longitude."""
        return self.frame.to_degrees(point.real, point.imag)


def terrain_of_bag(files: list[str], bag: Path) -> Mosaic | None:
    """Open the flight's maps where they were, or else beside the bag."""
    found = [each if each.is_file() else bag.parent / each.name for each in map(Path, files)]
    try:
        return read_terrain(found) if found else None
    except InputError as error:
        logger.warning('the ground is left out: %s', error)
        return None
