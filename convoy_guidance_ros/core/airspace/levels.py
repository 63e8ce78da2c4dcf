"""A zone's floor or ceiling as z in the frame of the odometry, as nearly as that is known."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.airspace.zones import Level, Zone
from convoy_guidance_ros.core.parameters.height_settings import HIGHEST, LOWEST

FAR = 1e5  # m: beyond any height
PRESSURES = 930.0, 1070.0  # hPa at sea level: the worst that is credible
STANDARD, LAPSE_HEIGHT, EXPONENT = 1013.25, 44330.8, 0.190263  # hPa, m: the standard atmosphere
WARMTH = 0.1  # of its height: how far air that is 28 K off the standard moves a flight level
GEOID = -107.0, 86.0  # m of the sea above the ellipsoid, anywhere

NO_HEIGHT = "no height is set ('altitude')"
NO_GROUND = "the ground is not known ('terrain' or 'max_relief')"
NO_SEA = "sea level is not known ('terrain' or 'origin_altitude')"
NO_PRESSURE = "the pressure is not known ('qnh')"


class Gauge(NamedTuple):
    """What is known to compare heights by. `ground` is its least and most z, NaN off the map."""

    least_origin: float = LOWEST  # m above the sea that z = 0 may be
    most_origin: float = HIGHEST
    qnh: float | None = None  # hPa
    relief: float | None = None  # m from z = 0 to the ground, at most, where there is no map

    def span(self, level: Level, ground: Any) -> tuple[Any, Any]:
        """Return the least and the most z at which a level may lie."""
        low = high = level.metres
        if level.above == 'ground':
            relief = FAR if self.relief is None else self.relief
            below, above = (np.nan_to_num(ground[n], nan=(2 * n - 1) * relief) for n in (0, 1))
            return low + below, high + above
        if level.above == 'pressure':
            pressures = (self.qnh, self.qnh) if self.qnh else PRESSURES
            low, high = (low + LAPSE_HEIGHT * ((p / STANDARD) ** EXPONENT - 1) for p in pressures)
            low, high = low - WARMTH * abs(low), high + WARMTH * abs(high)
        return low - self.most_origin, high - self.least_origin

    def band(self, zone: Zone, ground: Any, surely: bool = False) -> tuple[Any, Any]:
        """Return the z between which a zone may lie, or `surely` does."""
        floor, ceiling = levels_of(zone)
        return (
            self.span(floor, ground)[surely] if floor else -np.inf,
            self.span(ceiling, ground)[not surely] if ceiling else np.inf,
        )

    def lacking(self, zone: Zone, mapped: bool) -> list[str]:
        """Say what is not known of a zone's levels."""
        above = {level.above for level in levels_of(zone) if level}
        unknown = {
            NO_GROUND: 'ground' in above and not mapped and self.relief is None,
            NO_SEA: above - {'ground'} and self.least_origin < self.most_origin,
            NO_PRESSURE: 'pressure' in above and not self.qnh,
        }
        return [words for words, lacks in unknown.items() if lacks]


class Holding(NamedTuple):
    """How the agent holds its height, m: `wanted` over the z of `base` or, with none, the map."""

    z: float
    wanted: float  # NaN if it holds none, and so may be at any
    base: float | None = 0.0
    choice: tuple[float, float] = (math.inf, -math.inf)  # the others that the user allows
    lowest: float = -math.inf  # that a zone overhead may keep it to
    least: float = -math.inf  # over the map, which it climbs to keep
    assured: float = 0.0  # over the map, which it has and will not lose
    stack: tuple[float, float] = (0.0, 0.0)  # of a team, below it and above it
    slope: float = 0.0  # of its climb or descent
    way: Sequence[complex] = ()  # m from it, to points that it is likely to pass soon


class HeightPlan(NamedTuple):
    """What the zones ask of the height law, m."""

    shift: float = 0.0  # of the height that is wanted
    bottom: float = -math.inf  # z
    top: float = math.inf


def levels_of(zone: Zone) -> tuple[Level | None, Level | None]:
    """Return the floor, unless it is the ground or the sea itself, and the ceiling."""
    return zone.floor if zone.floor and zone.floor.metres > 0 else None, zone.ceiling
