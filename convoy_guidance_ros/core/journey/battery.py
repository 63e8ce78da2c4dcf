"""The charge that is left, and the rate of use, from readings that cannot all be believed."""

import math
import statistics
from collections import deque

from convoy_guidance_ros.core.errors import InputError

STEP = 0.03  # of a full battery: the rate is measured over each such drop
SLOWEST = 0.75  # of the known rate: a slower drop means that the reading was at fault
FASTEST = 2.0  # of the known rate, that is learned from one drop
GAIN = 0.3  # of each measurement that is taken into the rate
MEDIAN_OF = 5  # readings


class Battery:
    """It counts down at the known rate between readings, and so needs none.

    In flight only a reading's fall counts, and only if it is nearly as fast as was expected.
    """

    def __init__(self, endurance: float) -> None:
        self.rate = 1 / endurance  # of a full battery, each second
        self._readings: deque[float] = deque(maxlen=MEDIAN_OF)
        self._charge, self._since = 1.0, 0.0  # at the last measurement, and the s flown since
        self._mark = self._lowest = math.inf  # the reading then, and the lowest since

    def take(self, reading: float) -> None:
        """Take a share of a full battery, or raise InputError."""
        if not 0 <= reading <= 1:
            raise InputError(f"a battery's percentage must be from 0 to 1, not {reading:g}")
        self._readings.append(reading)

    def advance(self, dt: float, flying: bool) -> None:
        """Move on by `dt` seconds. On the ground, a reading may rise: the battery was changed."""
        self._since += dt * flying
        if not self._readings:
            return
        reading = statistics.median_high(self._readings)
        if not flying:
            self._charge, self._since, self._mark, self._lowest = reading, 0.0, reading, reading
            self._readings.clear()
            return
        self._lowest = min(self._lowest, reading)
        drop, expected = self._mark - self._lowest, self.rate * self._since
        if drop >= STEP and expected:
            if SLOWEST * expected <= drop < math.inf:
                self.rate *= 1 + GAIN * (min(drop / expected, FASTEST) - 1)
                expected = drop
            self._charge = min(self._charge - expected, self._lowest)
            self._mark, self._since = self._lowest, 0.0

    @property
    def charge(self) -> float:
        """The share of a full battery that is left."""
        return min(self._charge - self.rate * self._since, self._lowest)

    @property
    def has_reading(self) -> bool:
        """Whether any has come."""
        return self._lowest < math.inf

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        overdue = self.has_reading and SLOWEST * self.rate * self._since > 2 * STEP
        return "the battery's reading does not fall, so time is counted" if overdue else ''
