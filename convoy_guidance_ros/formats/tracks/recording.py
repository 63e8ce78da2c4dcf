"""What every reader hands back: one vehicle's samples, still as its file gave them."""

import logging
from array import array
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from enum import Enum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.parameters.tracks import TrackSettings

MAX_SAMPLES = 5_000_000  # A day of 50 vehicles at 1 Hz is 4,320,000.
EARLIEST_EPOCH = 1e9  # s, in 2001. Smaller times count from some start of their own.
FEW_STRAYS = 3  # So few samples at an odd time are a fault of the clock, and no recording.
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
    geographic: bool
    item: str  # What the file is counted in, for messages: line, point or message.
    fields: str  # The columns or messages that were read, for the user.
    clock: Clock = Clock.UTC
    dated: bool = True  # False for times of day, which count from some midnight.
    frame: str | None = None  # Only Odometry names one.
    ties: Ties = Ties.DOUBTFUL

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

    def columns(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the item numbers (n,), times (n,) and positions (n, 2)."""
        table = self.table
        return table[:, 0].astype(int), table[:, 1], table[:, 2:]


def joined(legs: Sequence[RawTrack], name: str) -> RawTrack:
    """Return the legs of a drive as one vehicle."""
    whole = replace(legs[0], name=name)
    for leg in legs:
        whole.extend(leg.table)
    return whole


def check_size(samples: int, where: object) -> None:
    """Refuse more samples than the limit."""
    if samples > MAX_SAMPLES:
        raise InputError(
            f'{where}: over the limit of {MAX_SAMPLES:,} samples; thin or cut the recording'
        )


def warn_skipped(where: object, item: str, numbers: Sequence[int], lacking: str) -> None:
    """Tell the user which items of a file were of no use, if any."""
    if numbers:
        more = f' and {len(numbers) - 1} more' if len(numbers) > 1 else ''
        log.warning('%s: skipped %s %d%s with no %s', where, item, numbers[0], more, lacking)
