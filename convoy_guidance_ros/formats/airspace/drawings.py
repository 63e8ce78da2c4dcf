"""Zones from GeoJSON and KML."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from convoy_guidance_ros.core.airspace.zones import Place, Ring
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.airspace.reading import ZoneList, is_closed
from convoy_guidance_ros.formats.tracks.files import refusing
from convoy_guidance_ros.formats.tracks.maps import geojson, kml


def read_geojson(path: Path, reading: ZoneList) -> None:
    """Take polygons, closed lines, and points that have a radius."""
    with refusing(path, 'not valid GeoJSON'):
        for name, properties, kind, coordinates in geojson.geometries(geojson.read_document(path)):
            where, single = reading.name(name), str(kind).removeprefix('Multi')
            parts = [coordinates] if kind == single else coordinates
            if single == 'Polygon':
                polygons = [
                    [ring_of(ring, geojson.place, where) for ring in rings] for rings in parts
                ]
                reading.add(name, reading.purpose(name, properties), polygons)
            elif single == 'LineString':
                lines = [ring_of(line, geojson.place, where) for line in parts]
                _add_lines(reading, name, properties, lines)
            elif single == 'Point':
                centres = ring_of(parts, geojson.place, where)
                _add_points(reading, name, properties, centres)
            else:
                raise InputError(f'{where}: {str(kind)[:20]!r} is no type of GeoJSON geometry')


def read_kml(path: Path, reading: ZoneList) -> None:
    """Take the same. The polygons of one placemark are one area."""
    with refusing(path, 'not valid KML'):
        root = kml.read_root(path)
        if root.find('.//{*}NetworkLink') is not None:
            raise InputError(f'{path}: it links to other files, whose zones would be missed')
        for placemark in root.iterfind('.//{*}Placemark'):
            _add_placemark(reading, placemark)


def _add_placemark(reading: ZoneList, placemark: Element) -> None:
    name = kml.name_of(placemark)
    properties: dict[str, Any] = {
        each.get('name', ''): each.findtext('{*}value') or (each.text or '').strip()
        for tag in ('Data', 'SimpleData')
        for each in placemark.iterfind(f'.//{{*}}{tag}')
    }

    def rings(parent: Element, pattern: str) -> list[Ring]:
        return [
            ring_of(kml.points_in(each, '{*}coordinates'), kml.place, reading.name(name))
            for each in parent.iterfind(pattern)
        ]

    polygons = [
        (rings(each, '{*}outerBoundaryIs/{*}LinearRing') or [[]])
        + rings(each, '{*}innerBoundaryIs/{*}LinearRing')
        for each in placemark.iterfind('.//{*}Polygon')
    ]
    if polygons:
        reading.add(name, reading.purpose(name, properties), polygons)
    lines = rings(placemark, './/{*}LineString') + rings(placemark, '{*}LinearRing')
    _add_lines(reading, name, properties, lines)
    centres = [place for each in rings(placemark, './/{*}Point') for place in each]
    _add_points(reading, name, properties, centres)


def _add_lines(reading: ZoneList, name: str, properties: Any, lines: list[Ring]) -> None:
    outlines = [[line] for line in lines if is_closed(line)]
    reading.skipped += len(lines) - len(outlines)
    if outlines:
        reading.add(name, reading.purpose(name, properties), outlines)


def _add_points(reading: ZoneList, name: str, properties: Any, centres: Ring) -> None:
    for centre in centres:
        if (radius := reading.radius(name, properties)) is None:
            reading.skipped += 1
        else:
            reading.add(name, reading.purpose(name, properties), centre=centre, radius=radius)


def ring_of(points: Iterable[Any], place: Callable[[Any], Place], where: str) -> Ring:
    """Read each point by `place`, and name the corner that cannot be read."""
    corners = []
    for number, point in enumerate(points, 1):
        try:
            corners.append(place(point))
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f'{where}, corner {number}: {str(point)[:60]!r} is not a position'
            ) from None
    return corners
