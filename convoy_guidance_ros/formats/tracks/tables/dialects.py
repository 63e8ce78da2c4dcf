"""What the tables of some tools mean, and do not say in their titles."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from convoy_guidance_ros.formats.tracks.tables.header import Header

PX4_MARKS = {'time_utc_usec', 'timestamp_sample', 'xy_valid', 'lat_lon_reset_counter'}
PX4_INTERVAL = 4000  # Microseconds. It logs no position more often.
ROS_STATUS = ('status', 'status')  # The end of the title of a NavSatFix's status.
X_IS_NORTH = re.compile(r'x\W.*\b(n|north(ing)?|lat(itude)?)\b', re.IGNORECASE)


class Dialect(NamedTuple):
    """The habits of the tool that wrote a table. The default is to have none."""

    time: int | None = None  # The best time column.
    time_unit: str = ''
    whole_degrees_unit: str = ''  # Of latitudes and longitudes that are whole numbers.
    north_first: bool = False  # Whether x is north and y is east.
    has_fix: Callable[[list[str]], bool] | None = None


def dialect_of(header: Header, rows: Sequence[list[str]]) -> Dialect:
    """Recognise `ulog2csv`, `rostopic echo -p` and other exports of ROS by their titles."""
    columns = {
        '_'.join(title.text.casefold().split()): index for index, title in enumerate(header.titles)
    }
    statuses = (i for i, title in enumerate(header.titles) if title.words[-2:] == ROS_STATUS)
    has_ros_fix = _unless(next(statuses, None), '-1', '-2')
    if '%time' in columns and any(title.startswith('field.') for title in columns):
        return Dialect(time_unit='' if 'time' in header.given else 'ns', has_fix=has_ros_fix)
    if _is_px4(columns, rows):
        has_fix = _unless(columns.get('fix_type'), '0', '1') or _unless(
            columns.get('xy_valid'), '0'
        )
        time = columns['timestamp']
        if (utc := columns.get('time_utc_usec')) is not None:
            stamps = {row[utc] for row in rows if not has_fix or has_fix(row)}
            time = time if stamps == {'0'} else utc  # A simulator's receiver has no date.
        return Dialect(time, 'us', 'e7', 'xy_valid' in columns, has_fix)
    north_first = any(X_IS_NORTH.match(title.text) for title in header.titles)
    return Dialect(north_first=north_first, has_fix=has_ros_fix)


def _is_px4(columns: dict[str, int], rows: Sequence[list[str]]) -> bool:
    """Some topics have no title of PX4's own, but only its accuracies and its times from boot."""
    if 'timestamp' not in columns:
        return False
    if PX4_MARKS & columns.keys():
        return True
    stamps = [row[columns['timestamp']] for row in rows]
    return (
        columns.keys() >= {'eph', 'epv'}
        and len(stamps) > 1
        and all(stamp.isdecimal() and len(stamp) < 12 for stamp in stamps)
        and all(int(later) - int(stamp) >= PX4_INTERVAL for stamp, later in pairwise(stamps))
    )


def _unless(column: int | None, *values: str) -> Callable[[list[str]], bool] | None:
    return None if column is None else lambda cells: cells[column] not in values
