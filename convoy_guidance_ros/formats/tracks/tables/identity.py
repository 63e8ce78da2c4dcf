"""Find the column that tells vehicles apart, when its title is not one of the plain ones."""

from array import array
from functools import cached_property

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly import providers
from convoy_guidance_ros.formats.tracks.assembly.jumps import Anomalies
from convoy_guidance_ros.formats.tracks.assembly.motion import are_legs, in_order
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE
from convoy_guidance_ros.formats.tracks.recording import RawTrack, log, warn_skipped
from convoy_guidance_ros.formats.tracks.tables.layout import Layout
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS
from convoy_guidance_ros.formats.tracks.tables.titles import Title
from convoy_guidance_ros.formats.tracks.tables.unread import Column, ColumnKind

MOST_COLUMNS = 100


class Identities:
    """Remembers the unread columns that have few values, in case one of them is the vehicle."""

    def __init__(self, layout: Layout, is_settled: bool) -> None:
        """If the vehicles are already settled, no column is kept and no recording is split."""
        self._is_named = layout.vehicle is not None
        self._lines = array('I')
        self._columns: dict[int, Column] = {}
        for index in [] if is_settled else sorted({*range(len(layout.titles))} - {*layout.used}):
            column = Column(Title.of(layout.titles[index]))
            if column.title.is_identifier or len(self._columns) < MOST_COLUMNS:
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

    def in_doubt(self, recording: RawTrack) -> bool:
        """Whether an unread column gives a recording several values that may be names."""
        names = [column for column in self._candidates if column.kind < ColumnKind.NUMBERS]
        return any(len(column.groups(self._rows(recording.table))) > 1 for column in names)

    def split(self, recording: RawTrack, warn: bool = False) -> list[RawTrack]:
        """Return the vehicles that a recording holds: itself, unless a column shows otherwise."""
        if not self._candidates:
            return [self._named(recording)]
        order, times, points = in_order(recording)
        rows = self._rows(recording.table[order])
        anomalies = Anomalies.of(times, points, [np.arange(len(times))])
        for column in self._candidates:
            is_trusted = column.kind <= ColumnKind.TRACK and not self._is_named
            if column.kind is ColumnKind.MEASURED or not (is_trusted or anomalies.are_suspect):
                break
            groups = column.groups(rows)
            blanks = [groups.pop(cell) for cell in list(groups) if cell.lower() in BLANKS]
            if not 1 < len(groups) <= len(times) / 2 or (
                blanks and column.kind > ColumnKind.SERIAL
            ):
                continue
            is_label = column.kind < ColumnKind.NUMBERS
            if not (
                is_trusted or anomalies.are_explained(times, points, [*groups.values()], is_label)
            ):
                continue
            parts = self._parts(recording, {n: order[own] for n, own in groups.items()}, column)
            if column.kind is ColumnKind.SERIAL or not are_legs(parts):
                if warn and blanks:
                    lines = np.sort(recording.table[order[np.concatenate(blanks)], 0]).tolist()
                    warn_skipped(recording.path, 'line', lines, column.title.text)
                if warn and not is_trusted:
                    log.warning('%s is several vehicles, told by %r', recording, column.title.text)
                return parts
        if anomalies.are_suspect and (
            found := self._best_provider(rows, times, points, anomalies)
        ):
            column, kept = found
            if warn:
                log.warning(
                    '%s: fixes from several providers take turns, told by %r, so kept the best '
                    '%d of %d; if they are vehicles, set track_columns=[vehicle=%s]',
                    recording,
                    column.title.text,
                    len(kept),
                    len(rows),
                    column.title.text,
                )
            recording = recording.part(order[kept])
        return [self._named(recording)]

    def _best_provider(
        self, rows: np.ndarray, times: np.ndarray, points: np.ndarray, anomalies: Anomalies
    ) -> tuple[Column, np.ndarray] | None:
        """Return a measured column that explains the anomalies, and its best fixes."""
        measured = [column for column in self._candidates if column.kind is ColumnKind.MEASURED]
        for column in sorted(measured, key=lambda column: not column.is_uncertainty):
            for groups in column.groupings(rows):
                are_known = all(cell.casefold() in providers.PROVIDERS for cell in groups)
                if 1 < len(groups) <= providers.MOST_PROVIDERS and anomalies.are_explained(
                    times, points, [*groups.values()], are_known or column.is_uncertainty
                ):
                    counts = {cell: len(group) for cell, group in groups.items()}
                    kept = groups[providers.best_provider(counts, column.provider_rank)]
                    error = max(map(column.uncertainty, groups))
                    if are_known or providers.stay_together(times, points, kept, error):
                        return column, kept
        return None

    def _rows(self, samples: np.ndarray) -> np.ndarray:
        return np.searchsorted(np.asarray(self._lines), samples[:, 0].astype('I'))

    def _named(self, recording: RawTrack) -> RawTrack:
        """Name a table's only vehicle by its call sign, if it has one."""
        for column in self._columns.values():
            if column.title.name == 'callsign' and not self._is_named:
                signs = [cell for cell in column.codes if cell.lower() not in {*BLANKS, 'unknown'}]
                if len(signs) == 1 and UNDECODABLE not in signs[0]:
                    recording.name = signs[0]
        return recording

    @cached_property
    def _candidates(self) -> list[Column]:
        """After the last row: the columns that vary, likeliest first."""
        varied = [column for column in self._columns.values() if len(column.codes) > 1]
        return sorted(varied, key=lambda column: (column.kind, len(column.codes)))

    def _parts(
        self, recording: RawTrack, groups: dict[str, np.ndarray], column: Column
    ) -> list[RawTrack]:
        title = column.title.text
        if any(UNDECODABLE in name for name in groups):
            raise InputError(f'{recording}: {title!r} is in an unknown code page; save as UTF-8')
        prefix = f'{recording.name} ' if self._is_named else ''
        parts = [recording.part(rows, prefix + name) for name, rows in groups.items()]
        for part in parts:
            part.fields = f'{title}, {part.fields}'
        return parts
