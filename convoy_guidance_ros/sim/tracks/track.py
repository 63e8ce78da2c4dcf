"""Where one vehicle was, and when nobody knew."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

SHORTEST_DROPOUT = 2.0  # s
DROPOUT_INTERVALS = 3  # Of the track's median interval, so that a slow logger is not all gaps.
TIME_TOLERANCE = 1e-6  # s. A time this close to a sample is that sample's, even beside a gap.


@dataclass(frozen=True, eq=False)
class Track:
    """One vehicle's recorded positions."""

    name: str
    times: np.ndarray  # (n,) s, strictly increasing
    positions: np.ndarray  # (n, 2) m

    def at(self, times: np.ndarray) -> np.ndarray:
        """Interpolate (m, 2) positions at (m,) times: NaN outside the track and in a dropout."""
        times = np.asarray(times, dtype=float)
        before = np.maximum(np.searchsorted(self.times, times + TIME_TOLERANCE) - 1, 0)
        after = np.minimum(before + 1, len(self.times) - 1)
        elapsed = times - self.times[before]
        interval = self.times[after] - self.times[before]

        bridged = (elapsed > 0) & (interval > 0) & (interval <= self._longest_interval)
        fraction = np.divide(elapsed, interval, out=np.zeros_like(times), where=bridged)
        step = self.positions[after] - self.positions[before]
        positions = self.positions[before] + fraction[:, None] * step
        positions[~(bridged | (np.abs(elapsed) <= TIME_TOLERANCE))] = np.nan
        return positions

    @cached_property
    def _longest_interval(self) -> float:
        """The longest time between samples that is not a dropout, in seconds."""
        usual = float(np.median(np.diff(self.times))) if len(self.times) > 1 else 0.0
        return max(SHORTEST_DROPOUT, DROPOUT_INTERVALS * usual) + TIME_TOLERANCE
