"""One vehicle's recorded positions, interpolated except across dropouts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

SHORTEST_DROPOUT = 2.0  # s
DROPOUT_INTERVALS = 3  # Of the track's median interval, so that a slow logger is not all gaps.
LONGEST_PAUSE = 60.0  # s that a logger may regularly wait between samples
TIME_TOLERANCE = 1e-6  # s. A time this close to a sample is that sample's, even beside a gap.


@dataclass(frozen=True, eq=False)
class Track:
    """One vehicle's recorded positions."""

    name: str
    times: np.ndarray  # (n,) s, strictly increasing
    positions: np.ndarray  # (n, 2) m
    max_gap: float | None = None  # s between samples that is no dropout; None judges by the times

    def at(self, times: np.ndarray) -> np.ndarray:
        """Interpolate (m, 2) positions at (m,) times: NaN outside the track and in a dropout."""
        times = np.asarray(times, dtype=float)
        before = np.maximum(np.searchsorted(self.times, times + TIME_TOLERANCE) - 1, 0)
        after = np.minimum(before + 1, len(self.times) - 1)
        elapsed = times - self.times[before]
        interval = self.times[after] - self.times[before]

        bridged = (elapsed > 0) & (interval > 0) & (interval <= self.longest_interval)
        fraction = np.divide(elapsed, interval, out=np.zeros_like(times), where=bridged)
        step = self.positions[after] - self.positions[before]
        positions = self.positions[before] + fraction[..., None] * step
        positions[~(bridged | (np.abs(elapsed) <= TIME_TOLERANCE))] = np.nan
        return positions

    @cached_property
    def longest_interval(self) -> float:
        """The longest time between samples that is not a dropout, in seconds."""
        return (self.max_gap or _longest_regular_interval(np.diff(self.times))) + TIME_TOLERANCE


def _longest_regular_interval(intervals: np.ndarray) -> float:
    """Long intervals that are common enough are the logger's own pauses, and not dropouts."""
    usual = float(np.median(intervals)) if intervals.size else 0.0
    steady = max(SHORTEST_DROPOUT, DROPOUT_INTERVALS * usual)
    # The least number of them, their least share of all intervals, and the longest that counts.
    for count, share, longest in ((3, 0.1, LONGEST_PAUSE), (5, 0.03, 10 * usual)):
        long = intervals[(intervals > steady + TIME_TOLERANCE) & (intervals <= longest)]
        if long.size >= max(count, share * intervals.size):
            return min(longest, 2 * float(np.quantile(long, 0.75)))
    return steady
