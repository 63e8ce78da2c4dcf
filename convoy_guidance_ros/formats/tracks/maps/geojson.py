"""Routes from GeoJSON."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine, Place
from convoy_guidance_ros.formats.tracks.maps.marks import Mark, marks_in

# WGS 84, and the NAD83 and ETRS89 that are within 2 m of it.
DEGREES = re.compile(r'CRS84|\b(4326|4979|4269|4258)\b')

Geometry = tuple[str, dict[str, Any], str, Any]  # name, properties, type, coordinates


def lines_in(document: Any, path: Path) -> list[MapLine]:
    """Return the lines or, if there is none, the outlines of the polygons."""
    paths, outlines, marks = [], [], []
    for name, properties, kind, parts in geometries(document, path):
        if kind == 'Point':
            marks += [Mark(*each, place(parts)) for each in marks_in(properties)]
        elif kind == 'LineString':
            paths.append(_line(name, parts))
        elif kind == 'MultiLineString':
            paths.append(_line(name, [point for part in parts for point in part]))
        elif kind in ('Polygon', 'MultiPolygon'):
            polygons = [parts] if kind == 'Polygon' else parts
            outlines += [_line(name, rings[0]) for rings in polygons if rings]
    return [line._replace(marks=marks) for line in paths or outlines]


def geometries(document: Any, path: Path) -> Iterator[Geometry]:
    """Return every geometry, however it is nested. Refuse JSON that is not GeoJSON in degrees."""
    if not isinstance(document, dict) or 'type' not in document:
        raise ValueError("it has no 'type'")
    if (system := document.get('crs')) and not DEGREES.search(str(system)):
        raise InputError(f"{path}: its 'crs' is not WGS 84; export it as EPSG:4326")
    return _within(document, '', {})


def _within(node: Any, name: str, inherited: dict[str, Any]) -> Iterator[Geometry]:
    own = node.get('properties') or {}
    name, properties = str(own.get('name') or own.get('Name') or name), inherited | own
    if 'coordinates' in node:
        yield name, properties, node['type'], node['coordinates']
    for child in [node.get('geometry'), *node.get('features', ()), *node.get('geometries', ())]:
        if child:
            yield from _within(child, name, properties)


def place(point: Any) -> Place:
    """Return the latitude and longitude of a position."""
    if isinstance(point, str):
        raise ValueError(f'{point!r} is not a position')
    east, north, *_ = point
    return float(north), float(east)


def _line(name: str, points: list[Any]) -> MapLine:
    return MapLine(name, list(map(place, points)))
