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
    return named or bool(keys & MARKS) or any(VOLUME_MARKS & set(each) for each in volumes)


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
    with refusing(found.name(name), 'not a valid zone'):
        restriction = first(values, 'restriction', 'type')
        windows = values.get('limitedapplicability') or values.get('applicability')
        terms = Terms('', '', list(map(_window, _listed(windows))), restriction, restriction)
        volumes = list(_volumes(entry.get('geometry')))
        if not volumes:
            found.doubt(name, 'a zone has no geometry, and is left out', restriction)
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


def _window(period: dict[str, Any]) -> Window:
    values = by_key(period)
    if first(values, 'permanent').upper() in ('YES', 'TRUE'):
        return Window()
    hours = []
    for daily in map(by_key, _listed(values.get('schedule') or values.get('dailyperiod'))):
        start, end = first(daily, 'startevent', 'starttime'), first(daily, 'endevent', 'endtime')
        days = ','.join(_listed(daily.get('day'))) or 'ANY'
        hours.append(f'{days} {start or "?"}-{end or "?"}' if start or end else days)
    weekly = '' if 'ANY' in hours else '; '.join(hours)
    return Window(first(values, 'startdatetime'), first(values, 'enddatetime'), weekly)


def _listed(value: Any) -> list[Any]:
    """Publishers often write one value where the standard has a list."""
    return value if isinstance(value, list) else [value] if value else []
