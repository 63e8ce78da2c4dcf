"""Zones as shapes in metres, and the region that they leave. It needs shapely 1.8 or later."""

import math
import re
from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry import MultiPoint, Point, Polygon, box
from shapely.ops import unary_union
from shapely.validation import explain_validity

from convoy_guidance_ros.core.airspace.zones import Ring, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame, check_coordinates
from convoy_guidance_ros.core.planar import MAX_COORDINATE

MAX_SPAN = 20.0  # degrees of latitude, or of longitude, across one polygon
MAX_RADIUS = 1e6  # m
BEYOND = 1e7  # m from the map's datum, where its shapes are no longer true
LONGEST_EDGE = 0.01  # degrees: a straight edge of this length bends by 3 cm at most on the map
MOST_PIECES = 1_000_000  # of all the edges of one ring
SAGITTA = 0.05  # m between a circle and the polygon that stands for it
MOST_SIDES = 4096


class Area(NamedTuple):
    """A zone on a map."""

    name: str
    stay_in: bool
    shape: Any  # shapely's Polygon or MultiPolygon, m
    zone: Zone = Zone('', False)  # for its heights, its times and its restriction
    given: Sequence[Sequence[float]] = (
        (-math.inf, math.inf),
    )  # s of a flight for which guidance had it


def check_zone(zone: Zone) -> None:
    """Refuse a zone that has no inside and outside, and name the corner."""
    if zone.centre:
        check_coordinates(*zone.centre, f'{zone.name}: ')
        if not 0 < zone.radius <= MAX_RADIUS:
            raise InputError(
                f'{zone.name}: the radius must be above 0 and at most {MAX_RADIUS:,.0f} m, '
                f'not {zone.radius:g}'
            )
    elif not (zone.polygons and all(map(len, zone.polygons))):
        raise InputError(f'{zone.name}: it has no corners')
    for number, rings in enumerate(zone.polygons, 1):
        name = f'{zone.name}, part {number}' if len(zone.polygons) > 1 else zone.name
        _check_polygon(rings, [name, *(f'{name}, hole {n}' for n in range(1, len(rings)))])


def _check_polygon(rings: Sequence[Ring], names: Sequence[str]) -> None:
    for ring, name in zip(rings, names, strict=True):
        for number, corner in enumerate(ring, 1):
            check_coordinates(*corner, f'{name}, corner {number}: ')
        if (count := len(set(map(tuple, ring)))) < 3:
            raise InputError(f'{name}: a polygon needs 3 different corners, not {count}')
    flat = [in_degrees(ring, rings[0][0][1]) for ring in rings]
    for corners, name in zip(flat, names, strict=True):
        if np.ptp(corners, axis=0).max() > MAX_SPAN:
            far = np.abs(corners - np.median(corners, axis=0)).max(axis=1).argmax()
            raise InputError(
                f'{name}, corner {far + 1}: it makes the polygon over {MAX_SPAN:g} degrees wide'
            )
    cause = explain_validity(Polygon(flat[0], flat[1:]))
    if found := re.fullmatch(r'(.*)\[(\S+) (\S+).*\]', cause):
        at = float(found[2]), float(found[3])
        gaps = [np.hypot(*(corners - at).T) for corners in flat]
        worst = min(range(len(gaps)), key=lambda index: gaps[index].min())
        words = 'edges cross or touch' if 'intersection' in found[1] else found[1].lower()
        raise InputError(
            f'{names[worst]}, near corner {gaps[worst].argmin() + 1}: {words} at '
            f'latitude {at[0]:.7f}, longitude {math.remainder(at[1], 360):.7f}'
        )


def in_degrees(ring: Ring, longitude: float) -> np.ndarray:
    """Return (n, 2) corners, with no jump at the antimeridian."""
    corners = np.array(ring, float)
    corners[:, 1] -= 360 * np.round((corners[:, 1] - longitude) / 360)
    return corners


def on_map(zones: Sequence[Zone], frame: LocalFrame) -> list[Area]:
    """Project checked zones. A circle becomes a polygon that errs on the safe side."""
    areas = []
    for zone in zones:
        start = complex(*frame.to_xy(*zone.places[0]))
        if abs(start) > BEYOND:  # All that matters is that it is far away.
            shape = Point(start.real, start.imag).buffer(1.0)
        else:
            polygons = zone.polygons or [[_circle(zone)]]
            rings = ([_metres(ring, frame) for ring in each] for each in polygons)
            shapes = [Polygon(outline, holes) for outline, *holes in rings]
            # Rings that touch in degrees may cross by a rounding error in metres.
            shape = unary_union([each if each.is_valid else each.buffer(1e-3) for each in shapes])
        areas.append(Area(zone.name, zone.stay_in, shape, zone))
    return areas


