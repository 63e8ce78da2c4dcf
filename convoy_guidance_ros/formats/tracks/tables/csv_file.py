"""Vehicles from a CSV file."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import files
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request
from convoy_guidance_ros.formats.tracks.tables.header import Header, NoHeaderError, find_header
from convoy_guidance_ros.formats.tracks.tables.table import MAX_TITLE_LINES, Row, read_table

DELIMITERS = ',;\t|'
MAX_HEADER_LENGTH = 100_000  # Characters; less than the longest cell that `csv` will read.


def read_csv(request: Request) -> list[RawTrack]:
    """Read every vehicle. If nothing tells any apart there is one, named after the file."""
    return read_lines(files.lines_of(request.path), request, _count_rows(request.path))


def read_lines(text: Iterable[str], request: Request, least_rows: int = 0) -> list[RawTrack]:
    """As `read_csv`, from the lines of its file."""
    path = request.path
    lines = (line.replace('\0', '') for line in text)  # Loggers pad with NUL.
    head = list(islice(lines, MAX_TITLE_LINES + 1))
    header = _header(head, request.settings.named_columns, str(path))
    rows = _rows(chain(head[header.line :], lines), path, header)
    return read_table(path.stem, str(path), header, rows, request, least_rows)


def _count_rows(path: Path) -> int:
    """Counting is many times faster than reading, so a file over the limit is refused early."""
    rows = -MAX_TITLE_LINES - 1
    for count, line in enumerate(files.lines_of(path)):
        if not line.isspace():
            rows += 1
        if rows > files.MAX_SAMPLES or count > 3 * files.MAX_SAMPLES + MAX_TITLE_LINES:
            files.check_size(count, path)
    return rows


def _header(head: list[str], named: dict[str, list[str]], where: str) -> Header:
    def splits(delimiters: str) -> Iterator[tuple[int, str, list[str]]]:
        for number, line in enumerate(head, start=1):
            for delimiter in delimiters:
                text = line[:MAX_HEADER_LENGTH]
                row = csv.reader([text], delimiter=delimiter, skipinitialspace=True)
                yield number, delimiter, [cell.strip() for cell in next(row, [])]

    try:
        return find_header(splits(DELIMITERS), named, where)
    except NoHeaderError:
        with suppress(NoHeaderError):  # Spaces come last, as they also split a title in prose.
            return find_header(splits(' '), named, where)
        raise


def _rows(lines: Iterable[str], path: Path, header: Header) -> Iterator[Row]:
    # Strict, or an unclosed quote would swallow the rest of the file unnoticed.
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True, strict=True)
    line = header.line + 1
    try:
        for row in reader:
            yield line, [cell.strip() for cell in row]
            line = header.line + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f'{path}, line {line}: broken quotes or not text ({error})') from None
