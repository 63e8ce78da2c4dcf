"""Where a table has its positions: in one cell, one pair of columns, or a pair per vehicle."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.tables.numbers import ANGLE, BLANKS, HEMISPHERES, PLAIN
from convoy_guidance_ros.formats.tracks.tables.titles import NAMES, SOURCE_WORDS, Title, word_set
from convoy_guidance_ros.parameters.tracks import POSITIONS

HEMISPHERE_TITLES = (
    re.compile(r'(ns|northsouth|hemi|lat(itude)?(ns|dir|hem|ref|ind))[a-z]*'),
    re.compile(r'(ew|eastwest|hemi|(lon|lng)(g|gitude)?(ew|dir|hem|ref|ind))[a-z]*'),
)
# What else may be said of an x and y that are a position, and of any pair that is not one.
PLACE_WORDS = word_set('field pose position pos point translation transform coord center centre')
CELL_WORDS = word_set(
    'position pos location point coordinates coordinate coords geometry geom wkt gps '
    'latlon latlong latlng lonlat longlat lnglat'
)
OTHER_WORDS = word_set(
    'orientation rotation twist linear angular v vel velocity speed a acc accel acceleration gyro '
    'mag q std sd sigma var cov err error accuracy delta d dir ref hem hemisphere home origin'
)

WKT = re.compile(r'(?:SRID=\d+;)?\s*POINT\s*Z?M?\s*\((.*)\)', re.IGNORECASE)
# The likeliest first, as a comma may also be a decimal mark, and a space be within an angle.
SEPARATORS = (r'[;|/]', r',\s', r'(?<=[NSEW])\s+(?=\d)', r'\s+(?=[NSEW]\s*\d)', r'\s+', ',')
LONGEST_CELL = 200  # characters
LONGITUDE_FIRST = re.compile(r'(lon|lng).{0,20}lat')
LATITUDE_FIRST = re.compile(r'lat.{0,20}(lon|lng)')


class Pair(NamedTuple):
    """The columns of latitude and longitude, or of x and y. One column may hold both."""

    first: int
    second: int
    geographic: bool
    owner: tuple[str, ...] = ()  # The other words of their titles, as the 2 of Lat2.


def owned_pairs(titles: Sequence[Title]) -> list[Pair]:
    """Find positions under longer titles, such as field.latitude, lead_x or Lat2."""
    for roles in POSITIONS:
        geographic = roles[0] == 'latitude'
        firsts, seconds = (_by_owner(titles, role) for role in roles)
        pairs = [
            Pair(index, seconds[owner], geographic, owner)
            for owner, index in firsts.items()
            if owner in seconds and not _is_other(owner)
        ]
        # A lone pair of x and y may be of anything, unless its title says that it is a place.
        if len(pairs) == 1 and not geographic:
            owner = pairs[0].owner
            if owner and not (PLACE_WORDS | SOURCE_WORDS) & {*owner}:
                continue
        if pairs:
            return sorted(pairs)
    return []


def cell_pairs(titles: Sequence[Title]) -> list[Pair]:
    """Find the columns, such as Position or lead_latlon, whose cells may each be a position."""
    pairs = []
    for index, title in enumerate(titles):
        rest = [word for word in title.words if word not in CELL_WORDS]
        owner = tuple(word for word in rest if word not in NAMES['latitude'] + NAMES['longitude'])
        is_place = len(rest) < len(title.words) or len(owner) == len(rest) - 2
        if is_place and not _is_other(owner) and title.time_unit() is None:
            pairs.append(Pair(index, index, True, owner))
    return pairs


def are_vehicles(pairs: Sequence[Pair]) -> bool:
    """Whether several pairs differ in more than the sensor or the frame that they are from."""
    owners = {frozenset(pair.owner) - SOURCE_WORDS - PLACE_WORDS for pair in pairs}
    return len(owners) == len(pairs)


def vehicle_names(pairs: Sequence[Pair]) -> list[str]:
    """Name each pair by what only its titles say or, failing that, by number."""
    common = set.intersection(*({*pair.owner} for pair in pairs))
    names = [' '.join(word for word in pair.owner if word not in common) for pair in pairs]
    if not all(names) or len(set(names)) < len(names):
        return [str(number) for number in range(1, len(pairs) + 1)]
    return names


def hemisphere_columns(titles: Sequence[Title], rows: Sequence[list[str]]) -> list[list[int]]:
    """Return the columns of N or S, and those of E or W, by their titles or their first cells."""
    titled: list[list[int]] = [[], []]
    lettered: list[list[int]] = [[], []]
    for index, title in enumerate(titles):
        cells = {row[index].lower() for row in rows} - BLANKS
        name = ''.join(filter(str.isalpha, title.text.casefold()))
        for axis, letters in enumerate(HEMISPHERES):
            if cells <= letters.keys() and HEMISPHERE_TITLES[axis].fullmatch(name):
                titled[axis].append(index)
            if cells <= letters.keys() and cells:
                lettered[axis].append(index)
    if not all(lettered):  # One column of such letters alone may be a heading.
        return titled
    return [titled[axis] or lettered[axis] for axis in (0, 1)]


def _by_owner(titles: Sequence[Title], role: str) -> dict[tuple[str, ...], int]:
    owners = [title.owner(role) for title in titles]
    return {owner: index for index, owner in enumerate(owners) if owner is not None}


def _is_other(owner: tuple[str, ...]) -> bool:
    """In v_x the v is a velocity, but in car_a_x and lat_a the a is a vehicle."""
    is_quantity = any(word in OTHER_WORDS and len(word) > 1 for word in owner)
    return is_quantity or owner in (('v',), ('q',))


def halves(cell: str, reverse: bool = False, geographic: bool = True) -> tuple[str, str]:
    """Return the text of latitude and longitude, or of x and y. A height after them is dropped.

    They are taken as written or in reverse, unless WKT or a hemisphere shows the order.
    """
    wkt = WKT.fullmatch(cell[:LONGEST_CELL])
    text = (wkt[1] if wkt else cell[:LONGEST_CELL]).strip('()[] ')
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


def is_longitude_first(title: str, cells: Sequence[str], where: str) -> bool:
    """Latitude comes first, as in ISO 6709, unless the title says otherwise."""
    text = title.casefold()
    if LONGITUDE_FIRST.search(text) or LATITUDE_FIRST.search(text):
        return not LATITUDE_FIRST.search(text)
    if any(cell.startswith('[') for cell in cells):  # GeoJSON's order, or Leaflet's.
        raise InputError(
            f'{where}: is the latitude or the longitude first in {title!r}? Name them in '
            f'their order, as in track_columns=[longitude={title}, latitude={title}]'
        )
    return False
