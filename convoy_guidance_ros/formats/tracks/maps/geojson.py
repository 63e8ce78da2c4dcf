"""Routes from GeoJSON."""

import re
from collections.abc import Iterator
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import refusing
from convoy_guidance_ros.formats.tracks.maps.lines import Line, read_json
from convoy_guidance_ros.formats.tracks.recording import Request

# WGS 84, and the NAD83 and ETRS89 that are within 2 m of it.
DEGREES = re.compile(r'CRS84|\b(4326|4979|4269|4258)\b')


def geojson_lines(request: Request) -> list[Line]:
    """Return the lines or, if there is none, the outlines of the polygons."""
    with refusing(request.path, 'not valid GeoJSON'):
        document = read_json(request.path)
        if not isinstance(document, dict) or 'type' not in document:
            raise ValueError("it has no 'type'")
        if (system := document.get('crs')) and not DEGREES.search(str(system)):
            raise InputError(f"{request.path}: its 'crs' is not WGS 84; export it as EPSG:4326")
        paths, outlines = [], []
        for name, kind, parts in _geometries(document, ''):
            if kind == 'LineString':
                paths.append(_line(name, parts))
            elif kind == 'MultiLineString':
                paths.append(_line(name, [point for part in parts for point in part]))
            elif kind in ('Polygon', 'MultiPolygon'):
                polygons = [parts] if kind == 'Polygon' else parts
                outlines += [_line(name, rings[0]) for rings in polygons if rings]
        return paths or outlines


def _geometries(node: Any, name: str) -> Iterator[tuple[str, str, Any]]:
    """Yield the name, type and coordinates of each geometry, however it is nested."""
    properties = node.get('properties') or {}
    name = str(properties.get('name') or properties.get('Name') or name)
    if 'coordinates' in node:
        yield name, node['type'], node['coordinates']
    for child in [node.get('geometry'), *node.get('features', ()), *node.get('geometries', ())]:
        if child:
            yield from _geometries(child, name)


def _line(name: str, points: list[Any]) -> Line:
    return Line(name, [(float(north), float(east)) for east, north, *_ in points])
