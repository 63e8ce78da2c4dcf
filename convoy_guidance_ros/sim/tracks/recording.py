"""What every reader hands back: one vehicle's samples, still as its file gave them."""

import logging
from array import array
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates

MAX_SAMPLES = 5_000_000  # A day of 50 vehicles at 1 Hz is 4,320,000.
EARLIEST_EPOCH = 1e9  # s, in 2001. Smaller times count from some start of their own.

log = logging.getLogger(__package__)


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
class Recording:
    """The samples of one vehicle, in the order of its file."""

    name: str
    path: Path
    _: KW_ONLY
    geographic: bool
    item: str  # What the file is counted in, for messages: line, point or message.
    clock: Clock = Clock.UTC
    frame: str | None = None  # Only Odometry names one.
    times_may_tie: bool = False  # As receive times do, under a coarse simulated clock.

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

    def columns(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the item numbers (n,), times (n,) and positions (n, 2)."""
        table = np.frombuffer(self._values).reshape(-1, 4)
        return table[:, 0].astype(int), table[:, 1], table[:, 2:]


def check_size(samples: int) -> None:
    """Refuse more samples than the limit."""
    if samples > MAX_SAMPLES:
        raise InputError(f'over the limit of {MAX_SAMPLES:,} samples; thin or cut the recording')


def warn_skipped(where: object, item: str, numbers: list[int], lacking: str) -> None:
    """Tell the user which items of a file were of no use, if any."""
    if numbers:
        more = f' and {len(numbers) - 1} more' if len(numbers) > 1 else ''
        log.warning('%s: skipped %s %d%s with no %s', where, item, numbers[0], more, lacking)
