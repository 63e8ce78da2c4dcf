"""Tells when our commands have stopped while we were in control. It needs no ROS."""

import math

COMMAND_TIMEOUT = 0.8  # s, or three steps if that is longer
OURS_FOR = 3.0  # s after guidance said that it sends, for which a command is taken to be its


class CommandWatchdog:
    """It expires once for each run of commands, and only in the mode that they were obeyed in."""

    def __init__(self, period: float) -> None:
        self.timeout = max(COMMAND_TIMEOUT, 3 * period)
        self._obeying, self._sending_at = False, -math.inf
        self._fed: float | None = None  # when the last command of ours was obeyed

    @property
    def running(self) -> bool:
        """Whether we are in control."""
        return self._fed is not None

    def set_obeying(self, obeying: bool) -> None:
        """Take whether the autopilot obeys. Once it has not, the mode is someone else's choice."""
        self._obeying = obeying
        self._fed = self._fed if obeying else None

    def note_sending(self, now: float) -> None:
        """Note that guidance says that it sends commands."""
        self._sending_at = now

    def stand_down(self) -> None:
        """Note that guidance has stopped the vehicle, as its operator asked."""
        self._sending_at, self._fed = -math.inf, None

    def feed(self, now: float) -> None:
        """Note a command on its way to the autopilot. Another sender's means a hand-over."""
        self._fed = now if self._obeying and now - self._sending_at <= OURS_FOR else None

    def expired(self, now: float) -> bool:
        """Tell, once, that the commands have stopped. Ask only just after a heartbeat."""
        if self._fed is None or now - self._fed < self.timeout:
            return False
        self._fed = None
        return True
