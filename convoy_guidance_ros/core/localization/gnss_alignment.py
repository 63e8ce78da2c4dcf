"""Places GNSS fixes in the working frame, by the agent's own fix and odometry."""

import math
from collections import deque

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.localization.frozen_fix import FrozenFixDetector
from convoy_guidance_ros.core.localization.offset_filter import SLACK, OffsetFilter

MAX_SKEW = 0.5  # s between a fix and the odometry that it is paired with
RECENTRE = 5000.0  # m from the map's datum, beyond which its north is no longer the agent's
DRIFT = 0.01  # of the way travelled: what odometry is taken to drift with no fix to check it
STRIDE = 2.0  # m, at least, over which fix and odometry are compared
STRIDE_NOISE = 5.0  # or this many times the noise
ODOMETRY_GAP = 1.5  # s without odometry, in which it may have been reset unseen
FROZEN = "the agent's fix is frozen while its odometry moves"


class GnssAlignment:
    """Finds the offset between a map of the Earth and a frame whose x is east and y north.

    Odometry that has been seen to move with the fix is trusted through a fix that freezes, jumps
    or stops. Until then, the fix is trusted.
    """

    def __init__(self) -> None:
        self.offset = OffsetFilter()
        self.paired = -math.inf  # s: when a fix last confirmed the offset
        self.drift = 0.0  # m that odometry may have drifted since
        self._odometry: deque[tuple[float, complex]] = deque(maxlen=200)
        self._drift_from = 0j  # m: where `drift` was last added to
        self._map: LocalFrame | None = None
        self._frozen_fix: FrozenFixDetector | None = None
        self._at_last_stride: complex | None = None  # the offset

    @property
    def placed(self) -> bool:
        """Whether enough of the agent's fixes are in."""
        return self.offset.value is not None

    @property
    def frozen(self) -> bool:
        """Whether the fix stands still while the odometry moves."""
        return self._frozen_fix is not None and self._frozen_fix.frozen

    def take_odometry(self, position: complex, time: float, jump: complex = 0j) -> complex:
        """Take the agent's position in the working frame. Return how far placed fixes move, m."""
        before = self.offset.value
        if self._frozen_fix and self._odometry and time - self._odometry[-1][0] > ODOMETRY_GAP:
            self._frozen_fix.proven = False
        if jump:
            self._odometry = deque(((t, at + jump) for t, at in self._odometry), 200)
            self.offset.shift(jump, may_be_undone=True)
            self._drift_from, self._at_last_stride = self._drift_from + jump, self.offset.value
            if self._frozen_fix:
                self._frozen_fix.shift(0j, jump)
        self._odometry.append((time, position))
        if (travel := abs(position - self._drift_from)) > STRIDE:
            self.drift, self._drift_from = self.drift + DRIFT * travel, position
        return self._moved_from(before)

    def take_fix(
        self, latitude: float, longitude: float, time: float, speed: float = 0
    ) -> complex:
        """Take the fix of an agent whose top speed is `speed`. Return how far placed fixes jump.

        Raise InputError if no odometry goes with it.
        """
        position, offset = self._odometry_at(time), self.offset
        fix = complex(*self._map.to_xy(latitude, longitude)) if self._map else math.inf
        if not self._frozen_fix or (abs(fix) > RECENTRE and not self.placed):
            self._map = LocalFrame(latitude, longitude)
            self._frozen_fix = FrozenFixDetector(0j, position, time)
            offset = self.offset = OffsetFilter()
            fix = 0j
        frozen_fix, before, offset.jump = self._frozen_fix, offset.value, 0j
        ends = frozen_fix.update(
            fix, position, time, max(speed, STRIDE, STRIDE_NOISE * offset.noise)
        )
        if frozen_fix.frozen and not frozen_fix.proven:
            self.offset = OffsetFilter()
        elif frozen_fix.frozen and ends and self._at_last_stride is not None:
            offset.restore(self._at_last_stride)
        elif not (frozen_fix.frozen or frozen_fix.stale):
            offset.update(position - fix, time, frozen_fix.proven, self.drift)
            if ends:
                self._at_last_stride = offset.value
            if not offset.dispute:
                self.paired, self.drift = time, 0.0
        moved = self._moved_from(before)
        if abs(moved) > RECENTRE:  # The map was of another part of the world: start again.
            self.offset, self._frozen_fix = OffsetFilter(), None
        elif self.paired == time and abs(fix) > RECENTRE:
            self._recentre(latitude, longitude, fix)
        return moved if abs(moved) > SLACK + offset.noise else 0j

    def adopt_rival(self) -> complex:
        """Accept the fix's jump, as the targets have made it too. Return how far they move."""
        before = self.offset.value
        self.offset.adopt_rival(proven=False)
        self._at_last_stride = self.offset.value
        return self._moved_from(before)

    def place(self, latitude: float, longitude: float) -> complex:
        """Return a fix's position in the working frame, or raise InputError if it is not known."""
        if self._map is None or self.offset.value is None:
            cause = FROZEN if self.frozen else "the agent's fix and odometry are not in yet"
            raise InputError(f"no 'datum' is set, and {cause}")
        return complex(*self._map.to_xy(latitude, longitude)) + self.offset.value

    def to_degrees(self, point: complex) -> tuple[float, float]:
        """Undo `place`, once `placed`."""
        assert self._map and self.offset.value is not None
        on_map = point - self.offset.value
        return self._map.to_degrees(on_map.real, on_map.imag)

    def _moved_from(self, before: complex | None) -> complex:
        return 0j if before is None or self.offset.value is None else self.offset.value - before

    def _recentre(self, latitude: float, longitude: float, fix: complex) -> None:
        self._map = LocalFrame(latitude, longitude)
        self.offset.shift(fix, may_be_undone=False)
        self._at_last_stride = self.offset.value
        if self._frozen_fix:
            self._frozen_fix.shift(-fix, 0j)

    def _odometry_at(self, time: float) -> complex:
        near = sorted(self._odometry, key=lambda sample: abs(sample[0] - time))[:2]
        if len(near) < 2 or abs(near[0][0] - time) > MAX_SKEW:
            raise InputError('no odometry of the agent to pair this fix with')
        (first_time, first), (second_time, second) = near
        share = (
            (time - first_time) / (second_time - first_time) if second_time != first_time else 0
        )
        return first + max(share, -2) * (second - first)
