"""Vehicles from an Excel workbook, each sheet of which is a table."""

import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from datetime import timedelta
from itertools import islice
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly.motion import are_legs
from convoy_guidance_ros.formats.tracks.files import (
    check_bytes,
    check_size,
    library,
    no_warnings,
    refusing,
)
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request, joined, log
from convoy_guidance_ros.formats.tracks.tables.header import NoHeaderError, find_header
from convoy_guidance_ros.formats.tracks.tables.table import MAX_TITLE_LINES, Row, read_table

MAX_UNZIPPED = 250_000_000  # Bytes. A full sheet, a million rows of four numbers, is about this.


def read_workbook(request: Request) -> list[RawTrack]:
    """Read every sheet that has a header. A vehicle is named by a column, or after its sheet."""
    path = request.path
    openpyxl = library('openpyxl', path)
    sheets: dict[str, list[RawTrack]] = {}
    headless: dict[str, NoHeaderError] = {}
    with refusing(path, 'not a readable workbook'), no_warnings():
        with zipfile.ZipFile(path) as archive:  # It never unpacks more than is declared.
            size = sum(member.file_size for member in archive.infolist())
        check_bytes(path, size, MAX_UNZIPPED, ' unzipped')
        with closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as workbook:
            for sheet in workbook.worksheets:
                try:
                    sheets[sheet.title] = _read_sheet(sheet, request)
                except NoHeaderError as error:
                    headless[sheet.title] = error
    skipped = [*headless, *(title for title, found in sheets.items() if not found)]
    sheets = {title: found for title, found in sheets.items() if found}
    if not sheets:
        raise next(iter(headless.values()), InputError(f'{path}: every sheet is empty'))
    if skipped:
        log.warning('%s: skipped the sheets with no time and position: %s', path, skipped)
    return _vehicles(sheets, request)


def _read_sheet(sheet: Any, request: Request) -> list[RawTrack]:
    where = f'{request.path}, sheet {sheet.title!r}'
    head = list(islice(_rows(sheet, where), MAX_TITLE_LINES + 1))
    if not any(any(cells) for _, cells in head):
        return []
    width = max(index for _, cells in head for index, cell in enumerate(cells, start=1) if cell)
    splits = ((line, ',', (cells + [''] * width)[:width]) for line, cells in head)
    header = find_header(splits, request.settings.named_columns, where)
    # A cell beyond the titles is a note in the margin, as no delimiter can be at fault.
    body = islice(_rows(sheet, where, width), header.line, None)
    return read_table(sheet.title, where, header, body, request)


def _rows(sheet: Any, where: str, width: int | None = None) -> Iterator[Row]:
    sheet.reset_dimensions()  # Those that a file declares may be wrong, either way.
    for line, values in enumerate(sheet.iter_rows(max_col=width, values_only=True), start=1):
        check_size(line, where)
        yield line, [_text(value) for value in values]


def _text(value: Any) -> str:
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if isinstance(value, float):  # With the exponent, 1.234 cannot be taken for thousands.
        text = repr(value)
        return text.removesuffix('.0') + ('e0' if text[-4:-3] == '.' and 'e' not in text else '')
    return '' if value is None else str(value).strip()


def _vehicles(sheets: dict[str, list[RawTrack]], request: Request) -> list[RawTrack]:
    """Sheets that follow one another are the legs of one vehicle, named after the file."""
    recordings = [recording for found in sheets.values() for recording in found]
    kinds = {(each.geographic, each.clock, each.dated) for each in recordings}
    if [each.name for each in recordings] == list(sheets):
        if len(kinds) > 1 or not are_legs(recordings):
            return recordings
        if len(sheets) > 1:
            log.warning('%s: its sheets follow one another, so they are one vehicle', request.path)
        return [joined(recordings, request.path.stem)]
    counts = Counter(recording.name for recording in recordings)
    for title, found in sheets.items():
        for recording in found:
            if counts[recording.name] > 1:
                recording.name = f'{title} {recording.name}'
    return recordings
