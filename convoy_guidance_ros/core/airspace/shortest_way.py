"""The shortest way between two places that keeps out of the zones. Lengths are in turn radii."""

import math

import numpy as np

from convoy_guidance_ros.core.airspace.allowed_space import AllowedSpace
from convoy_guidance_ros.core.airspace.route_grid import RouteGrid, ShortestPaths
from convoy_guidance_ros.core.airspace.route_search import CELL, EDGE_ROOM

AROUND = 8.0  # beyond the way's own length: how far aside a way round is looked for
MOST_SAMPLES = 400  # of a straight leg
MOST_TRIED = 12  # points of a path on the grid, for the end of each straight leg


def shortest_way(
    start: complex, end: complex, space: AllowedSpace, radius: float
) -> np.ndarray | None:
    """Return the ends of its straight legs, for a turn `radius`, or None if there is no way."""
    ends = np.array([start, end])
    if _is_clear(start, end, space, radius):
        return ends
    if not space.contains(end):
        return None
    grid = RouteGrid(ends, abs(end - start) + AROUND * radius, CELL * radius)
    free = grid.inner & (space.clearance(grid.nodes) >= max(grid.cell, radius) / math.sqrt(2))
    if not free.any():  # The grid is too coarse to tell.
        return ends
    first, last = (int(np.where(free, abs(grid.nodes - at), math.inf).argmin()) for at in ends)
    paths = ShortestPaths(grid, free, np.ones(len(free)), first)
    if paths.costs[0, last] == math.inf:
        return None
    rest, way = np.append(paths.to(last), end), [start]
    while len(rest):
        tried = range(len(rest) - 1, 0, -math.ceil(len(rest) / MOST_TRIED))
        seen = next(
            (i for i in tried if _is_clear(way[-1], rest[i], space, radius)), min(1, len(rest) - 1)
        )
        way, rest = [*way, rest[seen]], rest[seen + 1 :]
    return np.array(way)


def _is_clear(start: complex, end: complex, space: AllowedSpace, radius: float) -> bool:
    """Near its ends, a leg needs no more room than they have."""
    length = abs(end - start)
    along = np.linspace(0, 1, min(math.ceil(length / (EDGE_ROOM * radius)), MOST_SAMPLES) + 2)
    room = space.clearance(start + along * (end - start))
    from_ends = np.minimum(room[0] + along * length / 10, room[-1] + (1 - along) * length / 10)
    return bool(
        (room >= np.minimum(max(EDGE_ROOM * radius, along[1] * length / 2), from_ends)).all()
    )
