"""Measures how far MAVROS is behind, by its TIMESYNC exchanges. It needs no ROS."""

from collections import deque
from statistics import median

SAMPLES = 5  # of which the median is taken, and which may be lost in a row
MEMORY = 5.0  # s for which a delay is reported, so that guidance does not stop and go


class RoundTrip:
    """A backlog holds up the answers too, so those that are overdue count before they come."""

    def __init__(self) -> None:
        self._trips: deque[float] = deque(maxlen=SAMPLES)
        self._count, self._first, self._last = 0, 0.0, 0.0
        self._recent: deque[tuple[float, float]] = deque()  # when, and the delay then

    def add(self, seconds: float, now: float) -> None:
        """Take the time that a message took, through MAVROS to the autopilot and back."""
        self._trips.append(seconds)
        self._first, self._last = self._first if self._count else now, now
        self._count += 1

    def delay(self, now: float) -> float:
        """Return the worst delay of late, s. It is 0 until their interval is known."""
        if self._last - self._first < 1:
            return 0.0
        interval = (self._last - self._first) / (self._count - 1)
        delay = median(self._trips) + max(0.0, now - self._last - SAMPLES * interval)
        self._recent.append((now, delay))
        while now - self._recent[0][0] > MEMORY:
            self._recent.popleft()
        return max(each for _, each in self._recent)
