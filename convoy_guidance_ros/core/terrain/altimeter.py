"""The agent's rate of climb, and its height over the ground below it."""

import math

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.terrain.ground import Ground

LOOK_PERIOD = 0.25  # s between looks at the map
RATE_LAG = 0.5  # s over which the rate of climb is measured
MAP_ERROR = 15.0  # m by which a sound map may miss the ground


class Altimeter:
    """Call `update` in each step."""

    def __init__(self, ground: Ground) -> None:
        self.ground = ground
        self.rate = 0.0  # m/s
        self._below = math.nan  # z of the ground under the agent, or of the targets with no map
        self._last_below = 0.0  # that was known
        self._now, self._looked, self._smoothed = 0.0, -math.inf, math.nan

    def update(self, position: complex | None, discs: Discs | None, now: float) -> None:
        """Move on to `now`."""
        ground, dt, self._now = self.ground, now - self._now, now
        if not (0 < dt < 1 and math.isfinite(self._smoothed)):
            self._smoothed = ground.height
        self.rate = (ground.height - self._smoothed) / RATE_LAG
        self._smoothed += self.rate * min(dt, RATE_LAG)
        if position is None or 0 <= now - self._looked < LOOK_PERIOD:
            return
        self._looked = now
        if ground.has_map:
            self._below = float(ground.at(np.array([position]))[0])
        else:
            self._below = max(ground.by_reports(discs, now)[0].values(), default=math.nan)
        if not math.isnan(self._below):
            self._last_below = self._below

    @property
    def clearance(self) -> float:
        """The agent's height over what is below it, m, or NaN."""
        return self.ground.height - self._below

    def gate_height(self, driven: bool) -> float:
        """Return the height that `min_height` applies to: z, or more where the ground is lower.

        Before guidance has the agent, an error of the map must not pass for a take-off.
        """
        return self.ground.height - min(self._last_below + (0.0 if driven else MAP_ERROR), 0.0)
