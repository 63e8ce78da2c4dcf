"""Vehicles from the rows of any table."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE, check_size
from convoy_guidance_ros.formats.tracks.recording import (
    FEW_STRAYS,
    Clock,
    RawTrack,
    Request,
    Ties,
    log,
    warn_skipped,
)
from convoy_guidance_ros.formats.tracks.source import listing
from convoy_guidance_ros.formats.tracks.tables import time_units
from convoy_guidance_ros.formats.tracks.tables.header import Header
from convoy_guidance_ros.formats.tracks.tables.identity import Identities
from convoy_guidance_ros.formats.tracks.tables.layout import Layout, SampleColumns
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS, NumberReader
from convoy_guidance_ros.formats.tracks.tables.positions import halves
from convoy_guidance_ros.formats.tracks.tables.times import TimeReader
from convoy_guidance_ros.formats.tracks.tables.units import convert_positions

MAX_TITLE_LINES = 100  # Above the header.
FIRST_ROWS = 200  # Those that help to choose the columns.

Row = tuple[int, list[str]]  # Its line, and its trimmed cells.


def read_table(
    name: str, where: str, header: Header, body: Iterable[Row], request: Request, counted: int = 0
) -> list[RawTrack]:
    """Read every vehicle of a CSV file or a sheet. If it names none, its vehicle is `name`.

    A table is refused early if the rows that were `counted` beforehand are too many.
    """
    settings = request.settings
    filled = _filled(body, header, where)
    first = list(islice(filled, FIRST_ROWS))
    if first and header.take_units(first[0][1]):
        del first[0]
    layout = Layout(header, [cells for _, cells in first], settings, where)
    check_size(counted * len(layout.streams), where)

    rows = _Rows(request, name, layout, NumberReader(header.delimiter))
    identities = Identities(layout, len(layout.streams) > 1 or 'vehicle' in header.given)
    for count, (line, cells) in enumerate(chain(first, filled), start=1):
        check_size(count * len(layout.streams), where)
        try:
            rows.add(line, cells)
        except InputError as error:
            raise InputError(f'{where}, line {line}: {error}') from None
        identities.add(line, cells)
    recordings = rows.finish(where)

    for recording in recordings:
        if not recording.dated:
            time_units.pass_midnights(recording)
    if recordings[0].clock is Clock.ELAPSED:
        time_units.pass_rollover(recordings, where)
    recordings = convert_positions(recordings, layout, identities.split, where)
    recordings = [part for each in recordings for part in identities.split(each, warn=True)]
    if layout.vehicle is None and len(recordings) == 1 and identities.in_doubt(*recordings):
        log.warning(
            '%s: no vehicle column among %s, so all rows are one vehicle', where, layout.titles
        )
    if rows.times.bare:
        time_units.check_seconds(recordings)
    elif settings.track_time_unit == 'auto':
        time_units.check_years(recordings, where)
    return recordings


def _filled(body: Iterable[Row], header: Header, where: str) -> Iterator[Row]:
    """Yield a cell for every title, leaving out empty rows and repeats of the header."""
    titles = [title.text for title in header.titles]
    for line, cells in body:
        if any(cells) and cells != titles:
            if any(cells[len(titles) :]):
                raise InputError(
                    f'{where}, line {line}: more cells than the header has; '
                    'is a comma in a cell unquoted?'
                )
            yield line, cells + [''] * (len(titles) - len(cells))


class _Rows:
    """Gathers samples whose positions are still the numbers in the table, of whatever unit."""

    def __init__(self, request: Request, name: str, layout: Layout, numbers: NumberReader) -> None:
        self._path, self._name, self._layout, self._numbers = request.path, name, layout, numbers
        self.times = TimeReader(layout.time_unit, request.settings.track_date_order, numbers)
        self._clocks: Counter[tuple[Clock, bool]] = Counter()  # Rows by clock, and whether dated.
        self._first_of: dict[tuple[Clock, bool], tuple[int, str]] = {}  # The line and its time.
        self._recordings: dict[str, RawTrack] = {}
        self._spellings: dict[str, str] = {}  # Of the names so far, by how they look.
        self._skipped_lines: list[int] = []
        self._skipped_names: set[str] = set()
        self._fields = listing([layout.titles[column] for column in layout.used], most=7)

    def add(self, line: int, cells: list[str]) -> None:
        """Take one row, which has a cell for every title."""
        layout = self._layout
        name = self._name if layout.vehicle is None else cells[layout.vehicle]
        has_fix = layout.dialect.has_fix is None or layout.dialect.has_fix(cells)
        added = False
        for stream in layout.streams:
            if has_fix and self._add_sample(stream.name or name, stream, line, cells):
                added = True
            else:
                self._skipped_names.add(stream.name or name)
        if not added:
            self._skipped_lines.append(line)

    def finish(self, where: str) -> list[RawTrack]:
        """Make the checks that need every row, and return the vehicles."""
        recordings = list(self._recordings.values())
        if not recordings:
            raise InputError(f'{where}: no row has both a time and a position')
        clock, dated = self._clock(where)
        for recording in recordings:
            recording.clock, recording.dated = clock, dated
        if doubt := self._numbers.doubt():
            raise InputError(
                f'{where}, line {doubt[0]}: {doubt[1]!r} may have decimals or thousands; '
                'save with one decimal mark and no thousands separator'
            )
        if len(recordings) > 1 and all(len(recording) == 1 for recording in recordings):
            raise InputError(
                f'{where}: no vehicle has two rows; are the ids row numbers? Then name another '
                'column with track_columns=[vehicle=TITLE], or none with track_columns=[vehicle=]'
            )
        warn_skipped(where, 'line', self._skipped_lines, 'time or position')
        if lost := sorted(self._skipped_names - {'', *self._recordings}):
            log.warning('%s: no usable row for %s', where, lost)
        if date := self.times.guessed:
            log.warning('%s: took %s as day first; track_date_order says which', where, date)
        return recordings

    def _add_sample(self, name: str, stream: SampleColumns, line: int, cells: list[str]) -> bool:
        layout, numbers = self._layout, self._numbers
        when, first, second = cells[stream.time], cells[stream.first], cells[stream.second]
        if layout.split_time:
            when = layout.split_time.text(cells)
        date = '' if layout.date is None else cells[layout.date]
        week = '' if layout.week is None else cells[layout.week] or '-'
        if not BLANKS.isdisjoint(map(str.lower, (when, first, second, week or '0'))):
            return False
        time, clock = self.times.read(when, line, date, week)
        kind = clock, self.times.dated
        self._clocks[kind] += 1
        self._first_of.setdefault(kind, (line, when))
        if stream.first == stream.second:
            first, second = halves(first, stream.reverse, layout.geographic)
        if layout.geographic:
            north, east = stream.hemispheres
            position = (
                numbers.read_angle(first, line, 0, '' if north is None else cells[north]),
                numbers.read_angle(second, line, 1, '' if east is None else cells[east]),
            )
        else:
            position = numbers.read(first, line), numbers.read(second, line)
        if name not in self._recordings:
            self._start_recording(name)
        self._recordings[name].add(line, time, position)
        return True

    def _clock(self, where: str) -> tuple[Clock, bool]:
        """Small numbers among Unix times predate the clock's setting, and are dropped later."""
        usual = self._clocks.most_common(1)[0][0]
        if usual[0] is Clock.ELAPSED and self._clocks[Clock.UTC, True] > FEW_STRAYS:
            usual = Clock.UTC, True
        for other in sorted(self._first_of.keys() - {usual}, key=self._first_of.__getitem__):
            if (usual[0], other[0]) != (Clock.UTC, Clock.ELAPSED):
                line, when = self._first_of[other]
                kind = usual[0].value if usual[1] else 'times of day'
                raise InputError(f'{where}, line {line}: time {when!r} is unlike the other {kind}')
        return usual

    def _start_recording(self, name: str) -> None:
        if not name:
            raise InputError(
                'the vehicle is blank; name it on every row, or choose another column with '
                'track_columns=[vehicle=TITLE]'
            )
        if UNDECODABLE in name:
            raise InputError(f'vehicle {name!r} is in an unknown code page; save as UTF-8')
        spelling = self._spellings.setdefault(_look_of(name), name)
        if spelling != name:
            raise InputError(f'vehicle {name!r} may be {spelling!r}; spell them alike or apart')
        self._recordings[name] = RawTrack(
            name, self._path, geographic=False, fields=self._fields, ties=Ties.DOUBTFUL
        )


def _look_of(name: str) -> str:
    """The name without the differences that a reader would miss: case, spaces, control codes."""
    letters = unicodedata.normalize('NFKC', name).casefold()
    return ''.join(letter for letter in letters if letter.isprintable() and letter != ' ')
