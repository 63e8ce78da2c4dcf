"""GPS weeks and seconds as Unix time."""

from bisect import bisect_right
from calendar import timegm

WEEK = 604_800  # s
GPS_EPOCH = 315_964_800  # 1980-01-06
LEAPS_BEFORE = 13  # GPS time has led UTC by this many seconds since 1999, and one more from each:
LEAPS = [
    timegm((year, month, 1, 0, 0, 0))
    for year, month in ((2006, 1), (2009, 1), (2012, 7), (2015, 7), (2017, 1))
]


def from_gps(week: float, seconds: float) -> float:
    """Return the Unix time of a second of a GPS week."""
    time = GPS_EPOCH + week * WEEK + seconds - LEAPS_BEFORE
    return time - bisect_right(LEAPS, time - bisect_right(LEAPS, time))
