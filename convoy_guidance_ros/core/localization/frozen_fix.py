"""Detects a GNSS fix that stands still while the odometry moves."""

FOLLOWS = 0.35  # of the odometry's travel: a fix that covers less is frozen
RECOVERS = 0.7  # and it must then cover this much, which its noise alone does not
REPEAT_TIME = 2.5  # s for which a slow receiver's last fix may be sent again
STILL = 0.1  # of a stride: an agent that has moved less may well repeat its fix


class FrozenFixDetector:
    """Compares the two over each *stride*: a distance that is long against the noise."""

    def __init__(self, fix: complex, position: complex, time: float) -> None:
        self.frozen = False
        self.proven = False  # whether the two have been seen to move alike
        self.stale = False  # whether the last fix is a repeat of an old one
        self._start = fix, position  # of this stride
        self._fresh = fix, position, time  # the last fix that differed from the one before
        self._creeping = False  # whether it is frozen but for its noise

    def update(self, fix: complex, position: complex, time: float, stride: float) -> bool:
        """Take a pair, both in metres. Tell whether it ends a stride."""
        last_fix, last_position, last_time = self._fresh
        if fix == last_fix:
            moved = abs(position - last_position)
            self.stale = moved > STILL * stride
            self.frozen |= moved > stride and time - last_time > REPEAT_TIME
            return False
        self._fresh, self.stale = (fix, position, time), False
        by_fix, by_odometry = fix - self._start[0], position - self._start[1]
        ends = abs(by_odometry) > stride or abs(by_fix) > stride
        if ends:
            self._creeping = abs(by_fix) < (RECOVERS if self._creeping else FOLLOWS) * abs(
                by_odometry
            )
            self.proven |= abs(by_fix - by_odometry) < FOLLOWS * abs(by_odometry)
            self._start = fix, position
        self.frozen = self._creeping
        return ends

    def shift(self, fixes: complex, positions: complex) -> None:
        """Move with the map of the Earth, and with the odometry's frame."""
        self._start = self._start[0] + fixes, self._start[1] + positions
        self._fresh = self._fresh[0] + fixes, self._fresh[1] + positions, self._fresh[2]
