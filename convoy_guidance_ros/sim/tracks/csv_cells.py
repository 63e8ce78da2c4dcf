"""Numbers and times, as spreadsheets and loggers write them."""

import math
import re
from datetime import datetime, timezone

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.sim.tracks.csv_header import PER_SECOND
from convoy_guidance_ros.sim.tracks.recording import EARLIEST_EPOCH, Clock

BLANKS = frozenset(('', '-', 'nan', 'na', 'n/a', '#n/a', 'null', 'none'))

# 1234.5, -1234,5 or 1.2e3
PLAIN = re.compile(r'[-+]?(?=[.,]?\d)\d*(?:(?P<mark>[.,])\d*)?(?:[eE][-+]?\d+)?')
# 1,234.5, 1.234,5 or 1 234
GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<gap>[.,'\s])\d{3}(?:(?P=gap)\d{3})*(?:(?!(?P=gap))[.,]\d+)?"
)
# 2024-05-31T14:30:00.5+02:00, or less
DATE_TIME = re.compile(
    r'(\d{4})[-/.](\d\d?)[-/.](\d\d?)[T\s]+(\d\d?):(\d\d)(?::([0-6]\d(?:[.,]\d+)?))?\s*'
    r'(?P<zone>Z|UTC|GMT|(?P<sign>[-+])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?)?',
    re.IGNORECASE,
)


class NumberReader:
    """Reads one file's numbers, and keeps the evidence for what a number like 1,234 means."""

    def __init__(self, delimiter: str) -> None:
        self._usual_mark = ',' if delimiter == ';' else '.'
        self._proven_marks: set[str] = set()
        self._doubts: dict[str, tuple[int, str]] = {}  # mark: its first (line, cell)

    def read(self, cell: str, line: int) -> float:
        """Return the value, taking a lone point or comma as the decimal mark."""
        text = cell.replace('\N{MINUS SIGN}', '-')
        if plain := PLAIN.fullmatch(text):
            mark = plain['mark']
            if mark and mark not in self._proven_marks:
                if GROUPED.fullmatch(text):
                    self._doubts.setdefault(mark, (line, cell))
                else:
                    self._proven_marks.add(mark)
        elif grouped := GROUPED.fullmatch(text):
            text = text.replace(grouped['gap'], '')
            self._proven_marks.update(set(text) & set('.,'))
        else:
            raise InputError(f'{cell!r} is not a number')
        value = float(text.replace(',', '.'))
        if math.isinf(value):
            raise InputError(f'{cell!r} is too large a number')
        return value

    def doubt(self) -> tuple[int, str] | None:
        """After the last row: the line and text of a cell whose mark may group thousands."""
        decimal_marks = self._proven_marks or {self._usual_mark}
        doubts = [doubt for mark, doubt in self._doubts.items() if mark not in decimal_marks]
        return min(doubts, default=None)


def read_time(cell: str, unit: str, numbers: NumberReader, line: int) -> tuple[float, Clock]:
    """Return seconds and their clock, from a date and time or from a number of `unit`."""
    if match := DATE_TIME.fullmatch(cell):
        zoned = match['zone'] or unit == 'utc'
        return _unix_time(match), Clock.UTC if zoned else Clock.LOCAL
    try:
        value = numbers.read(cell, line)
    except InputError:
        raise InputError(
            f'time {cell!r} is neither seconds nor an ISO time such as 2024-05-31T14:30:00Z'
        ) from None
    seconds = value / (PER_SECOND.get(unit) or _implied_per_second(value))
    return seconds, Clock.of_seconds(seconds)


def _implied_per_second(value: float) -> float:
    """A Unix time of this century shows by its size whether it is in ns, us, ms or s."""
    return next((ticks for ticks in (1e9, 1e6, 1e3) if value / ticks >= EARLIEST_EPOCH), 1.0)


def _unix_time(match: re.Match[str]) -> float:
    # Before Python 3.11, fromisoformat refuses Z and most lengths of fraction.
    year, month, day, hour, minute = map(int, match.groups()[:5])
    try:
        start = datetime(year, month, day, hour, minute, tzinfo=timezone.utc).timestamp()
    except ValueError as error:
        raise InputError(f'time {match[0]!r}: {error}') from None
    offset = 3600 * int(match['hours'] or 0) + 60 * int(match['minutes'] or 0)
    seconds = float((match[6] or '0').replace(',', '.'))
    return start + (offset if match['sign'] == '-' else -offset) + seconds
