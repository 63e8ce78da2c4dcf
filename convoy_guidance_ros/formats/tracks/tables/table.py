"""Vehicles from the rows of any table."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.recording import Clock, RawTrack, Request, check_size, log
from convoy_guidance_ros.formats.tracks.tables.header import Header
from convoy_guidance_ros.formats.tracks.tables.identity import Identities
from convoy_guidance_ros.formats.tracks.tables.layout import lay_out
from convoy_guidance_ros.formats.tracks.tables.numbers import NumberReader
from convoy_guidance_ros.formats.tracks.tables.rows import Rows
from convoy_guidance_ros.formats.tracks.tables.time_units import (
    check_seconds,
    check_years,
    pass_midnights,
    pass_rollover,
)
from convoy_guidance_ros.formats.tracks.tables.units import convert_positions

FIRST_ROWS = 200  # Those that help to choose the columns.

Row = tuple[int, list[str]]  # Its line, and its trimmed cells.


class Table(NamedTuple):
    """A CSV file or a sheet."""

    name: str  # Of its vehicle, if it does not name any.
    where: str
    header: Header
    rows: Iterable[Row]  # Those after the header.
    least_rows: int = 0  # If they were counted first, for a quick refusal.


def read_table(table: Table, request: Request) -> list[RawTrack]:
    """Read every vehicle."""
    name, where, header, _, least_rows = table
    settings = request.settings
    filled = _filled(table)
    first = list(islice(filled, FIRST_ROWS))
    if first and (with_units := header.with_units(first[0][1])):
        header, first = with_units, first[1:]
    layout = lay_out(header, [cells for _, cells in first], settings, where)
    check_size(least_rows * len(layout.streams), where)

    numbers = NumberReader(header.delimiter)
    rows = Rows(request.path, name, layout, numbers, settings.track_date_order)
    is_settled = len(layout.streams) > 1 or 'vehicle' in header.given
    identities = None if is_settled else Identities(layout)
    for count, (line, cells) in enumerate(chain(first, filled), start=1):
        check_size(count * len(layout.streams), where)
        try:
            rows.add(line, cells)
        except InputError as error:
            raise InputError(f'{where}, line {line}: {error}') from None
        if identities:
            identities.add(line, cells)
    recordings = rows.finish(where)

    for recording in recordings:
        if not recording.dated:
            pass_midnights(recording)
    if recordings[0].clock is Clock.ELAPSED:
        pass_rollover(recordings, where)
    split = identities.split if identities else lambda recording: [recording]
    recordings = convert_positions(recordings, layout, split, where)
    if identities:
        recordings = [part for each in recordings for part in identities.split(each, warn=True)]
        if layout.vehicle is None and len(recordings) == 1 and identities.in_doubt(*recordings):
            log.warning(
                '%s: no vehicle column among %s, so all rows are one vehicle', where, layout.titles
            )
    if rows.are_times_bare:
        check_seconds(recordings)
    elif settings.track_time_unit == 'auto':
        check_years(recordings, where)
    return recordings


def _filled(table: Table) -> Iterator[Row]:
    """Yield a cell for every title, leaving out empty rows and repeats of the header."""
    titles = [title.text for title in table.header.titles]
    for line, cells in table.rows:
        if any(cells) and cells != titles:
            if any(cells[len(titles) :]):
                raise InputError(
                    f'{table.where}, line {line}: more cells than the header has; '
                    'is a comma in a cell unquoted?'
                )
            yield line, cells + [''] * (len(titles) - len(cells))
