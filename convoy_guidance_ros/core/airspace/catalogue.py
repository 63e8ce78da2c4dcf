"""A whole country's zones, of which only those that are asked for are put on the map."""

import pickle
import re
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase

import numpy as np
from shapely.geometry import Point

from convoy_guidance_ros.core.airspace.areas import Area, in_degrees, on_map
from convoy_guidance_ros.core.airspace.levels import levels_of
from convoy_guidance_ros.core.airspace.zones import Zone
from convoy_guidance_ros.core.geodesy import LocalFrame

FEW = 32  # zones: so few are all taken to be near, and make one map that lasts
NEAR = 3000.0  # m from the agent, within which zones are shown and judged
DEGREE = 112e3  # m, at most
OWN_NAME = re.compile(r""", zone \d+ ['"](.*)['"]""")


class Catalogue:
    """Checked zones, with those that match a pattern of `prohibit` made prohibited.

    They are kept packed, so that they pass quickly between processes, and their corners give the
    garbage collector no work.
    """

    def __init__(self, zones: Sequence[Zone], prohibit: Sequence[str] = ()) -> None:
        matched = [{each for each in prohibit if _matches(zone, each)} for zone in zones]
        self.warnings = [
            f"{each!r} in 'prohibit' matches no zone's kind, restriction or name"
            for each in prohibit
            if not any(each in found for found in matched)
        ]
        zones = [
            part
            for zone, found in zip(zones, matched, strict=True)
            for part in _parts(zone._replace(restriction='prohibited') if found else zone)
        ]
        self.has_levels = any(any(levels_of(zone)) for zone in zones)
        self._packed = [pickle.dumps(zone) for zone in zones]
        self._prohibited = np.array([zone.restriction == 'prohibited' for zone in zones], bool)
        self._circles = np.reshape([_bounding_circle(zone) for zone in zones], (-1, 3)).T
        self._frame: LocalFrame | None = None
        self._centres, self._areas = np.zeros(0, complex), dict[int, Area]()

    def near(
        self, frame: LocalFrame, points: Iterable[complex], reach: float, every: bool = False
    ) -> list[Area]:
        """Return the prohibited zones, or `every` one, that are within reach of the points."""
        if frame is not self._frame:
            east, north = frame.to_xy(*self._circles[:2])
            self._frame, self._centres, self._areas = frame, east + 1j * north, {}
        found, few = set[int](), len(self._packed) <= FEW
        for point in points:
            near = few | (np.abs(self._centres - point) <= self._circles[2] + reach)
            for number in set(np.flatnonzero(near & (every | self._prohibited)).tolist()) - found:
                if number not in self._areas:
                    (self._areas[number],) = on_map([pickle.loads(self._packed[number])], frame)
                area, place = self._areas[number], Point(point.real, point.imag)
                if few or area.stay_in or area.shape.distance(place) <= reach:
                    found.add(number)
        return [self._areas[number] for number in sorted(found)]


def _matches(zone: Zone, pattern: str) -> bool:
    name = found[1] if (found := OWN_NAME.search(zone.name)) else zone.name
    words = zone.kind, zone.restriction, name
    return any(each and fnmatchcase(each.casefold(), pattern.casefold()) for each in words)


def _parts(zone: Zone) -> Iterator[Zone]:
    """A stay-in zone with heights is a fence, and zones under and over it to keep out of."""
    if not zone.stay_in:
        yield zone
        return
    flat, (floor, ceiling) = (
        zone._replace(floor=None, ceiling=None, restriction='prohibited'),
        levels_of(zone),
    )
    yield flat
    if floor:
        yield flat._replace(name=f'the airspace under {zone.name}', stay_in=False, ceiling=floor)
    if ceiling:
        yield flat._replace(name=f'the airspace over {zone.name}', stay_in=False, floor=ceiling)


def _bounding_circle(zone: Zone) -> tuple[float, float, float]:
    """Return latitude, longitude and metres. A stay-in zone matters everywhere."""
    corners = in_degrees(zone.places, zone.places[0][1])
    least, most = corners.min(axis=0), corners.max(axis=0)
    radius = DEGREE * np.hypot(*(most - least)) / 2 + 1.01 * zone.radius
    latitude, longitude = (least + most) / 2
    return latitude, longitude, np.inf if zone.stay_in else radius
