"""When a zone is in force. Dates are in seconds since 1970."""

import math
from collections.abc import Iterator

from convoy_guidance_ros.core.airspace.zones import Zone

WEEK, FIRST_MONDAY = 7 * 86400, 4 * 86400  # s
EARLIEST = 1.6e9  # A clock that reads less than this, in 2020, is simulated or has not been set.
NO_DATE = "the date is not known ('start_time')"


def date_at(now: float, epoch: float | None) -> float | None:
    """Return the date, if a clock tells it or is known to have started from 0 at `epoch`."""
    if now > EARLIEST:
        return now
    return None if epoch is None else epoch + now


def next_spell(zone: Zone, date: float | None) -> tuple[float, float]:
    """Return the start and end of the first time in force that has not ended by a date."""
    if date is None or not zone.periods:
        return -math.inf, math.inf
    left = (spell for spell in _spells(zone, date) if spell[1] > max(date, spell[0]))
    return min(left, default=(math.inf, math.inf))


def _spells(zone: Zone, date: float) -> Iterator[tuple[float, float]]:
    for start, end, weekly in zone.periods:
        if not weekly:
            yield start, end
        monday = max(date, start) - (max(date, start) - FIRST_MONDAY) % WEEK
        for week in (monday - WEEK, monday, monday + WEEK):
            yield from ((max(week + on, start), min(week + off, end)) for on, off in weekly)
