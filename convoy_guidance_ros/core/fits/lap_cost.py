"""The cost of a lap of a steadily moving orbit: mean range, roughness and flyable bends."""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.vehicle import speed_schedule

PHASES = np.exp(1j * np.linspace(0, math.tau, 48, endpoint=False))
NEXT = np.roll(np.arange(len(PHASES)), -1)
COMPASS = np.exp(1j * np.linspace(0, math.tau, 12, endpoint=False))
ROUGHNESS = 10.0  # a turn that changes at a tenth of `turn_rate` squared costs 10% of the range
MOST_WATCHED = 16  # targets, evenly chosen, that stand for all in the mean range


class Lap(NamedTuple):
    """How the agent will go round."""

    drift: complex  # m/s, the convoy's velocity less the wind
    speed: float  # m/s
    sense: int  # +1 for counter-clockwise, -1 for clockwise, 0 if that is not known
    drifts: np.ndarray  # (k,) m/s: all that the bends must leave room for
    speeds: np.ndarray  # (k,) m/s, flown against each
    turn_rate: float  # rad/s that the bends may take

    @classmethod
    def planned(
        cls,
        reach: float,
        velocities: list[complex],
        wind: complex,
        slowest: float,
        sense: int,
        turn_rate: float,
        settings: EncirclementSettings,
    ) -> 'Lap':
        """Plan for the convoy's first velocity, with room for the others and for a gust.

        A gust comes from any side, and is what the wind is short of `max_wind`.
        `reach` and `slowest` choose the speeds, as in `speed_schedule.speed_range`.
        """
        gust = settings.max_wind - abs(wind)
        winds = wind + np.append(0, gust * COMPASS if gust > 0 else [])
        drifts = np.subtract.outer(velocities, winds).ravel()
        sizes = np.abs(drifts).tolist()
        speeds = np.array(
            [speed_schedule.speed_range(reach, size, slowest, settings)[0] for size in sizes]
        )
        return cls(complex(drifts[0]), float(speeds[0]), sense, drifts, speeds, turn_rate)

    def least_radii(self, axis: complex) -> np.ndarray:
        """Return the tightest flyable radius at each of `NORMALS`, turned by `axis`, m."""
        needs = speed_schedule.turning(
            speed_schedule.NORMALS * axis, self.drifts[:, None], self.speeds[:, None]
        )
        return needs.max(axis=0) / self.turn_rate

    def costs(self, shapes: np.ndarray, points: np.ndarray, axis: complex) -> np.ndarray:
        """Return (k,) m: the mean range to (n,) points, raised if the turn keeps changing.

        The (k, 3) harmonics and the points are in a frame whose x is along `axis`.
        """
        centre, mean, skew = shapes.T[:, :, None]
        rim = centre + mean * PHASES + skew * PHASES.conjugate()
        chosen = np.linspace(0, len(points) - 1, min(len(points), MOST_WATCHED), dtype=int)
        ranges = np.abs(rim[:, :, None] - points[chosen]).mean(axis=2)

        outward = mean * PHASES - skew * PHASES.conjugate()
        arc = np.abs(outward)  # m of rim per radian of phase
        curvature = (mean.real**2 - np.abs(skew) ** 2) / arc**3
        own, along = speed_schedule.passing(outward / arc, self.drift / axis, self.speed)
        senses = np.array([self.sense] if self.sense else [1, -1])[:, None, None]
        passing = own - senses * along  # (senses, k, phases) m/s along the rim
        times = arc / passing * (math.tau / len(PHASES))
        turns = passing**2 * curvature / own

        period, between = times.sum(axis=2), (times + times[..., NEXT]) / 2
        rolling = ((turns[..., NEXT] - turns) ** 2 / between).sum(axis=2) / period  # (rad/s^2)^2
        mean_range = (ranges * times).sum(axis=2) / period
        return (mean_range * (1 + ROUGHNESS * rolling / self.turn_rate**4)).mean(axis=0)
