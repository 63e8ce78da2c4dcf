"""Makes a faulty published zone into a valid one that covers all that it may have meant."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from shapely.geometry import LineString, Polygon, box
from shapely.ops import polygonize, unary_union

from convoy_guidance_ros.core.airspace.areas import MAX_SPAN, in_degrees
from convoy_guidance_ros.core.airspace.zones import Ring, Zone
from convoy_guidance_ros.core.geodesy import check_coordinates

LEAST_RADIUS, WIDTH = 1.0, 1e-5  # m and degrees, given to what has no area
SLIVER = 0.01  # of the largest loop's area. A larger second loop puts the corners' order in doubt.
TILE = MAX_SPAN / 2  # degrees


def repaired(zone: Zone) -> Zone:
    """Return a zone that is no smaller. One that is not on Earth raises InputError."""
    if zone.centre:
        return zone._replace(radius=zone.radius or LEAST_RADIUS)
    parts = [rings for rings in zone.polygons if rings and rings[0]]
    for corner in (corner for rings in parts for ring in rings for corner in ring):
        check_coordinates(*corner, f'{zone.name}: ')
    tiles = (tile for rings in parts for tile in _tiles(_area(rings)))
    return zone._replace(
        polygons=[[_ring(each) for each in (tile.exterior, *tile.interiors)] for tile in tiles]
    )


def _area(rings: Sequence[Ring]) -> Any:
    """A hole stays open only if it is valid and inside the outline."""
    outline, *holes = [np.array(ring, float) for ring in rings if ring]
    if holes and np.ptp(outline[:, 1]) > 350:  # The world outside a country: keep what is near.
        inside = np.concatenate(holes)
        area = box(*inside.min(axis=0) - 1, *inside.max(axis=0) + 1)
    else:
        outline, *holes = [in_degrees(ring, rings[0][0][1]) for ring in rings if ring]
        area = _filled(outline)
    whole = area
    for hole in holes:
        if len(hole) > 3 and (shape := Polygon(hole)).is_valid and whole.contains(shape):
            area = area.difference(shape)
        else:
            area = area.union(_filled(hole))
    return area


def _filled(ring: np.ndarray) -> Any:
    """Return all that a ring encloses or touches."""
    line = LineString([*ring, ring[0]])
    loops = _parts(unary_union(list(polygonize(unary_union(line))))) if line.length else []
    areas = sorted(loop.area for loop in loops)
    if not loops or (len(loops) > 1 and areas[-2] > SLIVER * areas[-1]):
        return _widened(line.convex_hull)
    area = unary_union([_widened(loop) for loop in loops])
    return area if area.covers(line) else area.union(_widened(line.difference(area)))


def _widened(shape: Any) -> Any:
    return shape.buffer(WIDTH, 1, cap_style=3, join_style=2)


def _tiles(area: Any) -> Iterator[Any]:
    south, west, north, east = area.bounds
    if max(north - south, east - west) <= MAX_SPAN:
        yield from _parts(area)
        return
    for low, left in product(np.arange(south, north, TILE), np.arange(west, east, TILE)):
        yield from _parts(
            area.intersection(box(low, left, low + TILE + WIDTH, left + TILE + WIDTH))
        )


def _parts(shape: Any) -> list[Any]:
    return [part for part in getattr(shape, 'geoms', [shape]) if part.area]


def _ring(ring: Any) -> Ring:
    return [(min(max(north, -90), 90), math.remainder(east, 360)) for north, east in ring.coords]
