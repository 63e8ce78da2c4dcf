"""Tells how old a fix is on arrival, from the time that its sender gives it."""

import math

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.timing import SLEW, STEP
from convoy_guidance_ros.feeds.fix import Moment

REPEAT = 'it repeats its last fix'
OUT_OF_ORDER = 'its fixes are older than one that came before'
BACKLOG = 'its fixes are a backlog'
LONGEST_DELAY = 10.0  # s: fixes that come steadily later than this are of a clock that was reset
PROOF = 1.0  # s for which refused times must advance as ours do, to count as a new clock
BURST = 10.0  # times as fast as they were measured: fixes that come so are being flushed
JITTER = 0.01  # s


class FixAge:
    """Follows one clock of one sender. Its quickest fix so far is taken to have had no delay.

    If the clock is `dated`, a fix is at least as old as its date makes it.
    """

    def __init__(self, dated: bool) -> None:
        self._dated = dated
        self._sent = self._arrived = -math.inf  # s on its clock and on ours, of the newest fix
        self._least_lag = math.inf  # s: arrival less `sent`
        self._candidate: tuple[float, float] | None = None  # `sent` and arrival, of a new clock

    def of(self, sent: float, now: Moment) -> float:
        """Return the age, s, of a fix that arrives `now`, or raise InputError if it is not new."""
        if sent == self._sent:
            raise InputError(REPEAT)
        theirs, ours, lag = sent - self._sent, now.steady - self._arrived, now.steady - sent
        by_date = now.steady - now.unix if self._dated else math.inf
        least = min(self._least_lag + SLEW * abs(theirs), by_date)
        if theirs < 0 or (lag - least > LONGEST_DELAY and least < by_date - STEP):
            if not self._proves_new_clock(sent, now.steady):
                raise InputError(OUT_OF_ORDER if theirs < 0 else BACKLOG)
            least = min(lag, by_date)
        self._sent, self._arrived, self._candidate = sent, now.steady, None
        self._least_lag = min(lag, least)
        if lag < least - JITTER and theirs > BURST * ours:
            raise InputError(BACKLOG)  # Quicker than any before, but the next may be quicker yet.
        return lag - self._least_lag

    def _proves_new_clock(self, sent: float, now: float) -> bool:
        if self._candidate:
            theirs, ours = sent - self._candidate[0], now - self._candidate[1]
            if abs(theirs - ours) <= max(PROOF, ours) / 4:
                return min(theirs, ours) >= PROOF
        self._candidate = sent, now
        return False
