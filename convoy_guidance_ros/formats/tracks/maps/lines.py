"""What the readers of routes share: the lines that they find, and the documents that hold them."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import open_text, whole
from convoy_guidance_ros.formats.tracks.projection import check_places, project
from convoy_guidance_ros.formats.tracks.recording import Request
from convoy_guidance_ros.formats.tracks.source import Source, describe_route, listing

DECLARATION = re.compile(r'<\?xml\s[^>]*>')

Place = tuple[float, float]  # latitude, longitude


class MapLine(NamedTuple):
    """A line on a map, which may be the route."""

    name: str
    places: Sequence[Place]


def read_xml(text: TextIO, path: Path) -> str:
    """Return a decoded document that is safe to parse."""
    document = whole(text, path)
    if '<!ENTITY' in document:  # One can swell to gigabytes, or pull in another file.
        raise InputError(f'{path}: XML that declares entities is not read')
    return DECLARATION.sub('', document, count=1)  # The encoding it names no longer applies.


def read_json(path: Path) -> Any:
    """Return a parsed document."""
    with open_text(path) as text:
        return json.loads(whole(text, path))


def to_route(lines: list[MapLine], request: Request) -> tuple[np.ndarray, Source]:
    """Return the one line, or the chosen one, as (n, 2) metres from its start."""
    path = request.path
    line = _choose([line for line in lines if line.places], request)

    def where(row: int) -> str:
        return f'{path}, point {row + 1}'

    degrees = np.array(line.places, float)
    check_places(degrees, where)
    route = project(degrees, degrees[0], where)
    route = route[np.append(True, np.diff(route, axis=0).any(axis=1))]
    if len(route) < 2:
        raise InputError(f'{path}: a route needs at least two different points')
    name = f'{line.name!r} in {path.name}' if line.name else path.name
    return route, Source(describe_route(route, name), tuple(degrees[0].tolist()))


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
