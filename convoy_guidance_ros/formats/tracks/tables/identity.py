"""Find the column that tells vehicles apart, when its title is not one of the plain ones."""

from array import array
from enum import IntEnum
from functools import cached_property

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly.jumps import Faults
from convoy_guidance_ros.formats.tracks.assembly.motion import are_legs, in_order
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE
from convoy_guidance_ros.formats.tracks.recording import Recording, log, warn_skipped
from convoy_guidance_ros.formats.tracks.tables.layout import Layout
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS, PLAIN
from convoy_guidance_ros.formats.tracks.tables.titles import SERIAL, TRACK, Title

LABEL_WORDS = {'id', 'name', 'no', 'nr', 'number', 'label', 'vehicle', 'veh', 'car', 'unit', 'tag'}
MOST_VALUES = 1000  # Of a column whose title does not vouch for it.
MOST_COLUMNS = 100


class Rank(IntEnum):
    """How far a column's title and cells say that it names things, surest first."""

    SERIAL, TRACK, LABEL, TEXT, NUMBERS = range(5)


class _Column:
    """The cells of one column, each kept as a code of two bytes."""

    def __init__(self, title: Title) -> None:
        self.title = title
        self.codes: dict[str, int] = {}  # By cell.
        self.rows = array('H')
        self.is_vouched = bool(SERIAL.fullmatch(title.name) or TRACK.fullmatch(title.name))
        self.most = 2**16 if self.is_vouched else MOST_VALUES

    @cached_property
    def rank(self) -> Rank:
        if self.is_vouched:
            return Rank.SERIAL if SERIAL.fullmatch(self.title.name) else Rank.TRACK
        if LABEL_WORDS & {*self.title.words}:
            return Rank.LABEL
        return Rank.NUMBERS if any(map(PLAIN.fullmatch, self.codes)) else Rank.TEXT

    def groups(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        """Return, by cell, where in `rows` that cell stands."""
        codes, cells = np.asarray(self.rows)[rows], list(self.codes)
        by_code = np.argsort(codes, kind='stable')
        groups = np.split(by_code, np.flatnonzero(np.diff(codes[by_code])) + 1)
        return {cells[codes[group[0]]]: group for group in groups}


class Identities:
    """Remembers the unread columns that have few values, in case one of them is the vehicle."""

    def __init__(self, layout: Layout) -> None:
        self._is_named = layout.vehicle is not None
        self._lines = array('I')
        self._columns: dict[int, _Column] = {}
        for index in sorted({*range(len(layout.titles))} - {*layout.used}):
            column = _Column(Title.of(layout.titles[index]))
            if column.is_vouched or len(self._columns) < MOST_COLUMNS:
                self._columns[index] = column

    def add(self, line: int, cells: list[str]) -> None:
        """Take one row."""
        if self._columns:
            self._lines.append(line)
        for index, column in list(self._columns.items()):
            if (code := column.codes.setdefault(cells[index], len(column.codes))) < column.most:
                column.rows.append(code)
            else:
                del self._columns[index]

    @property
    def in_doubt(self) -> bool:
        """Whether an unread column has several values that may be names."""
        return any(column.rank < Rank.NUMBERS for column in self._candidates)

    def split(self, recording: Recording, warn: bool = False) -> list[Recording]:
        """Return the vehicles that a recording holds: itself, unless a column shows otherwise."""
        if not self._candidates:
            return [recording]
        order, times, points = in_order(recording)
        rows = np.searchsorted(np.asarray(self._lines), recording.table[order, 0].astype('I'))
        faults = Faults.of(times, points, [np.arange(len(times))])
        for column in self._candidates:
            is_vouched = column.rank <= Rank.TRACK and not self._is_named
            if not (is_vouched or faults.are_suspect):
                break
            groups = column.groups(rows)
            blanks = [groups.pop(cell) for cell in list(groups) if cell.lower() in BLANKS]
            if not 1 < len(groups) <= len(times) / 2 or (blanks and column.rank > Rank.SERIAL):
                continue
            is_label = column.rank < Rank.NUMBERS
            if not (is_vouched or faults.are_cured(times, points, [*groups.values()], is_label)):
                continue
            parts = self._parts(recording, {n: order[own] for n, own in groups.items()}, column)
            if column.rank is Rank.SERIAL or not are_legs(parts):
                if warn and blanks:
                    lines = np.sort(recording.table[order[np.concatenate(blanks)], 0]).tolist()
                    warn_skipped(recording.path, 'line', lines, column.title.text)
                if warn and not is_vouched:
                    log.warning('%s is several vehicles, told by %r', recording, column.title.text)
                return parts
        return [recording]

    @cached_property
    def _candidates(self) -> list[_Column]:
        """After the last row: the columns that vary, likeliest first."""
        varied = [column for column in self._columns.values() if len(column.codes) > 1]
        return sorted(varied, key=lambda column: (column.rank, len(column.codes)))

    def _parts(
        self, recording: Recording, groups: dict[str, np.ndarray], column: _Column
    ) -> list[Recording]:
        title = column.title.text
        if any(UNDECODABLE in name for name in groups):
            raise InputError(f'{recording}: {title!r} is in an unknown code page; save as UTF-8')
        prefix = f'{recording.name} ' if self._is_named else ''
        parts = [recording.part(rows, prefix + name) for name, rows in groups.items()]
        for part in parts:
            part.fields = f'{title}, {part.fields}'
        return parts
