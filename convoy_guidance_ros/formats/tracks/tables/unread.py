"""Columns that are not read: each is a measurement, or may name a row's vehicle or provider."""

import re
from array import array
from collections.abc import Collection, Iterator
from enum import IntEnum
from functools import cached_property

import numpy as np

from convoy_guidance_ros.formats.tracks.assembly.providers import PROVIDERS, provider_rank
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS, PLAIN
from convoy_guidance_ros.formats.tracks.tables.titles import MEASURES, SERIAL, Title

# Words of a title. In a column of UNCERTAINTY, a smaller value marks a better fix.
UNCERTAINTY = re.compile(
    r'\w*(accuracy|pr[eé]cisi[oó]ne?|genauigkeit|uncertainty|error)|'
    r'[hv]?acc|[ghpv]?dop|ep[ehv]|cep|err|std|sigma|sd[neu]?'
)
QUANTITY = re.compile(
    r'\w*(speed|velocity|altitude|height|elevation|heading|bearing|satellites|provider|quality)|'
    r'spd|vel|[sc]og|alt|ele|hdg|course|yaw|(n|num)?(sats?|svs?)|ns|q|fix(type)?|status|age|'
    r'rssi|snr|signal|batt?(ery)?|volt(s|age)?|temp(erature)?|pressure|distance'
)
NAMING = re.compile(r'(id|name|no|nr|number|label|tag|vehicle|car)$')
AMOUNT = re.compile(r'(?P<number>[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+))\s*(?P<unit>[%°]|[a-zA-Z/]*)')
LABEL_WORDS = {'id', 'name', 'no', 'nr', 'number', 'label', 'vehicle', 'veh', 'car', 'unit', 'tag'}
MOST_VALUES = 1000  # Of a column that is not titled as an identifier.


class ColumnKind(IntEnum):
    """How far a column's title and cells say that it names things, surest first."""

    SERIAL, TRACK, LABEL, TEXT, NUMBERS, MEASURED = range(6)


class Column:
    """The cells of one column, each kept as a code of two bytes."""

    def __init__(self, title: Title) -> None:
        self.title = title
        self.codes: dict[str, int] = {}  # By cell.
        self.rows = array('H')
        self.is_uncertainty = any(map(UNCERTAINTY.fullmatch, title.words))
        self.most = 2**16 if title.is_identifier else MOST_VALUES

    @cached_property
    def kind(self) -> ColumnKind:
        """After the last row: what the column is."""
        if is_measured(self.title, self.codes):
            return ColumnKind.MEASURED
        if self.title.is_identifier:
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
        """Return the position error that a cell states, or 0."""
        return (self.is_uncertainty and number_in(cell)) or 0.0

    def provider_rank(self, cell: str) -> float:
        """Rank the fixes that have this cell. Lower is better."""
        return self.uncertainty(cell) or provider_rank(cell)


def is_measured(title: Title, cells: Collection[str]) -> bool:
    """Whether the title or the values are those of a quantity, or of how a fix was made."""
    if title.unit in MEASURES or title.time_unit() is not None:
        return True
    if any(QUANTITY.fullmatch(word) or UNCERTAINTY.fullmatch(word) for word in title.words):
        return True
    values = {cell.casefold() for cell in cells} - BLANKS
    if not values or NAMING.search(title.name):
        return False
    return (len(values) > 1 and values <= {*PROVIDERS}) or _are_amounts(values)


def number_in(cell: str) -> float | None:
    """Return the number of a cell such as 5.5 or 12 km/h."""
    amount = AMOUNT.fullmatch(cell)
    return float(amount['number'].replace(',', '.')) if amount else None


def _are_amounts(cells: Collection[str]) -> bool:
    """Things are numbered without a unit, in whole numbers that are not all below zero."""
    units = {amount and amount['unit'].replace('/', '') for amount in map(AMOUNT.fullmatch, cells)}
    if units != {''}:
        return len(units) == 1 and units <= {*'%°', *MEASURES}
    numbers = [number_in(cell) or 0.0 for cell in cells]
    return max(numbers) < 0 or any(number % 1 for number in numbers)
