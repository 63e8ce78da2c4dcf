"""UAS geographical zones, in EUROCAE's ED-269 JSON and ED-318 GeoJSON."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from convoy_guidance_ros.formats.airspace.drawings import add_geojson, ring_of
from convoy_guidance_ros.formats.airspace.terms import Terms, by_key, first, limits_of
from convoy_guidance_ros.formats.airspace.times import Window
from convoy_guidance_ros.formats.airspace.zone_list import ZoneList
from convoy_guidance_ros.formats.tracks.files import read_json, refusing
from convoy_guidance_ros.formats.tracks.maps import geojson

WRAPPERS = 'features', 'UASZoneList'
MARKS = {'zoneAuthority', 'limitedApplicability', 'UASZone'}  # of a zone's properties
NO_GEOMETRY = 'a zone has no position, and is left out'
VOLUME_MARKS = {'layer', 'extent', 'horizontalProjection'}


def read_json_zones(path: Path, found: ZoneList) -> None:
    """Take EUROCAE's zones, known by their content, and any plain GeoJSON beside them."""
    with refusing(path, 'not valid GeoJSON or ED-269'):
        document = read_json(path)
        entries = [(entry, _is_zone(entry)) for entry in _entries(document)]
        if not any(is_zone for _, is_zone in entries):
            add_geojson(document, path, found)
            return
        found.published = True
        for entry, is_zone in entries:
            if is_zone:
                _add_zone(entry, found)
            else:
                add_geojson(entry, path, found)


def _entries(node: Any) -> Iterator[Any]:
    if isinstance(node, list):
        for each in node:
            yield from _entries(each)
    elif isinstance(node, dict) and (key := next(filter(node.__contains__, WRAPPERS), None)):
        yield from _entries(node[key])
    elif node is not None:
        yield node


def _is_zone(entry: Any) -> bool:
    if not isinstance(entry, dict):
        return False
    keys = set(entry.get('properties') or entry)
    named = 'identifier' in keys and 'country' in keys and bool(keys & {'variant', 'restriction'})
    volumes = _volumes(entry.get('geometry'))
    layered = any(isinstance(each.get(key), dict) for each in volumes for key in VOLUME_MARKS)
    return named or layered or bool(keys & MARKS)


def _volumes(geometry: Any) -> Iterator[dict[str, Any]]:
    """Yield each shape, with the `layer` of its collection if it has none of its own."""
    for each in _listed(geometry):
        shared = {'layer': each['layer']} if 'layer' in each else {}
        if 'geometries' in each:
            yield from (shared | part for part in _volumes(each['geometries']))
        else:
            yield each


def _add_zone(entry: dict[str, Any], found: ZoneList) -> None:
    properties = entry.get('properties') or entry
    values = by_key(properties | (properties.get('UASZone') or {}))  # Spain nests some.
    name = _name(values)
    with refusing(found.name(name), 'a member is missing or wrong'):
        restriction = first(values, 'restriction', 'type')
        windows = values.get('limitedapplicability') or values.get('applicability')
        terms = Terms('', '', list(map(_window, _listed(windows))), restriction, restriction)
        volumes = list(_volumes(entry['geometry']))
        if not volumes:
            found.doubt(name, NO_GEOMETRY, restriction)
        for volume in volumes:
            # Spain and Estonia give the heights among the properties.
            layer = volume.get('layer') or values.get('verticallayer')
            own = volume if 'horizontalProjection' in volume else values.get('geometry') or values
            floor, ceiling = limits_of({'uom': 'm'} | by_key(layer) if layer else by_key(own))
            _add_volume(found, name, values, volume, terms._replace(floor=floor, ceiling=ceiling))


def _add_volume(
    found: ZoneList, name: str, values: dict[str, Any], volume: dict[str, Any], terms: Terms
) -> None:
    shape, where = volume.get('horizontalProjection') or volume, found.name(name)
    if not shape.get('center') and shape['coordinates'] in ([], [[]], None):
        found.doubt(name, NO_GEOMETRY, terms.kind)
        return
    kind = shape['type']
    if kind in ('Circle', 'Point', 'MultiPoint'):
        points = shape.get('center') or shape['coordinates']
        radius = float((shape.get('extent') or shape).get('radius') or values.get('radius') or 0)
        if str(volume.get('uomDimensions')).upper() == 'FT':  # Readers differ on this.
            found.doubt(name, 'a radius may be in feet, and is taken as metres', radius)
        for centre in ring_of(points if kind == 'MultiPoint' else [points], geojson.place, where):
            found.add(name, values, centre=centre, radius=radius, terms=terms)
        return
    parts = shape['coordinates'] if kind.startswith('Multi') else [shape['coordinates']]
    if kind.endswith('LineString'):
        parts = [[line] for line in parts]
    elif not kind.endswith('Polygon'):
        raise ValueError(f'{kind[:20]!r} is no type of geometry')
    polygons = [[ring_of(ring, geojson.place, where) for ring in rings] for rings in parts]
    found.add(name, values, polygons, terms=terms)


def _name(values: dict[str, Any]) -> str:
    """Return the identifier and the name, in English if there is a choice."""
    names = [
        each if isinstance(each, dict) else {'text': each} for each in _listed(values.get('name'))
    ]
    names.sort(key=lambda each: not str(each.get('lang')).lower().startswith('en'))
    name = str(names[0].get('text') or '') if names else ''
    return ' '.join(dict.fromkeys([first(values, 'identifier'), name])).strip()


def _window(period: Any) -> Window:
    if not isinstance(period, dict):
        return Window(hours=str(period))
    values = by_key(period)
    if (permanent := first(values, 'permanent').upper()) in ('YES', 'TRUE'):
        return Window()
    hours = list(map(_hours, _listed(values.get('schedule') or values.get('dailyperiod'))))
    weekly = '' if 'ANY' in hours else '; '.join(hours)
    window = Window(first(values, 'startdatetime'), first(values, 'enddatetime'), weekly)
    return window if any(window) or hours or not permanent else Window(hours='not permanent')


def _hours(daily: Any) -> str:
    if not isinstance(daily, dict):
        return str(daily)
    values = by_key(daily)
    start, end = first(values, 'startevent', 'starttime'), first(values, 'endevent', 'endtime')
    days = ','.join(map(str, _listed(values.get('day')))) or 'ANY'
    return f'{days} {start}/{end}' if start or end else days


def _listed(value: Any) -> list[Any]:
    """Publishers often write one value where the standard has a list."""
    return value if isinstance(value, list) else [value] if value else []
