"""When to ask an autopilot for a stream that is too slow. It needs no ROS."""

import math
from collections import Counter

WINDOW = 2.0  # s over which a rate is measured
ENOUGH = 0.7  # of the rate asked: an autopilot rounds it to its own loop
BLOCKED = 6.0  # s: MAVROS sends no other command for 5 s while a request goes unanswered
LONGEST_WAIT = 60.0  # s between requests for one stream


class StreamRequests:
    """Asks for one stream at a time, and ever more seldom for one that stays slow.

    A stream that is fast enough is left alone, for other nodes may want it faster. One that slows,
    as after a reboot or a ground station's own request, is asked for again at once.
    """

    def __init__(self, wanted: dict[int, float], now: float) -> None:
        """`wanted` has the rate of each message, Hz, by its id."""
        self.wanted, self.rates = wanted, dict.fromkeys(wanted, 0.0)
        self.slow: list[int] = []  # those that were asked for, and stay too slow
        self._counts: Counter[int] = Counter()
        self._short: list[int] = []
        self._asked: dict[int, tuple[float, float]] = {}  # when, and the wait before asking again
        self._since, self._free_at = now, -math.inf

    def count(self, number: int) -> None:
        """Note a message."""
        self._counts[number] += 1

    def answered(self, success: bool, now: float) -> None:
        """Take MAVROS's answer. After a failure it may still be waiting for the autopilot's."""
        self._free_at = now if success else now + BLOCKED

    def next(self, now: float, connected: bool) -> int | None:
        """Return the id of the message to ask for now, if any."""
        if now - self._since >= WINDOW:
            self._measure(now)
        if not connected:
            self._asked.clear()
        due = [each for each in self._short if now >= sum(self._asked.get(each, ()))]
        if not (connected and due and now >= self._free_at):
            return None
        number = min(due, key=lambda each: self._asked.get(each, ()))
        wait = self._asked[number][1] if number in self._asked else WINDOW
        self._asked[number], self._free_at = (now, min(2 * wait, LONGEST_WAIT)), now + BLOCKED
        return number

    def _measure(self, now: float) -> None:
        start, elapsed, counts = self._since, now - self._since, self._counts
        self._since, self._counts = now, Counter()
        self.rates = {number: counts[number] / elapsed for number in self.wanted}
        # One more, because a window may just miss a message.
        self._short = [
            number
            for number, rate in self.wanted.items()
            if rate and (not counts[number] or counts[number] + 1 < ENOUGH * rate * elapsed)
        ]
        self._asked = {
            number: each for number, each in self._asked.items() if number in self._short
        }
        # A first request takes effect part of the way through a window, so that one is forgiven.
        self.slow = [n for n, (at, wait) in self._asked.items() if at < start or wait > 2 * WINDOW]
