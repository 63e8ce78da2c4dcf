"""Reads a switch on the pilot's transmitter as a call to enable or disable. It needs no ROS."""

import math

OFF, ON = range(800, 1301), range(1700, 2201)  # µs
HOLD = 0.6  # s that it must stay on: longer than an autopilot takes to report a lost link
TIMEOUT = 1.0  # s without the channels or the receiver's health, after which the link is lost


class RcSwitch:
    """Only a move counts. To enable, it must be seen off and then on, over one unbroken link."""

    def __init__(self) -> None:
        self._healthy_at = self._read_at = -math.inf
        self._on = False  # as last seen over a good link
        self._ready = False  # whether it has been seen off since the link was last lost
        self._on_since = math.inf

    def linked(self, now: float) -> bool:
        """Tell whether the switch can be read."""
        return now - min(self._healthy_at, self._read_at) <= TIMEOUT

    def set_health(self, healthy: bool, now: float) -> None:
        """Take whether the autopilot's receiver has a signal."""
        self._ready &= self.linked(now)
        self._healthy_at = now if healthy else -math.inf

    def update(self, pulse: int, now: float) -> bool | None:
        """Take the channel's pulse, µs. Return True to enable, False to disable, or None."""
        self._ready &= self.linked(now)
        self._read_at = now if OFF.start <= pulse < ON.stop else -math.inf
        self._on_since = min(self._on_since, now) if pulse in ON else math.inf
        if not self.linked(now):
            return None
        if pulse in OFF:
            was_on, self._on, self._ready = self._on, False, True
            return False if was_on else None
        self._on |= pulse in ON
        if self._ready and self._healthy_at - self._on_since >= HOLD:
            self._ready = False
            return True
        return None
