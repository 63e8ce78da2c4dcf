"""Zones from GeoJSON and KML."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from convoy_guidance_ros.core.airspace.zones import Place, Ring
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.airspace.terms import terms_of
from convoy_guidance_ros.formats.airspace.zone_list import ZoneList
from convoy_guidance_ros.formats.tracks.files import refusing
from convoy_guidance_ros.formats.tracks.maps import geojson, kml

LEAST_TOP = 30.0  # m. A lower extrusion only lifts a drawing clear of the ground.
DATUMS = {'relativeToGround': 'AGL', 'absolute': 'AMSL'}


def add_geojson(document: Any, path: Path, found: ZoneList) -> None:
    """Take polygons, closed lines, and points that have a radius."""
    for name, properties, kind, coordinates in geojson.geometries(document, path):
        where, single = found.name(name), str(kind).removeprefix('Multi')
        parts = [coordinates] if kind == single else coordinates
        ring = partial(ring_of, place=geojson.place, where=where)
        if single == 'Polygon':
            polygons = [[ring(each) for each in rings] for rings in parts]
            found.add(name, properties, polygons)
        elif single == 'LineString':
            found.add_lines(name, properties, [ring(line) for line in parts])
        elif single == 'Point':
            found.add_points(name, properties, ring(parts))
        else:
            raise InputError(f'{where}: {str(kind)[:20]!r} is no type of GeoJSON geometry')


def read_kml(path: Path, found: ZoneList) -> None:
    """Take what `add_geojson` does. The polygons of one placemark are one area."""
    with refusing(path, 'not valid KML'):
        root = kml.read_root(path)
        if root.find('.//{*}NetworkLink') is not None:
            raise InputError(f'{path}: it links to other files, whose zones would be missed')
        for placemark in root.iterfind('.//{*}Placemark'):
            _add_placemark(found, placemark)


def _add_placemark(found: ZoneList, placemark: Element) -> None:
    name = kml.name_of(placemark)
    properties: dict[str, Any] = {
        each.get('name', ''): each.findtext('{*}value') or (each.text or '').strip()
        for tag in ('Data', 'SimpleData')
        for each in placemark.iterfind(f'.//{{*}}{tag}')
    }
    for end in ('begin', 'end'):
        properties.setdefault(end, placemark.findtext(f'{{*}}TimeSpan/{{*}}{end}'))

    def rings(parent: Element, pattern: str) -> list[Ring]:
        return [
            ring_of(kml.points_in(each, '{*}coordinates'), kml.place, found.name(name))
            for each in parent.iterfind(pattern)
        ]

    polygons = [
        (rings(each, '{*}outerBoundaryIs/{*}LinearRing') or [[]])
        + rings(each, '{*}innerBoundaryIs/{*}LinearRing')
        for each in placemark.iterfind('.//{*}Polygon')
    ]
    if polygons:
        tops = {_top(each) for each in placemark.iterfind('.//{*}Polygon')}
        if len(tops) == 1 and (top := tops.pop()) and not terms_of(properties).ceiling:
            found.doubt(
                name, "an extruded top is taken as the ceiling ('ceiling' overrides it)", top
            )
            found.add(name, properties | {'ceiling': top}, polygons)
        else:
            found.add(name, properties, polygons)
    lines = rings(placemark, './/{*}LineString') + rings(placemark, '{*}LinearRing')
    found.add_lines(name, properties, lines)
    centres = [place for each in rings(placemark, './/{*}Point') for place in each]
    found.add_points(name, properties, centres)


def _top(polygon: Element) -> str:
    """Return the height of a level, extruded polygon. Any other may only follow the ground."""
    datum = DATUMS.get(polygon.findtext('{*}altitudeMode', '').strip())
    if not datum or polygon.findtext('{*}extrude', '').strip() not in ('1', 'true'):
        return ''
    try:
        (top,) = {float(point[2]) for point in kml.points_in(polygon, './/{*}coordinates')}
    except (IndexError, ValueError):
        return ''
    return f'{top:.2f} m {datum}' if top >= LEAST_TOP else ''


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
