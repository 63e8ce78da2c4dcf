"""Find a CSV file's header row, and from it the delimiter and the meaning of each column."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.sim.tracks.recording import log

DELIMITERS = ',;\t|'
MAX_TITLE_LINES = 100
MAX_HEADER_LENGTH = 100_000  # Characters; less than the longest cell that `csv` will read.

# Lower case, without spaces or punctuation. Of two columns for one role, the earlier name wins.
NAMES = {
    'time': ('time', 'timestamp', 'datetime', 'stamp', 'unixtime', 'epoch', 'utc', 't', 'date'),
    'date': ('date',),
    'vehicle': ('vehicle', 'vehicleid', 'vehiclename', 'target', 'targetid', 'car', 'id', 'name'),
    'latitude': ('latitude', 'lat'),
    'longitude': ('longitude', 'lon', 'long', 'lng'),
    'x': ('x', 'east', 'easting'),
    'y': ('y', 'north', 'northing'),
}
PER_SECOND = {'s': 1.0, 'sec': 1.0, 'seconds': 1.0, 'ms': 1e3, 'us': 1e6, 'ns': 1e9}
METRES = ('m', 'metres', 'meters')
DEGREES = ('deg', 'degrees', 'wgs84')
UNITS = {
    'time': (*PER_SECOND, 'utc'),
    'latitude': DEGREES,
    'longitude': DEGREES,
    'x': METRES,
    'y': METRES,
}


class _Candidate(NamedTuple):
    rank: int  # Of its name in NAMES.
    column: int
    unit: str


Candidates = dict[str, list[_Candidate]]  # By role.


@dataclass(frozen=True)
class Header:
    """The layout of a CSV file."""

    line: int
    delimiter: str
    titles: list[str]
    columns: dict[str, int]  # By role, a key of NAMES.
    time_unit: str  # Empty unless the title gives one.

    @property
    def geographic(self) -> bool:
        """Whether positions are latitude and longitude, rather than x and y."""
        return 'latitude' in self.columns


def read_header(lines: Iterable[str], path: Path) -> Header:
    """Consume lines up to and including the first that names a time and a position."""
    nearest = f'{path}: found no header row'
    most_roles = 0
    for number, line in enumerate(islice(lines, MAX_TITLE_LINES + 1), start=1):
        for delimiter in DELIMITERS:
            row = csv.reader(
                [line[:MAX_HEADER_LENGTH]], delimiter=delimiter, skipinitialspace=True
            )
            titles = [title.strip() for title in next(row)]
            found = _find_roles(titles)
            where = f'{path}, line {number}'
            if 'time' in found and _position_roles(found):
                columns = _choose_columns(titles, found, where)
                return Header(number, delimiter, titles, columns, found['time'][0].unit)
            if len(found) > most_roles:
                most_roles = len(found)
                missing = 'position columns' if 'time' in found else 'time column'
                nearest = f'{where}: no {missing} among {titles}'
    raise InputError(f'{nearest}; expected time, vehicle and either x, y or latitude, longitude')


def _find_roles(titles: list[str]) -> Candidates:
    """List the columns that could fill each role, best first."""
    found: Candidates = {}
    for column, title in enumerate(titles):
        name, unit = _split_title(title)
        for role, names in NAMES.items():
            if name in names:
                found.setdefault(role, []).append(_Candidate(names.index(name), column, unit))
    return {role: sorted(candidates) for role, candidates in found.items()}


def _split_title(title: str) -> tuple[str, str]:
    """Turn 'Time Stamp (ms)' or 'timestamp_ms' into ('timestamp', 'ms')."""
    title = title.casefold().replace('\N{GREEK SMALL LETTER MU}', 'u')
    name, *bracketed = re.split(r'[(\[]', title, maxsplit=1)
    words = re.findall(r'[^\W_]+', name)
    unit = re.sub(r'[\W_]', '', ''.join(bracketed))
    if not unit and len(words) > 1 and any(words[-1] in units for units in UNITS.values()):
        unit = words.pop()
    return ''.join(words), unit


def _position_roles(found: Candidates) -> tuple[str, ...]:
    pairs = (('latitude', 'longitude'), ('x', 'y'))
    return next((pair for pair in pairs if found.keys() >= set(pair)), ())


def _choose_columns(titles: list[str], found: Candidates, where: str) -> dict[str, int]:
    columns = {}
    for role in ('time', 'date', 'vehicle', *_position_roles(found)):
        if role not in found:
            continue
        (rank, column, unit), *others = found[role]
        if others and others[0].rank == rank:
            raise InputError(f'{where}: two columns are named {titles[column]!r}; rename one')
        if unit and role in UNITS and unit not in UNITS[role]:
            raise InputError(f'{where}: {titles[column]!r} is not in {"/".join(UNITS[role])}')
        columns[role] = column

    rivals = {column for candidates in found.values() for _, column, _ in candidates}
    used = [titles[column] for column in sorted(set(columns.values()))]
    if passed_over := [titles[column] for column in sorted(rivals - set(columns.values()))]:
        log.warning('%s: reading %s, not %s', where, used, passed_over)
    if 'vehicle' not in columns and sum(map(bool, titles)) > len(used):
        log.warning('%s: no vehicle column among %s, so all rows are one vehicle', where, titles)
    return columns
