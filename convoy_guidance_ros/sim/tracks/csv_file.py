"""Vehicles from a CSV file: one row a sample."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.sim.tracks.csv_cells import BLANKS, NumberReader, read_time
from convoy_guidance_ros.sim.tracks.csv_header import Header, read_header
from convoy_guidance_ros.sim.tracks.recording import (
    Clock,
    Recording,
    check_size,
    log,
    warn_skipped,
)
from convoy_guidance_ros.sim.tracks.text import UNDECODABLE, open_text

TIME_OF_DAY = re.compile(r'\d\d?:')
# s. Outside this, a median interval means that the times are days or microseconds, say.
PLAUSIBLE_INTERVALS = (1e-4, 3600.0)


def read_csv(path: Path) -> list[Recording]:
    """Read every vehicle. Without a vehicle column there is one, named after the file."""
    with open_text(path) as lines:
        header = read_header(lines, path)
        table = _Table(path, header)
        for count, (line, cells) in enumerate(_rows(lines, path, header), start=1):
            try:
                check_size(count)
                table.add_row(line, cells)
            except InputError as error:
                raise InputError(f'{path}, line {line}: {error}') from None
    return table.finish()


def _rows(lines: Iterable[str], path: Path, header: Header) -> Iterator[tuple[int, list[str]]]:
    """Yield line numbers and trimmed cells, leaving out empty rows and repeats of the header."""
    # Strict, or an unclosed quote would swallow the rest of the file unnoticed.
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    line = header.line + 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells) and cells != header.titles:
                yield line, cells + [''] * (len(header.titles) - len(cells))
            line = header.line + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f'{path}, line {line}: broken quotes or not text ({error})') from None


class _Table:
    """Sorts rows into vehicles."""

    def __init__(self, path: Path, header: Header) -> None:
        self._path = path
        self._header = header
        roles = ('latitude', 'longitude') if header.geographic else ('x', 'y')
        self._position_columns = [header.columns[role] for role in roles]
        self._numbers = NumberReader(header.delimiter)
        self._clock: Clock | None = None
        self._recordings: dict[str, Recording] = {}
        self._spellings: dict[str, str] = {}  # Of the names so far, by how they look.
        self._skipped_lines: list[int] = []
        self._skipped_names: set[str] = set()

    def add_row(self, line: int, cells: list[str]) -> None:
        columns = self._header.columns
        if any(cells[len(self._header.titles) :]):
            raise InputError('more cells than the header has; is a comma in a cell unquoted?')
        name = cells[columns['vehicle']] if 'vehicle' in columns else self._path.stem
        when = cells[columns['time']]
        first, second = (cells[column] for column in self._position_columns)
        if not BLANKS.isdisjoint((when.lower(), first.lower(), second.lower())):
            self._skipped_lines.append(line)
            self._skipped_names.add(name)
            return

        if 'date' in columns and TIME_OF_DAY.match(when):
            when = f'{cells[columns["date"]]} {when}'
        time, clock = read_time(when, self._header.time_unit, self._numbers, line)
        self._clock = self._clock or clock
        if clock is not self._clock:
            raise InputError(f'time {when!r} is unlike the {self._clock.value} above it')
        position = self._numbers.read(first, line), self._numbers.read(second, line)
        if name not in self._recordings:
            self._start_recording(name, clock)
        self._recordings[name].add(line, time, position)

    def finish(self) -> list[Recording]:
        """Make the checks that need every row, and return the vehicles."""
        recordings = list(self._recordings.values())
        if not recordings:
            raise InputError(f'{self._path}: no row has both a time and a position')
        if doubt := self._numbers.doubt():
            raise InputError(
                f'{self._path}, line {doubt[0]}: {doubt[1]!r} may have decimals or thousands; '
                'save with one decimal mark and no thousands separator'
            )
        if len(recordings) > 1 and all(len(recording) == 1 for recording in recordings):
            raise InputError(f'{self._path}: no vehicle has two rows; are the ids row numbers?')
        if self._clock is Clock.ELAPSED and not self._header.time_unit:
            for recording in recordings:
                _check_seconds(recording)
        warn_skipped(self._path, 'line', self._skipped_lines, 'time or position')
        if lost := sorted(self._skipped_names - {'', *self._recordings}):
            log.warning('%s: no usable row for %s', self._path, lost)
        return recordings

    def _start_recording(self, name: str, clock: Clock) -> None:
        if not name:
            raise InputError('the vehicle is blank; name it on every row')
        if UNDECODABLE in name:
            raise InputError(f'vehicle {name!r} is in an unknown code page; save as UTF-8')
        spelling = self._spellings.setdefault(_look_of(name), name)
        if spelling != name:
            raise InputError(f'vehicle {name!r} may be {spelling!r}; spell them alike or apart')
        self._recordings[name] = Recording(
            name, self._path, geographic=self._header.geographic, item='line', clock=clock
        )


def _look_of(name: str) -> str:
    """The name without the differences that a reader would miss: case, spaces, control codes."""
    letters = unicodedata.normalize('NFKC', name).casefold()
    return ''.join(letter for letter in letters if letter.isprintable() and letter != ' ')


def _check_seconds(recording: Recording) -> None:
    _, times, _ = recording.columns()
    intervals = np.diff(np.unique(times))
    shortest, longest = PLAUSIBLE_INTERVALS
    if intervals.size and not shortest <= (usual := np.median(intervals)) <= longest:
        raise InputError(
            f'{recording}: samples {usual:g} apart suggest that times are not seconds; '
            "convert them, or give the unit in the header as in 'time (us)'"
        )
