"""Ties a map of the Earth to the working frame."""

import math
from collections.abc import Sequence

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame, check_coordinates
from convoy_guidance_ros.core.localization.gnss_alignment import FROZEN, GnssAlignment
from convoy_guidance_ros.core.localization.odometry_reset import ResetDetector
from convoy_guidance_ros.core.timing import SenderClock

MISSED = 5.0  # s without a usable fix, after which odometry alone places the map
UNPLACED = 'cannot be placed'
REMAP = 50e3  # m from the map's datum, at which a new map is drawn about the agent


class Placement:
    """By a `datum`, the origin of the frame, or else by the agent's fix against its odometry."""

    def __init__(self, datum: Sequence[float], top_speed: float, max_latency: float) -> None:
        self.frame = LocalFrame(*datum) if datum else None
        self._alignment = None if datum else GnssAlignment()
        self._resets, self._clock = ResetDetector(), SenderClock(max_latency)
        self._top_speed, self._time = top_speed, -math.inf
        self._base = 0j  # m: the offset of our map, less that of the alignment's

    def add_position(self, position: complex, time: float) -> None:
        """Take the agent's position in the working frame."""
        if self._alignment:
            jump, self._time = self._resets.update(position, time, self._top_speed), time
            self._alignment.take_odometry(position, time, jump)

    def add_fix(self, latitude: float, longitude: float, stamp: float, now: float) -> None:
        """Take the agent's fix, or raise InputError."""
        if not (alignment := self._alignment):
            return
        check_coordinates(latitude, longitude)
        if max(abs(latitude), abs(longitude)) < 1e-6:
            raise InputError('latitude and longitude are 0, 0, as from a receiver with no fix')
        time = self._clock.measured_at(stamp, now)
        alignment.take_fix(latitude, longitude, time, self._top_speed)
        if (offset := alignment.offset.value) is not None:
            # The alignment's own map moves with the agent, so the two are matched at each fix.
            sound = alignment.paired == time
            here = complex(*self.frame.to_xy(latitude, longitude)) if self.frame else math.inf
            if self.frame is None or (sound and abs(here) > REMAP):
                self.frame, here, sound = LocalFrame(latitude, longitude), 0j, True
            if sound:
                self._base = alignment.place(latitude, longitude) - offset - here

    @property
    def offsets(self) -> list[complex]:
        """Where the map's datum may be: nowhere yet, one place, or two while the fix disagrees."""
        if not self._alignment:
            return [0j]
        offset = self._alignment.offset
        if offset.value is None or self.frame is None:
            return []
        believed = self._base + offset.value
        return [believed, believed + offset.dispute] if offset.disputed else [believed]

    @property
    def drift(self) -> float:
        """The metres that odometry may have drifted, once the fix is missed."""
        alignment = self._alignment
        return alignment.drift if alignment and self._time - alignment.paired > MISSED else 0.0

    @property
    def problem(self) -> str:
        """What is wrong with the agent's fix, or ''."""
        if not (alignment := self._alignment):
            return ''
        if alignment.frozen:
            return FROZEN
        if alignment.offset.disputed:
            return "the agent's fix has jumped and its odometry has not"
        missed = not alignment.placed or self._time - alignment.paired > MISSED
        return "no usable fix of the agent's comes" if missed else ''
