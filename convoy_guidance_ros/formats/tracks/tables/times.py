"""Times, as spreadsheets and loggers write them: in one cell, or spread over several."""

import re
from collections.abc import Sequence
from datetime import datetime, timezone
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.gps_time import from_gps
from convoy_guidance_ros.formats.tracks.recording import DAY, EARLIEST_EPOCH, Clock
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS, NumberReader
from convoy_guidance_ros.formats.tracks.tables.titles import Title

PER_SECOND = {
    's': 1,
    'ms': 1e3,
    'us': 1e6,
    'ns': 1e9,
    'min': 1 / 60,
    'h': 1 / 3600,
    'day': 1 / DAY,
}
MONTHS = ('jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec')

# 2024-05-31, 31/05/24, 31 May 2024 or May 31, 2024
DATE = re.compile(
    r'(\d{4}|\d\d?|[a-z]{3,9})([-/. ])(\d\d?|[a-z]{3,9})(?:[-/. ]|, )(\d{4}|\d\d?)', re.IGNORECASE
)
# 14:30:00.5+02:00 or 2:30 PM, with or without a date
DATE_TIME = re.compile(
    r'(?:(?P<date>[^:]{6,20}?),?[T\s_]+)?(?P<hour>\d\d?):(?P<minute>\d\d)'
    r'(?::(?P<second>[0-6]\d(?:[.,]\d+)?))?\s*(?:(?P<half>[AP])M\s*)?'
    r'(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[-+])(?P<hours>[01]\d):?(?P<minutes>[0-5]\d)?)?',
    re.IGNORECASE,
)
# 2024/05/31/14:30:00.5, 2024-05-31_14-30-00 or 2024:05:31 14:30:00
YEAR_FIRST = re.compile(
    r'(\d{4})[-/:._](\d\d)[-/:._](\d\d)[-/:._ T](\d\d)[-:._](\d\d)[-:._](\d\d.*)'
)
PACKED_DATE = re.compile(r'(\d{4})(\d\d)(\d\d)')
PACKED_CLOCK = re.compile(r'(\d{8}T)?(\d\d?)(\d\d)(\d\d(?:[.,]\d+)?Z?)')
PACKED_MOMENT = re.compile(r'((?:19|20)\d\d[01]\d[0-3]\d)([0-2]\d[0-5]\d[0-5]\d(?:\.\d+)?)')
WEEK_AND_SECONDS = re.compile(r'(\d{4}):(\d{1,6}(?:\.\d+)?)')

CLOCK = (('hour', 'hours', 'hr', 'hh'), ('minute', 'minutes', 'min'), ('second', 'seconds', 'sec'))
CALENDAR = (('year', 'yyyy'), ('month',), ('day',))
NANOSECONDS = {'sec': ('nanosec', 'nsec'), 'secs': ('nsecs',)}  # As ROS 2 and ROS 1 name them.


