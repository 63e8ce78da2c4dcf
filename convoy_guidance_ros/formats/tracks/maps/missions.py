"""Routes from MAVLink missions, as QGroundControl and Mission Planner save them."""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import read_json, read_whole, refusing
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine, Place
from convoy_guidance_ros.formats.tracks.recording import Request

# Of MAV_CMD: waypoint, the loiters, land, take off, spline and arc waypoints, VTOL, payload place.
# Other commands have a position that the vehicle does not go to, such as a camera's target.
NAVIGATION = (16, 17, 18, 19, 21, 22, 31, 36, 82, 84, 85, 94)
WAYPOINT, RETURN_HOME, JUMP = 16, 20, 177
GLOBAL_FRAMES = (0, 3, 5, 6, 10, 11)  # Of MAV_FRAME.
MAX_STEPS = 1_000_000  # Items followed, with their repeats.
LANDING_KEYS = ('landingApproachCoordinate', 'loiterCoordinate', 'landCoordinate')


class Item(NamedTuple):
    number: int  # As a jump names it.
    command: int
    frame: int
    parameters: list[float]  # The fifth and sixth are latitude and longitude.


def plan_lines(request: Request) -> list[MapLine]:
    """Return the mission of a .plan file."""
    with refusing(request.path, 'not a valid plan'):
        mission = read_json(request.path, 'mission')['mission']
        home = _place(*_numbers(mission.get('plannedHomePosition', [0, 0])[:2]))
        return [_follow(list(_plan_items(mission['items'], request.path)), home, request.path)]


def waypoint_lines(request: Request) -> list[MapLine]:
    """Return the mission of a .waypoints file, whose item 0 is home and not part of it."""
    path, home = request.path, None
    items = waypoint_items(path)
    for item in items:
        home = _place(*item.parameters[4:6]) if item.number == 0 else home
    with refusing(path, 'not a valid mission'):
        return [_follow([item for item in items if item.number], home, path)]


def rows_of(path: Path) -> list[tuple[int, str]]:
    """Return each line that is not blank or a comment, with its number."""
    lines = enumerate(read_whole(path).splitlines(), start=1)
    return [(number, line) for number, line in lines if line.lstrip()[:1] not in ('', '#')]


def waypoint_items(path: Path) -> list[Item]:
    """Return every item of a .waypoints file."""
    rows = rows_of(path)
    if not rows or rows[0][1].split()[:2] != ['QGC', 'WPL']:
        raise InputError(f"{path}: not a mission, as it does not start with 'QGC WPL'")
    items = []
    for number, line in rows[1:]:
        try:
            cells = line.split()
            cells = [cell.replace(',', '.') for cell in cells] if cells[1:] else line.split(',')
            index, _, frame, command, *parameters = map(float, cells[:11])
            if len(parameters) != 7:
                raise ValueError
            items.append(Item(int(index), int(command), int(frame), parameters))
        except (ValueError, OverflowError):
            raise InputError(f'{path}, line {number}: not the 12 numbers of an item') from None
    return items


def _plan_items(entries: list[Any], path: Path) -> Iterator[Item]:
    for entry in entries:
        if 'command' in entry:  # Version 1 kept the position apart from the parameters.
            parameters = _numbers([*entry['params'], *entry.get('coordinate', ())])
            codes = entry.get('doJumpId', -1), entry['command'], entry['frame']
            number, command, frame = map(int, codes)
            yield Item(number, command, frame, parameters)
        elif 'Items' in entry.get('TransectStyleComplexItem', ()):  # A survey or corridor scan.
            yield from _plan_items(entry['TransectStyleComplexItem']['Items'], path)
        elif 'landCoordinate' in entry:
            for place in (entry[key] for key in LANDING_KEYS if key in entry):
                yield Item(-1, WAYPOINT, 0, _numbers([0, 0, 0, 0, *place]))
        else:
            raise InputError(
                f'{path}: its {entry.get("complexItemType", "pattern")!r} is saved without '
                'waypoints; remove it, or download the mission from the vehicle and save that'
            )


def _follow(items: list[Item], home: Place | None, path: Path) -> MapLine:
    """Go through a mission as an autopilot does. An endless jump closes its loop, and ends it."""
    indices = {item.number: index for index, item in enumerate(items)}
    places: list[Place] = []
    jumps: Counter[int] = Counter()
    index, closing = 0, False
    for _ in range(MAX_STEPS):
        if index >= len(items):
            return MapLine('', places)
        number, command, frame, parameters = items[index]
        index += 1
        if command == RETURN_HOME:
            return MapLine('', [*places, home] if home and places else places)
        if command == JUMP:
            target, repeats = parameters[:2]
            if target not in indices:
                raise InputError(f'{path}: item {number} jumps to {target:g}, which is no item')
            jumps[index] += 1
            if repeats < 0 or jumps[index] <= repeats:
                closing = closing or (repeats < 0 and indices[int(target)] < index)
                index = indices[int(target)]
        elif command in NAVIGATION and (place := _place(*parameters[4:6])):
            if frame not in GLOBAL_FRAMES:
                raise InputError(f'{path}: item {number} is in frame {frame}, not in degrees')
            places.append(place)
            if closing:
                return MapLine('', places)
    raise InputError(f'{path}: over the limit of {MAX_STEPS:,} items, with their repeats')


def _numbers(values: list[Any]) -> list[float]:
    return [math.nan if value is None else float(value) for value in values]


def _place(latitude: float, longitude: float) -> Place | None:
    """A mission says "wherever the vehicle is" with zeros or NaN."""
    is_set = (latitude or longitude) and not math.isnan(latitude + longitude)
    return (latitude, longitude) if is_set else None
