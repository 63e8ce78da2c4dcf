"""Times that a table spreads over several columns of numbers."""

from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS
from convoy_guidance_ros.formats.tracks.tables.titles import Title

CLOCK = (('hour', 'hours', 'hr', 'hh'), ('minute', 'minutes', 'min'), ('second', 'seconds', 'sec'))
CALENDAR = (('year', 'yyyy'), ('month',), ('day',))
NANOSECONDS = {'sec': ('nanosec', 'nsec'), 'secs': ('nsecs',)}  # As ROS 2 and ROS 1 name them.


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
        pattern = '{:04.0f}-{:.0f}-{:.0f} ' * bool(date) + '{:.0f}:{:02.0f}:{:09.6f}'
        return SplitTime((*date, *clock), pattern)
    for whole, fractions in NANOSECONDS.items():
        stem = names[time].removesuffix(whole)
        if stem != names[time] and (fraction := find([stem + each for each in fractions])):
            return SplitTime((time, *fraction), '{:.0f}.{:09.0f}')
    return None
