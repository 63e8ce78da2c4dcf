"""A fence or a no-fly zone: its shape in latitude and longitude, its heights and its times."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

Place = tuple[float, float]  # latitude, longitude
Ring = Sequence[Place]

FILES, AUTOPILOT = 'files', 'autopilot'  # where zones come from


class Level(NamedTuple):
    """A floor or a ceiling. A flight level is above the `pressure` of 1013.25 hPa."""

    metres: float
    above: Literal['ground', 'sea', 'pressure'] = 'ground'


class Period(NamedTuple):
    """From `start` to `end`, in s since 1970; and then only in its `weekly` hours, if any."""

    start: float = -math.inf
    end: float = math.inf
    weekly: Sequence[tuple[float, float]] = ()  # s since Monday 00:00 UTC; may run past Sunday


class Zone(NamedTuple):
    """Either some polygons, which count as one area, or a circle."""

    name: str  # says where it came from, for messages
    stay_in: bool  # False means keep out
    polygons: Sequence[Sequence[Ring]] = ()  # each is its outline, and then its holes
    centre: Place | None = None
    radius: float = 0.0  # m
    floor: Level | None = None  # None is the surface
    ceiling: Level | None = None  # None is unlimited
    periods: Sequence[Period] = ()  # when it is in force; with none, always
    restriction: Literal['prohibited', 'permission', 'information'] = 'prohibited'
    kind: str = ''  # its class or type in the publisher's words, such as CTR

    @property
    def places(self) -> Ring:
        """The corners of its outlines, or its centre."""
        if self.centre:
            return [self.centre]
        return [corner for rings in self.polygons for corner in rings[0]]
