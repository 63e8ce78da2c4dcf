"""A gated median filter of the offset from GNSS coordinates to the odometry."""

import math
from collections import deque
from collections.abc import Collection
from statistics import median

PAIRS = 31  # samples over which the median is taken, so that a wild one moves nothing
MIN_PAIRS = 3
MEMORY = 20  # samples over which noise is averaged
SLACK = 2.0  # m that a sample may step, besides its noise
GATE = 4.0  # times the RMS step between samples
CONFIRMATION_TIME = 1.0  # s for which a jump must hold before it is a rival
TRUST = 60.0  # s: a proven value holds out against a rival for as long as it has stood, up to this
FASTEST_DRIFT = 2.0  # m/s: one that has stood longer waits until odometry could drift that far


class OffsetFilter:
    """Follows a drift by the median. A jump starts a *rival* value, adopted only if it lasts."""

    def __init__(self) -> None:
        self.value: complex | None = None  # m
        self.jump = 0j  # m by which the last sample, if it was the first to do so, left the value
        self.disputed = False  # whether a rival has lasted
        self.noise = 1.0  # m: RMS step between samples
        self._samples: deque[complex] = deque(maxlen=PAIRS)
        self._rival: deque[complex] = deque(maxlen=PAIRS)
        self._since = self._rival_since = math.inf  # s
        self._former: complex | None = None  # a jump back to this is accepted at once
        self._last: complex | None = None

    @property
    def dispute(self) -> complex:
        """From the value to its rival, m."""
        return _median(self._rival) - self.value if self._rival and self.value is not None else 0j

    def update(self, sample: complex, time: float, proven: bool, drift: float) -> None:
        """Take a sample. Odometry may have drifted by `drift` m since the last good one."""
        limit = SLACK + GATE * self.noise + drift
        step = 0.0 if self._last is None else abs(sample - self._last)
        self._last, self.jump, self._since = sample, 0j, min(self._since, time)
        self.noise = math.sqrt(self.noise**2 + (min(step, limit) ** 2 - self.noise**2) / MEMORY)
        if self.value is None or abs(sample - self.value) <= limit:
            self._agree(sample)
        elif step > limit:
            self.jump, self._rival_since, self.disputed = sample - self.value, time, False
            self._rival = deque([sample], PAIRS)
            if self._former is not None and abs(sample - self._former) <= limit:
                self.adopt_rival(proven=False)
        elif not self._rival:
            self._agree(sample)
        else:
            self._rival.append(sample)
            lasted = time - self._rival_since
            self.disputed = len(self._rival) >= MIN_PAIRS and lasted >= CONFIRMATION_TIME
            stood = self._rival_since - self._since if proven else 0.0
            trust = stood if stood < TRUST else max(TRUST, abs(self.dispute) / FASTEST_DRIFT)
            if self.disputed and lasted >= trust:
                self.adopt_rival(proven=stood >= TRUST)

    def _agree(self, sample: complex) -> None:
        self._rival.clear()
        self._samples.append(sample)
        self.disputed = False
        if self.value is not None or len(self._samples) >= MIN_PAIRS:
            self.value = _median(self._samples)

    def adopt_rival(self, proven: bool) -> None:
        """Let the rival, if there is one, take over."""
        if self._rival:
            self._former = self.value if proven else None
            self._samples, self._rival = self._rival, deque(maxlen=PAIRS)
            self.value, self.disputed = _median(self._samples), False

    def restore(self, value: complex) -> None:
        """Go back to an earlier value, and forget the samples since."""
        self.value, self._last, self.disputed = value, value, False
        self._samples, self._rival = deque([value] * MIN_PAIRS, PAIRS), deque(maxlen=PAIRS)

    def shift(self, by: complex, may_be_undone: bool) -> None:
        """Move every sample. If the fix then jumps as the odometry did, it is undone."""
        self._samples = deque((each + by for each in self._samples), PAIRS)
        self._rival = deque((each + by for each in self._rival), PAIRS)
        self._last = None if self._last is None else self._last + by
        self._former = self.value if may_be_undone else None
        if self.value is not None:
            self.value += by
            # The fix jumped first, and the odometry has now caught up with it.
            if self._rival and abs(self.dispute + by) <= SLACK + GATE * self.noise:
                self.adopt_rival(proven=False)


def _median(samples: Collection[complex]) -> complex:
    return complex(median(each.real for each in samples), median(each.imag for each in samples))