class TimeReader:
    """Reads one table's times, and keeps the evidence for what a date like 01/02/2024 means."""

    def __init__(self, unit: str, order: str, numbers: NumberReader) -> None:
        self._unit, self._numbers = unit, numbers
        self._order = '' if order == 'auto' else order
        self._midnights: dict[str, float] = {}
        self.guessed = ''  # The one date, if it was read as day first without proof.
        self.bare = False  # Whether any time was a number of no stated unit.
        self.dated = True  # Whether the last time had a date, or counted from a start of its own.

    def read(self, cell: str, line: int, date: str, week: str) -> tuple[float, Clock]:
        """Return seconds and their clock. `date` and `week` are the cells of those columns."""
        if self._unit in ('', 'utc', 'hhmmss') and (moment := PACKED_MOMENT.fullmatch(cell)):
            cell = 'T'.join(moment.groups())  # As Unix milliseconds it is 500 years away.
        if self._unit == 'hhmmss' or cell[8:9] == 'T':
            whole, point, fraction = cell.partition('.')
            if packed := PACKED_CLOCK.fullmatch(whole.zfill(6) + point + fraction):
                cell = f'{packed[1] or ""}{packed[2]}:{packed[3]}:{packed[4]}'
        if ':' in cell:
            if match := DATE_TIME.fullmatch(cell):
                return self._read_clock(match, date)
            if match := WEEK_AND_SECONDS.fullmatch(cell):
                return from_gps(int(match[1]), float(match[2])), Clock.UTC
        try:
            value = self._numbers.read(cell, line)
        except InputError:
            parts = YEAR_FIRST.fullmatch(cell)
            if parts and (match := DATE_TIME.fullmatch(parts.expand(r'\1-\2-\3T\4:\5:\6'))):
                return self._read_clock(match, date)
            raise _unreadable(cell) from None
        if self._unit == 'hhmmss':
            raise InputError(f'time {cell!r} is not hhmmss')
        seconds = value / (PER_SECOND.get(self._unit) or _implied_per_second(value))
        if week:
            if not self._unit and seconds > 8 * DAY:
                raise InputError(f'time {cell!r} is not seconds of a week; set track_time_unit')
            return from_gps(self._numbers.read(week, line), seconds), Clock.UTC
        self.bare = not self._unit
        return seconds, Clock.of_seconds(seconds)

    def _read_clock(self, match: re.Match[str], date: str) -> tuple[float, Clock]:
        hour, minute = int(match['hour']), int(match['minute'])
        if match['half']:
            hour = hour % 12 + (12 if match['half'] in 'Pp' else 0)
        date = match['date'] or date.removesuffix(' 00:00:00')  # As a workbook keeps a date.
        self.dated = bool(date)
        if not date and match['second'] is None:  # It may be hours or minutes.
            raise _unreadable(match[0])
        try:
            if hour > 23 or minute > 59:
                raise ValueError('not a time of day')
            if date not in self._midnights:
                self._midnights[date] = self._midnight(date) if date else 0.0
        except ValueError as error:
            raise InputError(f'time {match[0]!r}: {error}') from None
        offset = 3600 * int(match['hours'] or 0) + 60 * int(match['minutes'] or 0)
        start = self._midnights[date] + 3600 * hour + 60 * minute
        start += offset if match['sign'] == '-' else -offset
        zoned = match['zone'] or self._unit == 'utc'
        seconds = float((match['second'] or '0').replace(',', '.'))
        return start + seconds, Clock.UTC if zoned else Clock.LOCAL

    def _midnight(self, date: str) -> float:
        if packed := PACKED_DATE.fullmatch(date):
            year, month, day = packed.groups()
        elif not (match := DATE.fullmatch(date)):
            raise ValueError(
                f'{date!r} is not a date such as 2024-05-31; track_columns=[date=] reads no dates'
            )
        elif match[1].isdigit() and len(match[1]) == 4:
            year, month, day = match.group(1, 3, 4)
        else:
            day, month, year = match.group(1, 3, 4)
            if day.isalpha() or (month.isdigit() and self._is_month_first(match)):
                day, month = month, day
        if month.isalpha() and month[:3].lower() not in MONTHS:
            raise ValueError(f'{month!r} is not a month')
        number = MONTHS.index(month[:3].lower()) + 1 if month.isalpha() else int(month)
        century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
        return datetime(century + int(year), number, int(day), tzinfo=timezone.utc).timestamp()

    def _is_month_first(self, date: re.Match[str]) -> bool:
        """Within one day the order changes no track, so only a second date has to prove it."""
        first, second = int(date[1]), int(date[3])
        if self._order or first == second:
            return self._order == 'mdy'
        if first > 12 or date[2] == '.':
            self._order, self.guessed = 'dmy', ''
        elif self.guessed or (second <= 12 and self._midnights):
            raise ValueError('is the day or the month first? Set track_date_order to dmy or mdy')
        elif second > 12:
            self._order = 'mdy'
        else:
            self.guessed = date[0]
        return self._order == 'mdy'


def _unreadable(cell: str) -> InputError:
    return InputError(f'time {cell!r} is neither seconds nor a time such as 2024-05-31T14:30:00Z')


def _implied_per_second(value: float) -> float:
    """A Unix time of this century shows by its size whether it is in ns, us, ms or s."""
    return next((ticks for ticks in (1e9, 1e6, 1e3) if value / ticks >= EARLIEST_EPOCH), 1.0)


class SplitTime(NamedTuple):
    """Columns that together are one time."""

    columns: tuple[int, ...]
    pattern: str  # Joins their cells into a time.

    def text(self, cells: list[str]) -> str:
        """Return the time of a row as one cell would have it."""
        parts = [cells[column] for column in self.columns]
        if not BLANKS.isdisjoint(map(str.lower, parts)):
            return ''
        try:
            return self.pattern.format(*(float(part.replace(',', '.')) for part in parts))
        except ValueError:
            raise InputError(f'the parts of the time, {parts}, are not all numbers') from None


def split_time(titles: Sequence[Title], time: int) -> SplitTime | None:
    """Return the whole of which column `time` is only the seconds, if it is."""
    names = [title.text.casefold() for title in titles]

    def find(*parts: Sequence[str]) -> list[int]:
        found = [[names.index(name) for name in part if name in names] for part in parts]
        return [columns[0] for columns in found] if all(found) else []

    if time in (clock := find(*CLOCK)):
        date = find(*CALENDAR)
        pattern = ('{:04.0f}-{:.0f}-{:.0f} ' if date else '') + '{:.0f}:{:02.0f}:{:09.6f}'
        return SplitTime((*date, *clock), pattern)
    for whole, fractions in NANOSECONDS.items():
        stem = names[time].removesuffix(whole)
        if stem != names[time] and (fraction := find([stem + each for each in fractions])):
            return SplitTime((time, *fraction), '{:.0f}.{:09.0f}')
    return None
