"""Puts a scenario on its map: the ground where the convoy starts is z = 0."""

import random
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.terrain import height_law
from convoy_guidance_ros.core.terrain.height_grid import HeightGrid
from convoy_guidance_ros.formats.terrain import Mosaic
from convoy_guidance_ros.review.relief import Relief
from convoy_guidance_ros.sim.routes import Route
from convoy_guidance_ros.sim.team.members import Member

NOWHERE = (
    "'terrain' needs to know where on Earth the convoy is: give 'datum', or a route or tracks in "
    'latitude and longitude'
)
NO_HEIGHT = "no height is set, so the terrain is not judged: see 'height_above_ground'"
GEOID = 48.0  # m, where a simulation with no map takes place
ALTITUDE_NOISE = 1.0  # m
ROAD_CELL = 5.0  # m, of the grid that the convoy drives on
NEARBY = np.outer(np.linspace(0, 3, 13), np.exp(2j * np.pi * np.arange(24) / 24))  # turn radii


def has_height(settings: GuidanceSettings) -> bool:
    """Tell whether a simulated agent leaves the plane."""
    return settings.follows_ground or settings.altitude is not None


def lay_map(elevation: Mosaic, origin: Sequence[float], route: Route) -> Relief:
    """Return the map under a route, or refuse one that has none of it."""
    if not origin:
        raise InputError(NOWHERE)
    relief, road = Relief(elevation, tuple(origin)), _road(route)
    if np.isnan(relief.at(road)).all():
        raise InputError(elevation.not_covered("the convoy's route", *relief.place(road[0])))
    return relief


def _road(route: Route) -> np.ndarray:
    points = route.positions(np.linspace(0, route.duration, 200))[:, :10].ravel()
    return points[~np.isnan(points)]


def raised(members: Sequence[Member], relief: Relief | None, route: Route) -> list[Member]:
    """Return the agents with the height of the origin, and each at its height to start at."""
    first = members[0].guidance
    origin = (first.origin_altitude or 0.0) if first.airspace else 0.0
    unknown = first.airspace and first.origin_altitude is None and not relief
    if relief:
        ground = relief.at(_road(route))
        origin = float(ground[~np.isnan(ground)][0])
    found, heights = [], [_start_height(each, relief, origin, route) for each in members]
    for rank, (guidance, unicycle, events) in enumerate(members):
        step = guidance.altitude_step
        start = unicycle.start_height or (max(heights) + rank * step if step else heights[rank])
        unicycle = replace(unicycle, origin_altitude=origin, start_height=start)
        guidance = replace(guidance, origin_altitude=None if unknown else origin)
        found.append(Member(guidance, unicycle, events))
    return found


def _start_height(member: Member, relief: Relief | None, origin: float, route: Route) -> float:
    """It starts at its height, or as clear of the ground nearby as the ceiling allows."""
    settings, start = member.guidance, complex(*member.unicycle.start[:2])

    def highest(points: np.ndarray) -> float:
        ground = np.fmax.reduce(relief.at(points), axis=None, initial=np.nan) if relief else np.nan
        return 0.0 if np.isnan(ground) else float(ground) - origin

    height = settings.altitude or 0.0
    if settings.height_above_ground:
        height = highest(np.array([start])) + settings.height_above_ground
    elif settings.height_above_targets:
        height = highest(route.positions(np.zeros(1))) + settings.height_above_targets
    if not settings.clearance:
        return height
    nearby, margin = highest(start + settings.turn_radius * NEARBY), height_law.margin(settings)
    ceiling = highest(np.array([start])) + settings.max_height_above_ground - margin
    return max(height, min(nearby + settings.clearance + margin, ceiling))


def above_ellipsoid(relief: Relief | None, origin_altitude: float | None) -> float:
    """Return the altitude that a fix has at z = 0, m."""
    return (origin_altitude or 0.0) + (
        relief.elevation.geoid(*relief.place(0j)) if relief else GEOID
    )


class Road:
    """The height of the simulated targets. With no map it is level, at z = 0."""

    def __init__(self, relief: Relief | None, origin_altitude: float | None, seed: int) -> None:
        self._grid = relief and HeightGrid(relief.elevation, relief.frame, ROAD_CELL)
        self._origin, self._random = origin_altitude or 0.0, random.Random(seed)
        self._zero = above_ellipsoid(relief, self._origin)

    def altitude(self, position: complex) -> float:
        """Return what a receiver gives: the metres above the ellipsoid, with noise."""
        return self._zero + self.z(position) + self._random.gauss(0, ALTITUDE_NOISE)

    def z(self, position: complex) -> float:
        """Return the metres above the origin, or NaN off the map."""
        return float(self._grid.at(np.array([position]))[0]) - self._origin if self._grid else 0.0
