"""Takes steps out of our clock, converts stamps to it, and holds a message with its age."""

import math
from typing import Any, Generic, TypeVar

from convoy_guidance_ros.core.errors import InputError

EARLY = 0.1  # s that a stamp may lead our clock: a simulated clock arrives in steps
STEP = 1.0  # s of change in latency that is a step of one clock, not a slow network
PROOF = 0.25  # s for which stamps must agree on a new clock before it is accepted
DRIFT = 0.01  # s/s: how fast the least latency seen is forgotten
SLEW = 1e-3  # s/s: the most by which two clocks that have agreed can part
LEAST_STEP = 0.05  # s: a smaller change of our clock against a steady one is let pass

T = TypeVar('T')


def seconds(stamp: Any) -> float:
    """Return the seconds of anything that has `sec` and `nanosec`."""
    return stamp.sec + stamp.nanosec / 1e9


class MonotonicClock:
    """The computer's time, less the steps that were made in it, as when NTP or GNSS sets it.

    Beside a steady clock every step shows. Without one, only a step back does.
    """

    def __init__(self) -> None:
        self.time = -math.inf  # s
        self.steps = 0.0  # s: the sum of those taken out
        self._lead: float | None = None  # s of the computer's clock over the steady one

    @property
    def sees_every_step(self) -> bool:
        """Whether it has a steady clock to compare with."""
        return self._lead is not None

    def advance(self, now: float, steady: float | None = None) -> float:
        """Move on to the computer's `now`. Return the step that this shows, s, or 0."""
        step = min(now - self.steps - self.time, 0.0)
        if steady is not None:
            if self._lead is not None and abs(now - steady - self._lead) >= LEAST_STEP:
                step = now - steady - self._lead
            self._lead = now - steady
        if abs(step) < LEAST_STEP:
            step = 0.0
        elif steady is None and self._lead is not None:
            self._lead += step
        self.steps += step
        self.time = max(self.time, now - self.steps)
        return step


class SenderClock:
    """Tells when one sender's messages were measured, and refuses those out of order.

    A stamp that arrives within `max_latency` is taken as it is. Otherwise the sender's clock is
    off, and the fastest recent message is taken to have had no latency.

    If it `detects_backlog`, a clock that has agreed with ours is trusted for as long as its stamps
    run on. Messages that then come late are old, and never pass for those of another clock.
    """

    def __init__(self, max_latency: float, detects_backlog: bool = False) -> None:
        self.max_latency, self.detects_backlog = max_latency, detects_backlog
        self._stamp = -math.inf  # of the last message accepted
        self._least_lag: float | None = None  # arrival less stamp
        self._doubt: tuple[float, float] | None = None  # first stamp and arrival of another clock
        self._steps = 0.0  # s taken out of its stamps, for steps of the computer's clock
        self._expected_step = 0.0  # s: one that its stamps have not shown yet

    @property
    def offset(self) -> float:
        """The seconds by which the sender's clock is taken to be behind ours."""
        least = self._least_lag
        return 0.0 if least is None or self._agrees(least) else least

    def expect_step(self, by: float) -> None:
        """Note that the stamps may step against our time, as they do if from this computer."""
        self._expected_step += by

    def measured_at(self, stamp: float, now: float, slack: float | None = None) -> float:
        """Return the time on our clock of a message that arrives `now`. A zero stamp means now.

        With `slack`, the link may reorder messages, and its latency may vary by that much more.
        """
        if stamp == 0:
            return now
        if self._expected_step and self._has_stepped(now - stamp + self._steps):
            self._steps, self._expected_step = self._steps + self._expected_step, 0.0
            self._stamp, self._least_lag = -math.inf, None
        stamp -= self._steps
        lag, tolerance = now - stamp, STEP + self.max_latency + (slack or 0.0)
        in_step = self._least_lag is not None and abs(lag - self._least_lag) <= tolerance
        trusted = self.detects_backlog and not self.offset
        if self._least_lag is None:
            least = lag
        elif trusted and stamp > self._stamp and lag >= self._least_lag:
            prompt = lag - self._least_lag <= self.max_latency
            least = min(lag, self._least_lag + (SLEW * (stamp - self._stamp) if prompt else 0.0))
        elif stamp > self._stamp and in_step:
            least = min(lag, self._least_lag + DRIFT * (stamp - self._stamp))
        elif stamp > self._stamp and slack is not None and self._agrees(lag):
            least = lag  # A fresh message has overtaken a backlog.
        elif (slack is None or not in_step) and self._proves_new_clock(stamp, now):
            least = lag
        elif stamp == self._stamp:
            raise InputError('duplicate stamp')
        else:
            raise InputError('stamp out of order' if stamp < self._stamp else 'stamp out of step')
        self._stamp, self._least_lag, self._doubt = stamp, least, None
        return stamp if self._agrees(least) else stamp + least

    def _agrees(self, least_lag: float) -> bool:
        return -EARLY <= least_lag <= self.max_latency

    def _has_stepped(self, lag: float) -> bool:
        """Tell whether a message's lag makes more sense with the expected step than without."""
        stepped, usual = lag + self._expected_step, self._least_lag or 0.0
        if self._agrees(stepped) and not self._agrees(lag):
            return True
        return abs(stepped - usual) < min(abs(lag - usual), STEP + self.max_latency)

    def _proves_new_clock(self, stamp: float, now: float) -> bool:
        """Tell whether refused stamps have kept pace with our clock, as after a restart."""
        if self._doubt is not None:
            theirs, ours = stamp - self._doubt[0], now - self._doubt[1]
            if abs(theirs - ours) <= max(PROOF, ours / 2):
                return min(theirs, ours) >= PROOF
        self._doubt = stamp, now
        return False


class Latest(Generic[T]):
    """The newest message of one sender, and its age."""

    def __init__(self, max_latency: float, detects_backlog: bool = False) -> None:
        self.time = -math.inf  # s on our clock, when it was measured
        self._arrived = -math.inf
        self._value: T | None = None
        self._clock = SenderClock(max_latency, detects_backlog)

    @property
    def delay(self) -> float:
        """The age of the message when it arrived, s."""
        return self._arrived - self.time if self._arrived > self.time else 0.0

    def update(self, value: T, stamp: float, now: float) -> None:
        """Keep a message that arrives `now`, or raise InputError if it is not the newest."""
        stamp, now = float(stamp), float(now)
        self._forget_future(now)
        self.time = self._clock.measured_at(stamp, now)
        self._value, self._arrived = value, now

    def fresh(self, now: float, max_age: float) -> T | None:
        """Return the message, unless it is older than `max_age`."""
        self._forget_future(now)
        return self._value if now - min(self.time, self._arrived) <= max_age else None

    def forget_clock(self) -> None:
        """Learn the sender's clock afresh, as ours may have jumped."""
        self._clock = SenderClock(self._clock.max_latency, self._clock.detects_backlog)

    def _forget_future(self, now: float) -> None:
        if now < self._arrived:  # Our clock jumped back.
            self.time = self._arrived = -math.inf
            self.forget_clock()
