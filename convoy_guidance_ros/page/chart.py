"""Puts the working frame on the page's map, and says what is drawn at one moment."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.formats.background import Background

UNIT = 1e-7  # degrees, which is about a centimetre
ORBIT_POINTS = 48

Line = list[int]


def numbers(text: str) -> list[float]:
    """Return the numbers of a value in diagnostics, or none if any is unusable."""
    try:
        found = list(map(float, text.split()))
    except ValueError:
        return []
    return found if all(map(is_bounded, found)) else []


class Chart:
    """`datum` lies at `offset`. With no datum, `offset` is drawn on the equator, over no map."""

    def __init__(self, datum: Sequence[float] = (), offset: complex = 0j) -> None:
        self.datum, self.offset = tuple(datum), offset
        self._centre = self.datum or (0.0, 0.0)
        self.frame = LocalFrame(*self._centre)

    @classmethod
    def as_reported(cls, text: str) -> 'Chart':
        """Read the value `datum` of a node's diagnostics. Anything else gives no datum."""
        match numbers(text):
            case [latitude, longitude, x, y] if abs(latitude) <= 90 and abs(longitude) <= 180:
                return cls((latitude, longitude), complex(x, y))
        return cls()

    def degrees(self, points: Any) -> np.ndarray:
        """Return (n, 2) latitudes and longitudes, with no jump at the antimeridian. NaN goes."""
        points = np.ravel(points) - self.offset
        points = points[np.isfinite(points)]
        # As lists, for pyproj takes an array of one number for that number.
        places = np.transpose(self.frame.to_degrees(points.real.tolist(), points.imag.tolist()))
        places[:, 1] -= 360 * np.round((places[:, 1] - self._centre[1]) / 360)
        return places

    def point(self, latitude: float, longitude: float) -> complex:
        """Return a place on the map in the working frame."""
        return complex(*self.frame.to_xy(latitude, longitude)) + self.offset

    def line(self, points: Any) -> Line:
        """Return latitude, longitude, ... in `UNIT`s, each pair counted from the one before."""
        places = np.round(self.degrees(points) / UNIT).astype(np.int64)
        return np.diff(places, axis=0, prepend=0).ravel().tolist()


class Car(NamedTuple):
    """A target at one moment. JSON has it as a list."""

    name: str
    at: Line
    note: str = ''
    stale: bool = False


class Aircraft(NamedTuple):
    """An agent at one moment. JSON has it as a list."""

    name: str
    at: Line
    heading: int  # degrees, anticlockwise from east
    footprint: Line
    state: str
    facts: Sequence[str]
    alarm: bool
    stale: bool = False


class Zone(NamedTuple):
    """Closed lines. Guidance's outline does not say which side is barred, so it is not shaded."""

    rings: list[Line]
    shaded: bool = False
    name: str = ''


def as_points(coordinates: Sequence[float]) -> np.ndarray:
    """Return x, y, x, y, ... as complex points."""
    return np.array(coordinates[: len(coordinates) // 2 * 2], float).view(complex)


def underlay(chart: Chart, background: Background | None) -> dict[str, Any]:
    """Say what the page may put under the chart."""
    finest, credit = (background.finest, background.credit) if background else (None, '')
    return {'placed': bool(chart.datum), 'finest': finest, 'credit': credit}


def zones_of(chart: Chart, edges: np.ndarray, geofence: Sequence[float]) -> list[Zone]:
    """Join up the (n, 2) ends of edges that are on `airspace`, and add the `geofence`."""
    runs = np.split(edges, np.flatnonzero(edges[1:, 0] != edges[:-1, 1]) + 1)
    rings = [*(each[:, 0] for each in runs), as_points(geofence)]
    return [Zone([chart.line(ring)]) for ring in rings if len(ring)]
