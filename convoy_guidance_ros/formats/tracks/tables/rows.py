"""Sort the rows of a table into vehicles."""

import unicodedata
from collections import Counter
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE
from convoy_guidance_ros.formats.tracks.recording import (
    FEW_STRAYS,
    Clock,
    RawTrack,
    log,
    warn_skipped,
)
from convoy_guidance_ros.formats.tracks.source import listing
from convoy_guidance_ros.formats.tracks.tables.layout import Layout, SampleColumns
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS, NumberReader
from convoy_guidance_ros.formats.tracks.tables.one_cell import halves
from convoy_guidance_ros.formats.tracks.tables.times import TimeReader


class Rows:
    """Gathers samples whose positions are still the numbers in the table, of whatever unit."""

    def __init__(
        self, path: Path, name: str, layout: Layout, numbers: NumberReader, date_order: str
    ) -> None:
        self._path, self._name, self._layout, self._numbers = path, name, layout, numbers
        self._times = TimeReader(layout.time_unit, date_order, numbers)
        self._clocks: Counter[tuple[Clock, bool]] = Counter()  # Rows by clock, and whether dated.
        self._first_of: dict[tuple[Clock, bool], tuple[int, str]] = {}  # The line and its time.
        self._recordings: dict[str, RawTrack] = {}
        self._spellings: dict[str, str] = {}  # Of the names so far, by how they look.
        self._skipped_lines: list[int] = []
        self._skipped_names: set[str] = set()
        titles = [layout.titles[column] for column in layout.used]
        self._fields = listing(titles, most=7)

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
        if date := self._times.guessed:
            log.warning('%s: took %s as day first; track_date_order says which', where, date)
        return recordings

    def _add_sample(self, name: str, stream: SampleColumns, line: int, cells: list[str]) -> bool:
        layout, numbers = self._layout, self._numbers
        when, first, second = cells[stream.time], cells[stream.first], cells[stream.second]
        if layout.split_time:
            when = layout.split_time.text(cells)
        date = '' if layout.date is None else cells[layout.date]
        week = '' if layout.week is None else cells[layout.week] or '-'
        if not BLANKS.isdisjoint(
            (when.lower(), first.lower(), second.lower(), week.lower() or '0')
        ):
            return False
        time, clock = self._times.read(when, line, date, week)
        kind = clock, self._times.dated
        self._clocks[kind] += 1
        if kind not in self._first_of:
            self._first_of[kind] = line, when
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

    @property
    def are_times_bare(self) -> bool:
        """Whether the times were plain numbers, whose unit nothing gave."""
        return self._times.bare

    def _clock(self, where: str) -> tuple[Clock, bool]:
        """Small numbers among Unix times are from before the clock was set, and are left to go."""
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
            name, self._path, geographic=False, item='line', fields=self._fields
        )


def _look_of(name: str) -> str:
    """The name without the differences that a reader would miss: case, spaces, control codes."""
    letters = unicodedata.normalize('NFKC', name).casefold()
    return ''.join(letter for letter in letters if letter.isprintable() and letter != ' ')
