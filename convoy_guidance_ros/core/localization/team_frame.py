"""Puts an agent whose odometry has an origin of its own on the team's map."""

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame, check_coordinates
from convoy_guidance_ros.core.localization.gnss_alignment import GnssAlignment
from convoy_guidance_ros.core.localization.odometry_reset import ResetDetector
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.timing import SenderClock


class TeamFrame:
    """Both frames have x east and y north. Each method raises InputError to skip its input."""

    def __init__(self, settings: GuidanceSettings) -> None:
        self._map, self._top_speed = LocalFrame(*settings.team_datum), settings.top_speed
        self._alignment, self._resets = GnssAlignment(), ResetDetector()
        self._odometry_clock = SenderClock(settings.max_latency)
        self._fix_clock = SenderClock(settings.max_latency)
        self._sound_fix: tuple[float, float] | None = None

    def take_fix(self, latitude: float, longitude: float, stamp: float, now: float) -> None:
        """Take the agent's own fix."""
        check_coordinates(latitude, longitude)
        if latitude == longitude == 0:
            raise InputError('latitude and longitude are 0, 0, as from a receiver with no fix')
        time = self._fix_clock.measured_at(stamp, now)
        self._alignment.take_fix(latitude, longitude, time, self._top_speed)
        if self._alignment.paired == time:
            self._sound_fix = latitude, longitude

    def place(self, position: complex, stamp: float, now: float) -> complex:
        """Take a position of the odometry, and return it on the team's map."""
        time = self._odometry_clock.measured_at(stamp, now)
        jump = self._resets.update(position, time, self._top_speed)
        self._alignment.take_odometry(position, time, jump)
        if not (self._alignment.placed and (fix := self._sound_fix)):
            raise InputError("'team_datum' is set, and no usable fix of the agent's is in yet")
        return position - self._alignment.place(*fix) + complex(*self._map.to_xy(*fix))
