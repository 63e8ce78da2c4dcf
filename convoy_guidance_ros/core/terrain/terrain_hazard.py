"""Ground that cannot be outclimbed, as a hazard for the safety filter."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.escapes import Paths
from convoy_guidance_ros.core.safety.hazards import Rank
from convoy_guidance_ros.core.terrain import height_law


class Climb:
    """The planned climb, from a height and a rate of climb, along any escape."""

    def __init__(
        self,
        height: float,
        rate: float,
        highest: Callable[[np.ndarray], np.ndarray],
        settings: GuidanceSettings,
    ) -> None:
        self._height, self._rate, self._highest = height, rate, highest
        self._best, self._lag = height_law.PLANNED * settings.max_climb_rate, settings.vertical_lag
        self.scale = settings.speed / self._best  # m flown for each that is climbed
        self._paths: Paths | None = None
        self._over = np.zeros(0)

    def over_ground(self, paths: Paths) -> np.ndarray:
        """Return (commands, escapes, segments) m. The run past other hazards is left out."""
        if paths is not self._paths:
            times, lag = paths.times[:-1], self._lag + 1e-6
            short = (self._best - min(self._rate, self._best)) * lag * -np.expm1(-times / lag)
            over = (
                self._height + self._best * times - short - self._highest(paths.points[..., :-1])
            )
            over = np.nan_to_num(over, nan=1e6)
            ends = np.append(over[..., 1:], over[..., -1:], axis=-1)
            self._paths, self._over = paths, np.minimum(over, ends)
        return self._over


@dataclass
class Terrain:
    """Its room is a height over the `clearance`, as the metres flown in climbing that much."""

    rank: Rank
    climb: Climb
    clearance: float  # m
    margin: float = 0.0
    size: float = 0.0
    least: float = 0.0
    urgent: float = 0.0

    def room(self, paths: Paths) -> np.ndarray:
        """The ground is one part."""
        return ((self.climb.over_ground(paths) - self.clearance) * self.climb.scale)[None]


def terrain_hazards(climb: Climb, settings: GuidanceSettings) -> list[Terrain]:
    """Return half of the clearance, which outranks all else, and then the whole."""
    clearance, margin = settings.clearance or 0.0, height_law.margin(settings) / 2 * climb.scale
    return [
        Terrain(Rank.GROUND, climb, clearance / 2),
        Terrain(Rank.CLEARANCE, climb, clearance, margin, urgent=margin),
    ]
