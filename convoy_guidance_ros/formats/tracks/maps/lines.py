"""From the lines that a reader finds in a file to one route."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE
from convoy_guidance_ros.formats.tracks.maps.marks import KEYS, Mark, along
from convoy_guidance_ros.formats.tracks.projection import check_places, project
from convoy_guidance_ros.formats.tracks.recording import Request
from convoy_guidance_ros.formats.tracks.source import Source, describe_route, listing

Place = tuple[float, float]  # latitude, longitude


class MapLine(NamedTuple):
    """A line on a map, which may be the route."""

    name: str
    places: Sequence[Place]
    marks: Sequence[Mark] = ()


def map_name(text: str | None) -> str:
    """Return a name on one line, with ? for each letter that could not be decoded."""
    return ' '.join((text or '').replace(UNDECODABLE, '?').split())


def to_route(lines: list[MapLine], request: Request) -> tuple[np.ndarray, Source]:
    """Return the one line, or the chosen one, as (n, 2) metres from its start."""
    path = request.path
    line = _choose([line for line in lines if line.places], request)

    def where(row: int) -> str:
        return f'{path}, point {row + 1}'

    degrees = np.array(line.places, float)
    check_places(degrees, where)
    points = project(degrees, degrees[0], where)
    route = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    if len(route) < 2:
        raise InputError(f'{path}: a route needs at least two different points')
    name = f'{line.name!r} in {path.name}' if line.name else path.name
    halts, changes = (along(key, line.marks, points, degrees[0], path) for key in KEYS)
    origin = tuple(degrees[0].tolist())
    return route, Source(describe_route(route, name), origin, halts=halts, speed_changes=changes)


def _choose(lines: list[MapLine], request: Request) -> MapLine:
    path, _, chosen = request
    if not lines:
        raise InputError(f'{path}: holds no line, and loose points are not a route')
    wanted = lines
    if chosen:
        wanted = [line for line in lines if line.name in chosen] or [
            line for number, line in enumerate(lines, start=1) if str(number) in chosen
        ]
    if len(wanted) != 1:
        names = [f'{number} {line.name}'.strip() for number, line in enumerate(lines, start=1)]
        raise InputError(
            f'{path}: a route needs exactly one line, not {len(wanted)}; '
            f'choose by number or name, as in {path.name}:/1, from {listing(names)}'
        )
    return wanted[0]
