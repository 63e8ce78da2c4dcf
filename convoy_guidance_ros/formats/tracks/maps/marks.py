"""Halts and changes of speed that a map marks on a route."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Definition, Rule
from convoy_guidance_ros.formats.tracks.projection import check_places, project

KEYS = {
    'halt': Rule('', 's', at_least=0, at_most=1e6),
    'convoy_speed': Rule('', 'm/s', at_least=1e-3, at_most=1000),
}
QUANTITY = r'-?\.?\d+(?:[.,:]\d+)*[^\S\n]*(?:[^\W\d]|/)*[^\S\n]*'
# All quantities in a row are taken, so that `1 h 30 min` is refused, and not read as 1 h.
IN_PROSE = re.compile(rf'\b({"|".join(KEYS)})\s*[:=]\s*((?:{QUANTITY})+)', re.IGNORECASE)
FURTHEST = 500.0  # m from the line, for a mark to be on it


class Mark(NamedTuple):
    """One of `KEYS` at a place."""

    key: str
    value: Any  # as the file gave it
    place: tuple[float, float]  # latitude, longitude
    row: int | None = None  # if it is one of the line's own points


def marks_in(properties: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield the keys and values among a point's properties."""
    for key, value in properties.items():
        if key.lower() in KEYS and value not in (None, ''):
            yield key.lower(), value


def marks_said(*texts: str | None) -> Iterator[tuple[str, Any]]:
    """Yield those in a point's descriptions, such as `halt: 5 min`."""
    return marks_in(dict(IN_PROSE.findall('\n'.join(filter(None, texts)))))


def along(
    key: str, marks: Sequence[Mark], line: np.ndarray, origin: np.ndarray, path: Path
) -> tuple[float, ...]:
    """Return distance, value, distance, value, ... for the marks of `key` on (n, 2) metres."""
    points = line @ [1, 1j]
    steps = np.diff(points)
    lengths = np.abs(steps)
    distances = np.append(0, np.cumsum(lengths))
    found: list[float] = []
    for _, given, place, row in (mark for mark in marks if mark.key == key):
        where = f'{path}, the point at {place[0]:.7g},{place[1]:.7g}'
        try:
            value = Definition(key, float, False, None, KEYS[key]).checked(_number(given))
        except InputError as error:
            raise InputError(f'{where}: {str(error).removeprefix("parameter ")}') from None
        if row is not None:
            found += [float(distances[row]), value]
            continue
        offsets = _metres(place, origin, where) - points[:-1]
        shares = np.clip((offsets * steps.conj()).real / np.maximum(lengths**2, 1e-12), 0, 1)
        misses = np.abs(offsets - shares * steps)
        leg = int(np.argmax(misses <= misses.min() + 1e-3))  # the first pass, of several
        if misses[leg] > FURTHEST:
            raise InputError(f"{where}: its '{key}' is {misses[leg]:,.0f} m off the route")
        found += [float(distances[leg] + shares[leg] * lengths[leg]), value]
    return tuple(found)


def _metres(place: tuple[float, float], origin: np.ndarray, where: str) -> complex:
    check_places(np.array([place]), lambda _: where)
    return complex(*project(np.array([place]), origin, lambda _: where)[0])


def _number(given: Any) -> Any:
    try:
        return float(given) if isinstance(given, str) else given
    except ValueError:
        return given
