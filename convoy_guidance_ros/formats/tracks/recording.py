"""What every reader hands back: one vehicle's samples, still as its file gave them."""

import logging
from array import array
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from enum import Enum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.parameters.tracks import TrackSettings

EARLIEST_EPOCH = 1e9  # s, in 2001. Smaller times count from some start of their own.
FEW_STRAYS = 3  # Up to this many samples at an outlying time are put down to a clock fault.
DAY = 86_400.0  # s

log = logging.getLogger(__package__)


class Request(NamedTuple):
    """What a reader is asked for."""

    path: Path
    settings: TrackSettings
    chosen: Sequence[str] = ()  # The names that follow the path, as in BAG:/TOPIC.


class Ties(Enum):
    """What two positions at one time mean in a format."""

    DOUBTFUL = 'a table may hold two vehicles'
    ROUNDED = 'the times are rounded'
    RECEIVED = 'messages came in together'


class Clock(Enum):
    """What a time is counted from. Times on different clocks cannot be compared."""

    ELAPSED = 'elapsed seconds'
    UTC = 'Unix or zoned times'
    LOCAL = 'dates without a time zone'

    @classmethod
    def of_seconds(cls, seconds: float) -> 'Clock':
        """Return the clock of a time that came as a bare number."""
        return cls.UTC if seconds >= EARLIEST_EPOCH else cls.ELAPSED


@dataclass(eq=False)
class RawTrack:
    """The samples of one vehicle, in the order of its file."""

    name: str
    path: Path
    _: KW_ONLY
    geographic: bool = True
    item: str = 'line'  # What the file is counted in, for messages: line, point or message.
    fields: str = ''  # The columns or messages that were read, for the user.
    clock: Clock = Clock.UTC
    dated: bool = True  # False for times of day, which count from some midnight.
    frame: str | None = None  # Only Odometry names one.
    ties: Ties = Ties.ROUNDED

    def __post_init__(self) -> None:
        self._values = array('d')  # 32 bytes a sample, where a list of tuples takes 200.

    def __len__(self) -> int:
        return len(self._values) // 4

    def __str__(self) -> str:
        return f'{self.name!r} in {self.path}'

    def add(self, number: int, time: float, position: tuple[float, float]) -> None:
        """Add item `number`, whose position is (x, y) or (latitude, longitude)."""
        if self.geographic:
            check_coordinates(*position)
        self._values.extend((number, time, *position))

    def extend(self, table: np.ndarray) -> None:
        """Add rows such as `table` has, unchecked."""
        self._values.frombytes(np.ascontiguousarray(table, float).tobytes())

    @property
    def table(self) -> np.ndarray:
        """A writable (n, 4) view: the item number, the time and the position."""
        return np.frombuffer(self._values).reshape(-1, 4)

    def part(self, rows: np.ndarray, name: str = '') -> 'RawTrack':
        """Return some of the samples, as this vehicle or under another name."""
        part = replace(self, name=name or self.name)
        part.extend(self.table[rows])
        return part

    def where(self, row: int) -> str:
        """Name a sample for a message."""
        return f'{self}, {self.item} {self.table[row, 0]:.0f}'


@dataclass(eq=False, kw_only=True)
class MessageTrack(RawTrack):
    """The samples of one kind of message in an autopilot's log or in a bag."""

    item: str = 'message'
    ties: Ties = Ties.RECEIVED
    skipped: list[int] = field(default_factory=list)  # The messages that had no position.

    @property
    def next_number(self) -> int:
        """The number of the next message."""
        return len(self) + len(self.skipped) + 1

    def add_next(self, time: float, position: tuple[float, float] | None) -> None:
        """Add the next message, or note that it has no position."""
        if position:
            self.add(self.next_number, time, position)
            self.clock = Clock.of_seconds(time)
        else:
            self.skipped.append(self.next_number)


def joined(legs: Sequence[RawTrack], name: str) -> RawTrack:
    """Return the legs of a drive as one vehicle."""
    whole = replace(legs[0], name=name)
    for leg in legs:
        whole.extend(leg.table)
    return whole


def warn_skipped(where: object, item: str, numbers: Sequence[int], lacking: str) -> None:
    """Tell the user which items of a file were of no use, if any."""
    if numbers:
        more = f' and {len(numbers) - 1} more' if len(numbers) > 1 else ''
        log.warning('%s: skipped %s %d%s with no %s', where, item, numbers[0], more, lacking)
