"""Estimates one sender's report interval and delay, and from them its timeout."""

import math
from collections import deque

from convoy_guidance_ros.core.timing import SLEW, SenderClock

LEAST_SILENCE = 3.0  # s: the timeout of even the quickest sender
LONGEST_INTERVAL = 65.0  # s: one report a minute, with a margin
SLOW = 1.5  # s between reports, beyond which a sender is a slow one
QUICK = 0.5  # s between reports, up to which a sender is a quick one
LONGEST_DROPOUT = 6.0  # s: a quick sender's gap, up to this, does not become its interval
MISSES = 2.5  # intervals with no report before a sender is lost: one missed report, and jitter
GAPS = 16  # over which the interval is judged
FEW = 8  # gaps, below which a slow sender may have longer ones yet to show
EARLY_TIMEOUT = 25.0  # s given to such a sender: a phone's gaps run from 2 to 20 s
OUTAGE = 20  # intervals: a longer gap is an outage, and says nothing of the next
GAP_MEMORY = 300.0  # s over which a long gap is forgotten
LONGEST_DELAY = 120.0  # s, or two intervals: a first stamp that is older is of a clock that is off
LONGEST_BACKLOG = 3600.0  # s: stamps that fall further behind are of a clock that was set


class ReportTiming:
    """Learns from the arrivals. One long gap is an outage; a second makes it the interval."""

    def __init__(self, max_latency: float) -> None:
        self.interval = 0.0  # s that a report may be in coming; 0 until two have come
        self.delay = 0.0  # s: the age on arrival of the latest of the recent reports
        self.horizon = 0.0  # s: the age that a report may reach before the next; 0 if not known
        self.hidden_delay = 0.0  # s that were put down to the sender's clock, but may be delay
        self.timeout = LEAST_SILENCE  # s with no report before the sender is lost
        self.arrived = -math.inf  # s
        self._gaps: deque[float] = deque(maxlen=GAPS)
        self._delays: deque[float] = deque(maxlen=GAPS)
        self._longest, self._estimated_at = 0.0, -math.inf
        self.clock = SenderClock(max_latency)
        self._offset, self._offset_at = math.inf, 0.0  # s: the clock's least offset, and when

    def measured_at(self, stamp: float, now: float) -> float:
        """Return a stamp's time on our clock. A slow sender's delay may vary as its gaps do.

        Stamps that fall behind the sender's own earlier ones are a backlog, and keep their age.
        """
        slack = MISSES * self.interval if self.interval else now - self.arrived
        time = self.clock.measured_at(stamp, now, slack if slack > SLOW else 0.0)
        offset = self.clock.offset if stamp and self.clock.max_latency else 0.0
        backlog = offset - self._offset
        if not offset or backlog > LONGEST_BACKLOG:
            self._offset = offset
        elif now - time + backlog <= self.clock.max_latency:  # Only prompt reports show drift.
            self._offset = min(offset, self._offset + SLEW * (now - self._offset_at))
        time, offset, self._offset_at = time - (offset - self._offset), self._offset, now
        self.hidden_delay = offset if 0 < offset <= max(LONGEST_DELAY, 2 * self.interval) else 0.0
        return time

    def is_backlog(self, measured: float, now: float) -> bool:
        """Tell whether a report is so much later than usual that its sender would be lost."""
        return now - measured > self.delay + self.timeout

    def update(self, measured: float, now: float) -> None:
        """Note a report that arrives `now`."""
        gap, self.arrived = now - self.arrived, now
        delay = now - measured if now > measured else 0.0
        self._delays.append(delay)
        if 0 < gap < math.inf:  # Not the first report, nor one of a burst.
            self._gaps.append(gap)
        # A quick sender is judged afresh only now and then, unless it slows.
        slowed = gap > self.interval + 1e-6 or delay > self.delay + 1e-6
        if slowed or self.interval > SLOW or now - self._estimated_at > SLOW:
            self._estimate(gap, now)

    def _estimate(self, gap: float, now: float) -> None:
        self._longest *= math.exp((self._estimated_at - now) / GAP_MEMORY)
        self._estimated_at, self.delay = now, max(self._delays)
        if not (gaps := sorted(self._gaps)):
            return
        young = len(gaps) < FEW and gaps[0] > SLOW
        interval = gaps[-1] if young or len(gaps) == 1 else gaps[-2]
        usual = gaps[len(gaps) // 2]
        if usual <= QUICK and SLOW < interval <= min(OUTAGE * usual, LONGEST_DROPOUT):
            # Mere dropouts: the disc grows during each, and need not jump at a fresh report.
            interval = max(each for each in gaps if each <= SLOW)
        self.interval = min(interval, 2 * LONGEST_INTERVAL)
        self.horizon = self.interval + self.delay
        if self._longest < gap <= min(OUTAGE * self.interval, LONGEST_INTERVAL) and len(gaps) > 1:
            self._longest = gap
        least = EARLY_TIMEOUT if young else LEAST_SILENCE
        self.timeout = max(least, MISSES * self.interval, 1.5 * self._longest)
