"""The simulated agent's height, which climbs with a limit and a lag."""

import math

from convoy_guidance_ros.core.planar import clip
from convoy_guidance_ros.core.vehicle.state_observer import lagged
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings


class VerticalMotion:
    """With no command, or while it takes none, it levels off."""

    def __init__(self, settings: UnicycleSettings, now: float = 0.0) -> None:
        self.height, self.rate = settings.start_height, 0.0  # m and m/s
        self._settings, self._time, self._started = settings, now, now
        self._wanted, self._expires = 0.0, -math.inf

    def command(self, rate: float) -> None:
        """Take a rate of climb, as of the time last advanced to."""
        self._wanted = clip(rate, self._settings.max_climb_rate) if math.isfinite(rate) else 0.0
        self._expires = self._time + self._settings.command_timeout

    def advance(self, now: float) -> None:
        """Move on to `now`."""
        settings, dt = self._settings, max(now - self._time, 0.0)
        start, end = settings.ignores_commands or (0.0, 0.0)
        responds = self._time < self._expires and not start <= now - self._started < end
        lag = settings.climb_response_time or settings.vertical_lag
        self.rate, mean = lagged(self.rate, self._wanted if responds else 0.0, lag, dt)
        self.height, self._time = self.height + mean * dt, now
