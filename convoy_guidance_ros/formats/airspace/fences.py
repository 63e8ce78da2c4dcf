"""Zones from ground stations' files, and from MAVLink's fence items."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from convoy_guidance_ros.core.airspace.zones import Place
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.airspace.drawings import ring_of
from convoy_guidance_ros.formats.airspace.zone_list import ZoneList
from convoy_guidance_ros.formats.tracks.files import read_json, refusing
from convoy_guidance_ros.formats.tracks.maps import geojson, missions

STAY_IN, KEEP_OUT = {'inclusion': True}, {'inclusion': False}  # As a plan says it.
RETURN_POINT, HOME_CIRCLE = 5000, 5005  # These and the keys below are of MAV_CMD.
CORNERS, CIRCLES = {5001: STAY_IN, 5002: KEEP_OUT}, {5003: STAY_IN, 5004: KEEP_OUT}


class FenceItem(NamedTuple):
    """One MAVLink mission item."""

    command: float
    size: float  # param1: the corners of its polygon, or the metres of its radius
    latitude: float
    longitude: float


def read_items(items: Sequence[FenceItem], found: ZoneList) -> None:
    """Take the polygons and circles among some items."""
    index = 0
    while index < len(items):
        command, size, latitude, longitude = items[index]
        taken = 1
        if command in CORNERS:
            run = items[index : index + int(size)] if 3 <= size <= 1e9 else []
            taken = next(
                (n for n, each in enumerate(run) if each[:2] != (command, size)), len(run)
            )
            if not 0 < taken == size:
                raise InputError(
                    f'{found.name()}, corner {taken + 1}: the polygon is said to have '
                    f'{size:g} corners, and {"has no more" if run else "needs 3 or more"}'
                )
            corners = [(each.latitude, each.longitude) for each in run]
            found.add('', CORNERS[int(command)], [[corners]])
        elif command in CIRCLES:
            found.add('', CIRCLES[int(command)], centre=(latitude, longitude), radius=size)
        elif command == HOME_CIRCLE:
            raise InputError(f'{found.name()}: a circle round home has no place; give it one')
        elif command != RETURN_POINT:
            found.skipped += 1
        index += taken


def read_waypoints(path: Path, found: ZoneList) -> None:
    """Take the fence items of a .waypoints file."""
    items = []
    for number, command, frame, parameters in missions.waypoint_items(path):
        if command in CORNERS | CIRCLES and frame not in missions.GLOBAL_FRAMES:
            raise InputError(f'{path}: item {number} is in frame {frame}, not in degrees')
        if number or command != missions.WAYPOINT:  # Item 0 may be home.
            items.append(FenceItem(command, parameters[0], *parameters[4:6]))
    read_items(items, found)


def read_plan(path: Path, found: ZoneList) -> None:
    """Take the `geoFence` of a .plan file. Version 1 has one polygon, which is stayed in."""
    with refusing(path, 'not a valid plan'):
        fence = read_json(path, 'geoFence')['geoFence']
        old = [{**STAY_IN, 'polygon': fence['polygon']}] if fence.get('polygon') else []
        for each in [*old, *fence.get('polygons', ())]:
            corners = ring_of(each['polygon'], _place, found.name())
            found.add('', each, [[corners]])
        for each in fence.get('circles', ()):
            centre = ring_of([each['circle']['center']], _place, found.name())[0]
            radius = found.radius('', each['circle']) or 0.0
            found.add('', each, centre=centre, radius=radius)


def read_fen(path: Path, found: ZoneList) -> None:
    """Take the one polygon of a .fen file, whose first line is the return point."""
    places = []
    for number, line in missions.rows_of(path):
        try:
            latitude, longitude = _numbers(line)
        except ValueError:
            raise InputError(
                f'{path}, line {number}: {line[:60]!r} is not a latitude and a longitude'
            ) from None
        places.append((latitude, longitude))
    if len(places) > 3 and places[0] == places[-1] != places[1]:
        raise InputError(
            f'{path}: its first line must be the return point, but is a corner; put one before it'
        )
    if places:
        found.add('', STAY_IN, [[places[1:]]])


def _numbers(line: str) -> list[float]:
    """Commas part the numbers, unless something else does and they are decimal commas."""
    cells = re.split(r'\s*[;\s]\s*', line.strip())
    if len(cells) == 2 and '.' not in line:
        return [float(cell.replace(',', '.')) for cell in cells]
    return list(map(float, re.split(r'\s*[,;\s]\s*', line.strip())))


def _place(point: Any) -> Place:
    """A plan has the latitude first."""
    return geojson.place(point)[::-1]
