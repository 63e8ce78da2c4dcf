"""One named sender: which of its fixes are new, and how well it is received."""

import math
from collections import deque
from collections.abc import Hashable
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.tracking.report_timing import LEAST_SILENCE, MISSES
from convoy_guidance_ros.feeds.fix import UTC, Fix, Moment
from convoy_guidance_ros.feeds.fix_age import OUT_OF_ORDER, REPEAT, FixAge

SLOWEST = 35.0  # s between the reports of a sender whose rate is not known yet
RECENT_FIXES = 16  # over which the rate is taken


class Reception(NamedTuple):
    """How well a sender is received."""

    rate: float  # Hz; 0 while it is not known, or the sender has timed out
    age: float | None  # s since its last fix was measured
    accuracy: float | None  # m, as that fix stated it
    problem: str  # why no fix is coming, if none is


class NamedSender:
    """Checks each fix of one sender against those before it."""

    def __init__(self, max_age: float) -> None:
        self.last: Fix | None = None  # the last that was accepted
        self._max_age = max_age
        self._clocks: dict[Hashable, FixAge] = {}
        self._measured: deque[float] = deque(maxlen=RECENT_FIXES)  # s, on the steady clock
        self._arrived = -math.inf
        self._refusal, self._refused_at = '', -math.inf

    def update(self, fix: Fix, now: Moment) -> float:
        """Return the Unix time when a fix was measured, or raise InputError if it is not new."""
        if not (abs(fix.latitude) <= 90 and abs(fix.longitude) <= 180):
            raise InputError('its position is not on Earth')
        if not (fix.latitude or fix.longitude):
            raise InputError('it has no fix yet')
        age = self._age(fix, now)
        if age >= fix.lifetime:
            raise InputError('its events are past their stale time')
        if self._measured and now.steady - age <= self._measured[-1]:
            raise InputError(OUT_OF_ORDER)
        if self.last and fix[:2] == self.last[:2] and not fix.may_stand:
            raise InputError(REPEAT)
        self.last, self._arrived, self._refused_at = fix, now.steady, -math.inf
        self._measured.append(now.steady - age)
        return now.unix - age

    def _age(self, fix: Fix, now: Moment) -> float:
        if fix.time is None:
            return 0.0
        if fix.clock == UTC and abs(off := now.unix - fix.time) > self._max_age:
            way = 'old, so they are a backlog or' if off > 0 else 'ahead, so'
            raise InputError(
                f"its fixes are over {self._max_age:g} s {way} its clock or this computer's is off"
            )
        if fix.clock not in self._clocks:
            self._clocks[fix.clock] = FixAge(dated=fix.clock == UTC)
        return self._clocks[fix.clock].of(fix.time, now)

    def note_refusal(self, cause: str, now: float) -> None:
        """Keep why a message was refused, to report if no fix is accepted."""
        self._refusal, self._refused_at = cause, now

    def was_refused(self, now: float) -> bool:
        """Tell whether its last message was refused, and is recent."""
        return now - self._refused_at < SLOWEST

    def health(self, now: float) -> Reception:
        """Say how well it is received, as of `now` on the steady clock."""
        cause = self._refusal if self.was_refused(now) else ''
        if not self.last:
            return Reception(0.0, None, None, cause or 'it has not been heard')
        first, last, gaps = self._measured[0], self._measured[-1], len(self._measured) - 1
        rate = gaps / (last - first) if gaps else 0.0
        if now - self._arrived > (max(LEAST_SILENCE, MISSES / rate) if rate else SLOWEST):
            return Reception(0.0, now - last, self.last.accuracy, cause or 'it has fallen silent')
        return Reception(rate, now - last, self.last.accuracy, '')
