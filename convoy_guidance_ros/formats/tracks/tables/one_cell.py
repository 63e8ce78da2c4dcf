"""Positions that a table holds in one cell."""

import re
from collections.abc import Sequence
from contextlib import suppress

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.tables.numbers import ANGLE, PLAIN
from convoy_guidance_ros.formats.tracks.tables.titles import Title

WKT = re.compile(r'(?:SRID=\d+;)?\s*POINT\s*Z?M?\s*\((.*)\)', re.IGNORECASE)
# The likeliest first, as a comma may also be a decimal mark, and a space be within an angle.
SEPARATORS = (r'[;|/]', r',\s', r'(?<=[NSEW])\s+(?=\d)', r'\s+(?=[NSEW]\s*\d)', r'\s+', ',')
LONGEST = 200  # characters
LONGITUDE_FIRST = re.compile(r'(lon|lng).{0,20}lat')
LATITUDE_FIRST = re.compile(r'lat.{0,20}(lon|lng)')


def halves(cell: str, reverse: bool = False, geographic: bool = True) -> tuple[str, str]:
    """Return the text of latitude and longitude, or of x and y. A height after them is dropped.

    They are taken as written or in reverse, unless WKT or a hemisphere shows the order.
    """
    wkt = WKT.fullmatch(cell[:LONGEST])
    text = (wkt[1] if wkt else cell[:LONGEST]).strip('()[] ')
    for separator in SEPARATORS:
        parts = [part.strip() for part in re.split(separator, text)]
        if len(parts) in (2, 3) and all(PLAIN.fullmatch(p) or ANGLE.fullmatch(p) for p in parts):
            first, second = parts[:2]
            if wkt:
                reverse = geographic
            elif letters := {*'NSEW'} & {first[0], first[-1]}:
                reverse = letters <= {*'EW'}
            return (second, first) if reverse else (first, second)
    raise InputError(f'position {cell[:40]!r} is not two numbers, such as 48.1,11.5')


def holds_positions(cells: Sequence[str]) -> bool:
    """Whether any of a column's cells is a position. 12,5 may be a number with its decimals."""
    for cell in cells:
        with suppress(InputError):
            if halves(cell) and not PLAIN.fullmatch(cell):
                return True
    return False


def is_longitude_first(title: Title, cells: Sequence[str], where: str) -> bool:
    """Latitude comes first, as in ISO 6709, unless the title says otherwise."""
    text = title.text.casefold()
    if LONGITUDE_FIRST.search(text) or LATITUDE_FIRST.search(text):
        return not LATITUDE_FIRST.search(text)
    if any(cell.startswith('[') for cell in cells):  # GeoJSON's order, or Leaflet's.
        raise InputError(
            f'{where}: is the latitude or the longitude first in {title.text!r}? Name them in '
            f'their order, as in track_columns=[longitude={title.text}, latitude={title.text}]'
        )
    return False
