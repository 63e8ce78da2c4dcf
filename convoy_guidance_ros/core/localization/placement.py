"""Ties a map of the Earth to the working frame. A node has one, which all its parts share."""

import math
from collections.abc import Sequence

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame, check_coordinates
from convoy_guidance_ros.core.localization.gnss_alignment import FROZEN, GnssAlignment
from convoy_guidance_ros.core.localization.odometry_reset import ResetDetector
from convoy_guidance_ros.core.timing import SenderClock

MISSED = 5.0  # s without a usable fix, after which odometry alone places the map
NULL_ISLAND = 1e-6  # degrees from 0, 0
REMAP = 50e3  # m from the map's datum, at which a new map is drawn about the agent
UNPLACED = 'cannot be placed'
NO_FIX = "no usable fix of the agent's comes"


class Placement:
    """The map is about the `datum`, or about the agent if there is none.

    If it is placed `by_fix`, the agent's fix against its odometry says where the map lies.
    Otherwise the datum is the origin of the working frame.
    """

    def __init__(self, datum: Sequence[float], by_fix: bool, max_latency: float) -> None:
        self.frame = LocalFrame(*datum) if datum else None
        self.alignment = GnssAlignment() if by_fix else None
        self.odometry, self.fix_clock = ResetDetector(), SenderClock(max_latency)
        self._has_datum = bool(datum)
        self._base = 0j  # m: the offset of our map, less that of the alignment's
        self._refusal = ''  # why the agent's last fix was of no use

    def add_position(self, position: complex, time: float, top_speed: float) -> complex:
        """Take the agent's position. Return how far placed fixes move or, with none, its jump."""
        jump = self.odometry.update(position, time, top_speed)
        return self.alignment.take_odometry(position, time, jump) if self.alignment else jump

    def add_fix(
        self, latitude: float, longitude: float, stamp: float, now: float, top_speed: float
    ) -> complex:
        """Take the agent's fix, or raise InputError. Return how far placed fixes jump, m."""
        if not (alignment := self.alignment):
            return 0j
        try:
            _check_fix(latitude, longitude)
        except InputError as error:
            self._refusal = str(error)
            raise
        self._refusal, time = '', self.fix_clock.measured_at(stamp, now)
        moved = alignment.take_fix(latitude, longitude, time, top_speed)
        if (offset := alignment.offset.value) is not None:
            # The alignment's own map moves with the agent, so the two are matched at each fix.
            sound = alignment.paired == time
            here = complex(*self.frame.to_xy(latitude, longitude)) if self.frame else math.inf
            if self.frame is None or (sound and abs(here) > REMAP and not self._has_datum):
                self.frame, here, sound = LocalFrame(latitude, longitude), 0j, True
            if sound:
                self._base = alignment.place(latitude, longitude) - offset - here
        return moved

    def place(self, latitude: float, longitude: float) -> complex:
        """Return another vehicle's fix in the working frame, or raise InputError."""
        _check_fix(latitude, longitude)
        if self.alignment:
            return self.alignment.place(latitude, longitude)
        if self.frame is None:
            raise InputError("a fix needs 'target_type' to be navsatfix")
        return complex(*self.frame.to_xy(latitude, longitude))

    def to_degrees(self, point: complex) -> tuple[float, float]:
        """Undo `place`, once there are `offsets`."""
        if self.alignment:
            return self.alignment.to_degrees(point)
        assert self.frame
        return self.frame.to_degrees(point.real, point.imag)

    @property
    def offsets(self) -> list[complex]:
        """Where the map's datum may be: nowhere yet, one place, or two while the fix disagrees."""
        if not self.alignment:
            return [0j] if self.frame else []
        offset = self.alignment.offset
        if offset.value is None or self.frame is None:
            return []
        believed = self._base + offset.value
        return [believed, believed + offset.dispute] if offset.disputed else [believed]

    @property
    def drift(self) -> float:
        """The metres that odometry may have drifted, once the fix has timed out."""
        return self.alignment.drift if self.alignment and self._timed_out else 0.0

    @property
    def _timed_out(self) -> bool:
        return self.alignment is not None and self.odometry.time - self.alignment.paired > MISSED

    @property
    def problem(self) -> str:
        """What is wrong with the agent's fix, or ''."""
        if not (alignment := self.alignment):
            return ''
        if alignment.frozen:
            return FROZEN
        if alignment.offset.disputed:
            return "the agent's fix has jumped and its odometry has not"
        if alignment.placed and not self._timed_out:
            return ''
        return f"the agent's fix is of no use ({self._refusal})" if self._refusal else NO_FIX


def _check_fix(latitude: float, longitude: float) -> None:
    check_coordinates(latitude, longitude)
    if abs(latitude) < NULL_ISLAND and abs(longitude) < NULL_ISLAND:
        raise InputError('latitude and longitude are 0, 0, as from a receiver with no fix')
