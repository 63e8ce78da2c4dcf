"""Ground that cannot be outclimbed, as a hazard for the safety filter."""

from dataclasses import dataclass

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.backups import Paths
from convoy_guidance_ros.core.safety.hazards import Hazard, Rank
from convoy_guidance_ros.core.terrain import height_law
from convoy_guidance_ros.core.terrain.altimeter import Altimeter


class PlannedClimb:
    """The climb from the present height and rate of climb, along any backup trajectory."""

    def __init__(self, altimeter: Altimeter, settings: GuidanceSettings) -> None:
        ground = altimeter.ground
        self._height, self._rate, self._highest = ground.height, altimeter.rate, ground.highest
        self._best, self._lag = height_law.PLANNED * settings.max_climb_rate, settings.vertical_lag
        self.scale = settings.speed / self._best  # m flown for each that is climbed
        self._paths: Paths | None = None
        self._over = np.zeros(0)

    def over_ground(self, paths: Paths) -> np.ndarray:
        """Return (commands, backups, segments) m. The run past other hazards is left out."""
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
class Terrain(Hazard):
    """Its clearance is the height over `floor`, as the metres flown in climbing that much."""

    planned: PlannedClimb
    floor: float  # m above the ground

    def clearance(self, paths: Paths) -> np.ndarray:
        """The ground is one part."""
        return ((self.planned.over_ground(paths) - self.floor) * self.planned.scale)[None]


@dataclass
class Clearance(Terrain):
    """An escape may spend what is kept in reserve: the margin, and the rest of the climb rate."""

    lag: float  # s, of the climb

    def clearance(self, paths: Paths) -> np.ndarray:
        """The ground is one part."""
        climbing = (paths.times[:-1] - self.lag).clip(0)
        reserve = (1 - height_law.PLANNED) * self.climb * climbing * self.planned.scale
        return super().clearance(paths) + paths.flat_out * (self.margin + reserve)


def terrain_hazards(altimeter: Altimeter, settings: GuidanceSettings) -> list[Terrain]:
    """Return half of `min_clearance`, which outranks all else, and then the whole."""
    if not ((floor := settings.clearance) and altimeter.ground.has_map):
        return []
    planned, climb = PlannedClimb(altimeter, settings), settings.max_climb_rate
    margin = height_law.margin(settings) / 2 * planned.scale
    return [
        Terrain(planned, floor / 2, rank=Rank.GROUND, climb=climb),
        Clearance(
            planned,
            floor,
            settings.vertical_lag,
            rank=Rank.CLEARANCE,
            climb=climb,
            margin=margin,
            urgent=margin,
        ),
    ]
