"""When a zone is in force, from ISO 8601 dates and weekly hours."""

import math
import re
from collections.abc import Iterator, Sequence
from datetime import timezone
from typing import NamedTuple

from dateutil.parser import isoparse

from convoy_guidance_ros.core.airspace.hours import WEEK
from convoy_guidance_ros.core.airspace.zones import Period
from convoy_guidance_ros.formats.airspace.heights import Doubt

HOUR, DAY = 3600, 86_400  # s
EARLIEST, LATEST = -14 * HOUR, 12 * HOUR  # from a local time to UTC, anywhere on Earth
DAYS = ['MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT', 'SUN']
CLOCK = r'([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)? ?(Z|UTC|[+-][01]\d(?::?[0-5]\d)?)?'
# The added ? makes the first offset lazy, so that 08:00-12:00-05:00 ends at noon.
HOURS = re.compile(rf'(?P<days>[A-Z, -]*?) ?(?:(?P<start>{CLOCK}?) ?[-/] ?(?P<end>{CLOCK}))?')
NO_OFFSET = 'a time has no Z or UTC offset, so it is widened to hold in every time zone'


class Window(NamedTuple):
    """A period in words. `hours` is like 'Mon-Fri 08:00-17:00+01:00; Sat,Sun 22:00-06:00Z'."""

    start: str = ''
    end: str = ''
    hours: str = ''


def periods(windows: Sequence[Window], doubt: Doubt) -> Sequence[Period]:
    """Return the periods, or none if the zone is always in force."""
    found = [_period(window, doubt) for window in windows]
    return () if Period() in found else tuple(found)


def _period(window: Window, doubt: Doubt) -> Period:
    try:
        start, end = _moment(window.start, False, doubt), _moment(window.end, True, doubt)
        if end <= start:
            raise ValueError
    except (ValueError, OverflowError):
        doubt('dates are not understood, and are ignored', f'{window.start}/{window.end}')
        start, end = -math.inf, math.inf
    try:
        parts = filter(None, (' '.join(each.split()) for each in window.hours.upper().split(';')))
        return Period(start, end, tuple(span for part in parts for span in _weekly(part, doubt)))
    except ValueError:
        doubt('hours are not understood, so the zone is in force at all hours', window.hours)
        return Period(start, end)


def _moment(text: str, is_end: bool, doubt: Doubt) -> float:
    if not (text := text.strip().upper()):
        return math.inf if is_end else -math.inf
    if not re.match(r'\d{4}-\d\d-\d\d', text):  # To isoparse, 0800 is a year.
        raise ValueError
    if (moment := isoparse(text)).tzinfo:
        return moment.timestamp()
    doubt(NO_OFFSET, text)
    last = LATEST + DAY * (len(text) == len('2000-01-01'))
    return moment.replace(tzinfo=timezone.utc).timestamp() + (last if is_end else EARLIEST)


def _weekly(text: str, doubt: Doubt) -> Iterator[tuple[float, float]]:
    if not (found := HOURS.fullmatch(text)):
        raise ValueError
    days = _days(found['days'])
    start, start_offset = _clock(found['start'] or '00:00')
    end, end_offset = _clock(found['end'] or '24:00')
    if DAY - 60 <= end < DAY:  # 23:59 means midnight, and leaves no gap before the next day.
        end = DAY
    if offset := start_offset or end_offset:
        start, end = start - _seconds(offset), end - _seconds(end_offset or offset)
    end = start + ((end - start) % DAY or DAY)
    if not offset:
        doubt(NO_OFFSET, text)
        start, end = start + EARLIEST, end + LATEST
    for day in days:
        first = (day * DAY + start) % WEEK
        yield first, first + end - start


def _clock(text: str) -> tuple[int, str]:
    """Return the seconds since midnight, and the UTC offset as written."""
    hours, minutes, seconds, offset = re.findall(CLOCK, text)[0]
    return int(hours) * HOUR + int(minutes) * 60 + int(seconds or 0), offset


def _seconds(offset: str) -> int:
    digits = re.sub(r'\D', '', offset).ljust(4, '0')
    return (int(digits[:2]) * HOUR + int(digits[2:]) * 60) * (-1 if offset[0] == '-' else 1)


def _days(text: str) -> list[int]:
    days: set[int] = set()
    for run in (text or 'ANY').replace('ANY', 'MON-SUN').split(','):
        first, *_, last = [DAYS.index(each.strip()) for each in run.split('-', 1)] * 2
        days.update((first + later) % 7 for later in range((last - first) % 7 + 1))
    return sorted(days)
