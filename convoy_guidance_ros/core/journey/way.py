"""How long it takes to fly to a place: in the wind, round the zones and over the ground."""

import math
from typing import TYPE_CHECKING

import numpy as np

from convoy_guidance_ros.core.laws.transit_law import headway, transit_speed
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.terrain.ground import Ground

if TYPE_CHECKING:
    from convoy_guidance_ros.core.airspace.allowed_space import AllowedSpace

SAMPLES = 200  # of the ground under each leg


def path_to(
    start: complex, end: complex, space: 'AllowedSpace | None', radius: float
) -> np.ndarray | None:
    """Return points from `start` to `end`, for a turn `radius`, or None if zones bar the way."""
    if not space or space.problem:
        return np.array([start, end])
    from convoy_guidance_ros.core.airspace.shortest_way import shortest_way  # It loads shapely.

    return shortest_way(start, end, space, radius)


def seconds_along(path: np.ndarray, drift: complex, settings: GuidanceSettings) -> float:
    """Return the time to fly a path that moves at `drift` through the air. It may be infinite."""
    legs = np.diff(path)
    speeds = headway(np.exp(1j * np.angle(legs)), drift, transit_speed(drift, settings))
    return float((np.abs(legs) / speeds).sum()) if speeds.min() > 0 else math.inf


def seconds_climbing(path: np.ndarray, ground: Ground, settings: GuidanceSettings) -> float:
    """Return the time that all the climbs along a path would take, if made on the spot."""
    if not (settings.clearance and ground.has_map):
        return 0.0
    rises = np.diff(ground.at(np.linspace(path[:-1], path[1:], SAMPLES).T))
    return float(rises.sum(where=rises > 0)) / settings.max_climb_rate
