"""Find a table's header row, and the columns that could fill each role."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.tables.numbers import ANGLE, PLAIN
from convoy_guidance_ros.formats.tracks.tables.positions import Pair, cell_pairs, owned_pairs
from convoy_guidance_ros.formats.tracks.tables.titles import NAMES, UNITS, Title
from convoy_guidance_ros.parameters.tracks import POSITIONS

MOST_SHOWN = 20  # Titles in a message.
ADVICE = 'name them by title or number, as in track_columns=[time=1, latitude=Y, longitude=X]'

Named = dict[str, list[str]]  # The user's titles or numbers, by role.


class NoHeaderError(InputError):
    """No row names a time and a position."""


class Header:
    """One row, taken as the titles of a table."""

    def __init__(self, line: int, delimiter: str, cells: Sequence[str], named: Named) -> None:
        if _is_data(cells, named):
            line, cells = line - 1, [f'column {number}' for number in range(1, len(cells) + 1)]
        self.line = line  # The data start after it.
        self.delimiter = delimiter
        self.titles = [Title.of(cell) for cell in cells]
        self.absent: list[str] = []  # The titles that the user named, and the row lacks.
        self.given: dict[str, list[int]] = {}  # By role, the columns that the user named.
        for role, titles in named.items():
            if absent := [title for title in titles if title and self._find(title) < 0]:
                self.absent += absent
            else:
                self.given[role] = [self._find(title) for title in titles if title]
        self.plain: dict[str, list[int]] = {}  # By role, the columns with its NAMES, best first.
        for role, names in NAMES.items():
            if found := [i for i, title in enumerate(self.titles) if title.name in names]:
                self.plain[role] = sorted(found, key=lambda i: names.index(self.titles[i].name))

    def pairs(self) -> list[Pair]:
        """The positions: those that the user named, else the best plain pair, else any."""
        for columns in (self.given, {role: found[:1] for role, found in self.plain.items()}):
            for first, second in POSITIONS:
                if first in columns and second in columns:
                    return [
                        Pair(a, b, first == 'latitude', self._owner(a, b))
                        for a, b in zip(columns[first], columns[second], strict=True)
                    ]
        return owned_pairs(self.titles) or cell_pairs(self.titles)

    def times(self) -> list[int]:
        """The columns that could be the time of every vehicle, best first."""
        loose = [i for i, title in enumerate(self.titles) if title.time_unit() is not None]
        loose.sort(key=lambda index: _lateness(self.titles[index]))
        return self.given.get('time') or list(dict.fromkeys(self.plain.get('time', []) + loose))

    def own_time(self, pair: Pair) -> int | None:
        """The time column of one vehicle's pair, as Time2 is for Lat2 and Lon2."""
        return self._own_times.get(pair.owner) if pair.owner else None

    def take_units(self, cells: Sequence[str]) -> bool:
        """Take the row below the titles as their units, and tell whether it holds units."""
        units = [Title.of(f'({cell})').unit for cell in cells]
        if not UNITS.keys() & units or any(map(PLAIN.match, cells)):
            return False
        pairs = zip(self.titles, units, strict=False)
        self.titles = [title._replace(unit=title.unit or unit) for title, unit in pairs]
        return True

    def _find(self, wanted: str) -> int:
        """Return the column of a title or number, or -1."""
        exact_first = sorted(enumerate(self.titles), key=lambda item: item[1].text != wanted)
        for index, title in exact_first:
            if wanted.casefold() in (title.text.casefold(), title.name):
                return index
        return int(wanted) - 1 if wanted.isdecimal() and int(wanted) <= len(self.titles) else -1

    @cached_property
    def _own_times(self) -> dict[tuple[str, ...] | None, int]:
        return {title.owner('time'): index for index, title in [*enumerate(self.titles)][::-1]}

    def _owner(self, first: int, second: int) -> tuple[str, ...]:
        return tuple(
            word for word in self.titles[first].words if word in self.titles[second].words
        )


def find_header(rows: Iterable[tuple[int, str, list[str]]], named: Named, where: str) -> Header:
    """Choose among a table's first rows, each with its line and the delimiter that split it.

    The first with plain names wins. Otherwise it is the widest that names a time and a position.
    """
    usable: list[Header] = []
    nearest, most = f'{where}: found no header row', (0, 1)
    for line, delimiter, cells in rows:
        header = Header(line, delimiter, cells, named)
        pairs, absent = header.pairs(), header.absent
        timed = bool(header.times() or (pairs and None not in map(header.own_time, pairs)))
        score = len(header.plain) + len(header.given) + timed, sum(map(bool, cells))
        if pairs and timed and not absent:
            if header.line < line or (not named and _is_plain(header)):
                return header
            usable.append(header)
        elif score > most:
            most, shown = score, [cell[:40] for cell in cells[:MOST_SHOWN]]
            lack = 'position columns' if timed else 'time column'
            lack = f'column {absent[0]!r}' if absent else lack
            nearest = f'{where}, line {line}: no {lack} among {shown}'
            if not score[0] and not absent:
                nearest = f'{where}: found no header row; line {line} is {shown}'
    if usable:
        return max(usable, key=lambda header: len(header.titles))
    raise NoHeaderError(
        f'{nearest}; expected time, vehicle and either x, y or latitude, longitude: {ADVICE}'
    )


def _lateness(title: Title) -> tuple[bool, bool]:
    """A receiver's time comes before that at which a logger wrote the row."""
    return 'utc' not in title.text.casefold(), 'logging' in title.words


def _is_data(cells: Sequence[str], named: Named) -> bool:
    """Whether the user gave every column by number, and this row has a position in them."""
    numbers = [title for titles in named.values() for title in titles if title]
    places = [title for pair in POSITIONS for role in pair for title in named.get(role, ())[:1]]
    return (
        bool(places and 'time' in named)
        and all(title.isdecimal() and 0 < int(title) <= len(cells) for title in numbers)
        and all(
            PLAIN.fullmatch(cell) or ANGLE.fullmatch(cell)
            for cell in (cells[int(title) - 1] for title in places)
        )
    )


def _is_plain(header: Header) -> bool:
    roles = header.plain.keys()
    return 'time' in roles and any(roles >= set(pair) for pair in POSITIONS)
