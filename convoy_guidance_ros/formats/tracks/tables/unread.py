"""A column that is not read, but may say which vehicle or provider each row is from."""

from array import array
from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property

import numpy as np

from convoy_guidance_ros.formats.tracks.assembly.providers import provider_rank
from convoy_guidance_ros.formats.tracks.tables.measurements import (
    is_measured,
    is_uncertainty,
    number_in,
)
from convoy_guidance_ros.formats.tracks.tables.numbers import PLAIN
from convoy_guidance_ros.formats.tracks.tables.titles import SERIAL, TRACK, Title

LABEL_WORDS = {'id', 'name', 'no', 'nr', 'number', 'label', 'vehicle', 'veh', 'car', 'unit', 'tag'}
MOST_VALUES = 1000  # Of a column whose title does not vouch for it.


class ColumnKind(IntEnum):
    """How far a column's title and cells say that it names things, surest first."""

    SERIAL, TRACK, LABEL, TEXT, NUMBERS, MEASURED = range(6)


class Column:
    """The cells of one column, each kept as a code of two bytes."""

    def __init__(self, title: Title) -> None:
        self.title = title
        self.codes: dict[str, int] = {}  # By cell.
        self.rows = array('H')
        self.is_vouched = bool(SERIAL.fullmatch(title.name) or TRACK.fullmatch(title.name))
        self.is_uncertainty = is_uncertainty(title)
        self.most = 2**16 if self.is_vouched else MOST_VALUES

    @cached_property
    def kind(self) -> ColumnKind:
        """After the last row: what the column is."""
        if is_measured(self.title, self.codes):
            return ColumnKind.MEASURED
        if self.is_vouched:
            return ColumnKind.SERIAL if SERIAL.fullmatch(self.title.name) else ColumnKind.TRACK
        if LABEL_WORDS & {*self.title.words}:
            return ColumnKind.LABEL
        return ColumnKind.NUMBERS if any(map(PLAIN.fullmatch, self.codes)) else ColumnKind.TEXT

    def groups(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        """Return, by cell, where in `rows` that cell stands."""
        codes, cells = np.asarray(self.rows)[rows], list(self.codes)
        by_code = np.argsort(codes, kind='stable')
        groups = np.split(by_code, np.flatnonzero(np.diff(codes[by_code])) + 1)
        return {cells[codes[group[0]]]: group for group in groups}

    def groupings(self, rows: np.ndarray) -> Iterator[dict[str, np.ndarray]]:
        """Yield the groups of each cell, and then those on either side of the widest gap."""
        yield (groups := self.groups(rows))
        values = {cell: value for cell in groups if (value := number_in(cell)) is not None}
        if len(values) == len(groups) > 2:
            cells = sorted(values, key=values.__getitem__)
            gap = int(np.diff(sorted(values.values())).argmax()) + 1
            sides = cells[:gap], cells[gap:]
            yield {side[0]: np.sort(np.concatenate([groups[c] for c in side])) for side in sides}

    def uncertainty(self, cell: str) -> float:
        """Return how far off the fixes with this cell say that they may be, or 0."""
        return (self.is_uncertainty and number_in(cell)) or 0.0

    def provider_rank(self, cell: str) -> float:
        """Return how poor the fixes are that have this cell."""
        return self.uncertainty(cell) or provider_rank(cell)
