"""Everywhere that lawful targets can get to, as a hazard. docs/standoff.md gives the argument."""

from dataclasses import dataclass

import numpy as np

from convoy_guidance_ros.core.discs import Tracks
from convoy_guidance_ros.core.safety.backups import Paths
from convoy_guidance_ros.core.safety.hazards import Hazard, closest_approach, nearest


def reach(start: np.ndarray, times: np.ndarray, speed: float, acceleration: float) -> np.ndarray:
    """Return the most metres covered in one direction, from a speed along it of `start`."""
    lacking = np.maximum(speed - start, 0.0)
    gaining = np.minimum(times, lacking / acceleration)
    return speed * times - gaining * (lacking - acceleration / 2 * gaining)


@dataclass
class ReachableSets(Hazard):
    """Each target's set is known by how far it extends in any direction: its support function."""

    tracks: Tracks
    speed: float  # m/s that no target exceeds
    acceleration: float  # m/s^2, likewise

    @property
    def size(self) -> float:
        """Any run will do, as it is taken to go on for ever."""
        return self.speed

    def clearance(self, paths: Paths) -> np.ndarray:
        """At each point of a path, a set counts as the disc that reaches as far towards it."""
        _, positions, velocities, radii, _, ages = self.tracks
        near = nearest(paths, positions, velocities, radii + self.speed * ages)
        lags, positions, velocities, radii, _, ages = (
            each[near, None, None, None] for each in self.tracks
        )

        def extent(along: np.ndarray) -> np.ndarray:
            start = along + self.acceleration * lags
            return reach(start, ages + paths.times, self.speed, self.acceleration)

        speeds = np.abs(velocities)
        course, drift = velocities / (speeds + 1e-9), (extent(speeds) - extent(-speeds)) / 2
        offsets = paths.points - (positions + course * drift)
        towards = (offsets * course.conjugate()).real / (np.abs(offsets) + 1e-9)
        radii = radii + extent(speeds * towards) - drift * towards
        return closest_approach(offsets, radii, endless=True)