def _circle(zone: Zone) -> Ring:
    from pyproj import Geod

    sides = min(math.ceil(math.pi * math.sqrt(zone.radius / 2 / SAGITTA)) + 16, MOST_SIDES)
    radius = zone.radius / (1 if zone.stay_in else math.cos(math.pi / sides))
    latitude, longitude, radii = np.outer([*zone.places[0], radius], np.ones(sides))
    bearings = np.arange(sides) * 360 / sides
    east, north, _ = Geod(ellps='WGS84').fwd(longitude, latitude, bearings, radii)
    return list(zip(north, east, strict=True))


def _metres(ring: Ring, frame: LocalFrame) -> np.ndarray:
    """Edges are straight in latitude and longitude, as for GeoJSON and for ArduPilot."""
    corners = in_degrees([*ring, ring[0]], ring[0][1])
    lengths = np.abs(np.diff(corners, axis=0)).max(axis=1)
    pieces = np.ceil(lengths / max(LONGEST_EDGE, lengths.sum() / MOST_PIECES)).clip(1)
    knots = np.append(0, pieces.cumsum())
    steps = np.arange(knots[-1])
    return np.column_stack(frame.to_xy(*(np.interp(steps, knots, each) for each in corners.T)))


def geofence_area(coordinates: Sequence[float]) -> Area:
    """Return the parameter `geofence`, which is convex."""
    return Area(
        "'geofence'", True, MultiPoint(np.reshape(coordinates, (-1, 2)).tolist()).convex_hull
    )


def allowed_region(areas: Sequence[Area]) -> Any:
    """Return what is inside every stay-in area and outside the others, or raise InputError."""
    world = box(*(2 * MAX_COORDINATE * np.array([-1, -1, 1, 1])))
    stay_in = [area for area in areas if area.stay_in]
    region = reduce(lambda common, area: common.intersection(area.shape), stay_in, world)
    if not region.area:
        raise InputError(
            f'no place is inside all of the {len(stay_in)} stay-in areas, such as '
            f'{stay_in[0].name} and {stay_in[-1].name}; to allow any of them, make them one '
            'MultiPolygon'
        )
    region = unary_union(polygons_of(region))  # Areas that touch also leave lines in common.
    if not (keep_out := [area for area in areas if not area.stay_in]):
        return region
    if not (left := region.difference(unary_union([area.shape for area in keep_out]))).area:
        most = max(keep_out, key=lambda area: area.shape.intersection(region).area)
        raise InputError(f'keep-out zones cover all of {stay_in[0].name}: see {most.name}')
    return left


def polygons_of(shape: Any) -> list[Any]:
    """Return the parts that have an area."""
    return [part for part in getattr(shape, 'geoms', [shape]) if part.geom_type == 'Polygon']


def rings_of(shape: Any) -> list[np.ndarray]:
    """Return every outline and hole as closed (n,) complex points, the inside on their left."""
    return [
        (np.array(ring.coords) @ [1, 1j])[:: 1 if ring.is_ccw == (index == 0) else -1]
        for part in polygons_of(shape)
        for index, ring in enumerate([part.exterior, *part.interiors])
    ]


def outline(areas: Sequence[Area], tolerance: float, most: int) -> np.ndarray:
    """Return (n, 2) complex ends of edges to draw: about `most`, or 4 for each of more areas."""
    shapes = [area.shape for area in areas]
    while True:
        simple = [each.simplify(tolerance, preserve_topology=False) for each in shapes]
        shapes = [new or old.envelope for new, old in zip(simple, shapes, strict=True)]
        rings = [ring for shape in shapes for ring in rings_of(shape)]
        edges = [np.column_stack([ring[:-1], ring[1:]]) for ring in rings]
        if sum(map(len, edges)) <= most + 4 * len(areas):
            return np.concatenate([np.zeros((0, 2), complex), *edges])
        tolerance *= 2


def contains(shape: Any, points: np.ndarray) -> np.ndarray:
    """Tell which of an array of complex points are inside a shape."""
    if hasattr(shapely, 'contains_xy'):
        shapely.prepare(shape)
        return shapely.contains_xy(shape, points.real, points.imag)
    from shapely import vectorized  # Before shapely 2.

    return vectorized.contains(shape, points.real.copy(), points.imag.copy())
