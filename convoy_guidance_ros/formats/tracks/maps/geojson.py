"""Routes from GeoJSON."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine, Place, read_json

# WGS 84, and the NAD83 and ETRS89 that are within 2 m of it.
DEGREES = re.compile(r'CRS84|\b(4326|4979|4269|4258)\b')


def lines_in(document: dict[str, Any]) -> list[MapLine]:
    """Return the lines or, if there is none, the outlines of the polygons."""
    paths, outlines = [], []
    for name, _, kind, parts in geometries(document):
        if kind == 'LineString':
            paths.append(_line(name, parts))
        elif kind == 'MultiLineString':
            paths.append(_line(name, [point for part in parts for point in part]))
        elif kind in ('Polygon', 'MultiPolygon'):
            polygons = [parts] if kind == 'Polygon' else parts
            outlines += [_line(name, rings[0]) for rings in polygons if rings]
    return paths or outlines


def read_document(path: Path) -> dict[str, Any]:
    """Return a document that is in degrees."""
    return in_degrees(read_json(path), path)


def in_degrees(document: Any, path: Path) -> dict[str, Any]:
    """Refuse JSON that is not GeoJSON in degrees."""
    if not isinstance(document, dict) or 'type' not in document:
        raise ValueError("it has no 'type'")
    if (system := document.get('crs')) and not DEGREES.search(str(system)):
        raise InputError(f"{path}: its 'crs' is not WGS 84; export it as EPSG:4326")
    return document


def geometries(
    node: Any, name: str = '', inherited: dict[str, Any] | None = None
) -> Iterator[tuple[str, dict[str, Any], str, Any]]:
    """Yield the name, properties, type and coordinates of each geometry, however it is nested."""
    own = node.get('properties') or {}
    name, properties = str(own.get('name') or own.get('Name') or name), (inherited or {}) | own
    if 'coordinates' in node:
        yield name, properties, node['type'], node['coordinates']
    for child in [node.get('geometry'), *node.get('features', ()), *node.get('geometries', ())]:
        if child:
            yield from geometries(child, name, properties)


def place(point: Any) -> Place:
    """Return the latitude and longitude of a position."""
    if isinstance(point, str):
        raise ValueError(f'{point!r} is not a position')
    east, north, *_ = point
    return float(north), float(east)


def _line(name: str, points: list[Any]) -> MapLine:
    return MapLine(name, list(map(place, points)))
