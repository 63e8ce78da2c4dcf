"""A lap of a steadily moving orbit: its conditions, and the times and turn rates that follow."""

from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.rim import Rim, compass, following
from convoy_guidance_ros.core.vehicle import speed_schedule

PLANNED_ACCELERATION = 0.8  # of the limit: the rest lets the law catch up with a new plan


class Lap(NamedTuple):
    """The conditions that a lap is planned for."""

    velocities: np.ndarray  # (k,) m/s of the convoy relative to the air: now, and predicted
    gusts: np.ndarray  # (g,) m/s: the same in gusts, which bends allow for only at the least speed
    slowest: float  # m/s that the agent slows to
    speed_terms: int  # of a `SpeedPlan` that may be chosen: 0 leaves the least speed, 1 any one
    sense: int  # +1 for counter-clockwise, -1 for clockwise, 0 if that is not known
    turn_rate: float  # rad/s that the bends may take
    agents: int  # that share the lap
    shape_rates: tuple[complex, complex]  # m/s: the rates of the orbit's mean and skew
    settings: EncirclementSettings

    @property
    def senses(self) -> np.ndarray:
        """(1 or 2, 1, 1): each way round that the agent may go."""
        return np.array([self.sense] if self.sense else [1, -1])[:, None, None]

    @property
    def speeds(self) -> tuple[float, float]:
        """The least speed that makes headway, and the one preferred, m/s."""
        return speed_schedule.speed_range(abs(self.velocities[0]), self.slowest, self.settings)

    @property
    def acceleration(self) -> float:
        """How fast the planned speed may change, m/s^2."""
        return PLANNED_ACCELERATION * speed_schedule.acceleration_limit(self.settings)

    def path_velocities(self, normals: np.ndarray) -> np.ndarray:
        """Return (k, samples): the `velocities`, without and with the `shape_rates`.

        Those move the point of each normal at (h + i h') n, for the rates of its support h.
        """
        mean, skew = self.shape_rates
        own = mean * normals + 1.5 * skew / normals - 0.5 * skew.conjugate() * normals**3
        return np.vstack([self.velocities[:, None] + 0 * own, self.velocities[:, None] + own])

    def hardest(
        self, normals: np.ndarray, velocities: np.ndarray, speeds: np.ndarray | float = 0.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """Of (k, 1 or samples) velocities, return that of the widest bend, and its least speed."""
        least, _ = speed_schedule.speed_range(np.abs(velocities), self.slowest, self.settings)
        needs = speed_schedule.turning(normals, velocities, np.maximum(speeds, least), self.senses)
        worst = needs.max(axis=0).argmax(axis=0), np.arange(len(normals)) % velocities.shape[1]
        return velocities[worst], least[worst]

    def least_radii(
        self, normals: np.ndarray, velocities: np.ndarray, speeds: np.ndarray | float
    ) -> np.ndarray:
        """Return (k, samples): the tightest bends that can be flown at steady speeds, m."""
        needs = speed_schedule.turning(normals, velocities, speeds, self.senses)
        return needs.max(axis=0) / self.turn_rate

    def tightest(self, normals: np.ndarray) -> np.ndarray:
        """Return the radius at each normal that any velocity needs at its least speed, m."""
        velocities = np.append(self.velocities, self.gusts)[:, None]
        return self.least_radii(normals, *self.hardest(normals, velocities))[0]


def gusts_round(velocities: np.ndarray, gust: float) -> np.ndarray:
    """Return the velocities with a gust from any side, or none if there is no gust."""
    return np.add.outer(velocities, gust * compass(12)).ravel() if gust > 0 else velocities[:0]


class Flown:
    """(k, samples) rims flown at as many speeds. Results gain a first axis, for the senses."""

    def __init__(self, rim: Rim, speeds: np.ndarray | float, lap: Lap) -> None:
        self._rim, self._speeds, self._velocity = rim, speeds, lap.velocities[0]
        self._own, self._passing = speed_schedule.passing(
            rim.normals, self._velocity, speeds, lap.senses
        )
        self.times = speed_schedule.segment_times(rim.points, self._passing)
        self.periods = self.times.sum(axis=-1)  # s
        self._senses = lap.senses

    def mean_of(self, samples: np.ndarray) -> np.ndarray:
        """Average over the time of the lap."""
        return ((samples + following(samples)) * self.times).sum(axis=-1) / (2 * self.periods)

    def turns(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the turn rates for the bends, and for the crab that a change of speed alters."""
        across = (self._velocity * self._rim.normals.conjugate()).real
        crabbing = self._senses * self.gains / self.times * across / (self._speeds * self._own)
        return self._passing**2 / (self._own * self._rim.radii), crabbing

    @property
    def gains(self) -> np.ndarray:
        """The m/s gained from each sample to the next."""
        return following(np.asarray(self._speeds)) - self._speeds
