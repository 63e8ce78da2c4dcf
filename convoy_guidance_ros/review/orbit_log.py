"""The orbit at each sample of a run, kept as arrays."""

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.orbit.racetrack import ORDER, Racetrack


class OrbitLog:
    """Fills a `Run`'s `ellipses` and `racetracks`."""

    def __init__(self, samples: int) -> None:
        self.ellipses = np.full((samples, 5), np.nan)
        self.racetracks: np.ndarray | None = None

    def add(self, row: int, orbit: Orbit | None) -> None:
        """Keep the orbit of one sample, if there was one."""
        if orbit is None:
            return
        self.ellipses[row] = orbit.ellipse
        if isinstance(orbit.shape, Racetrack):
            if self.racetracks is None:
                self.racetracks = np.full((len(self.ellipses), ORDER + 1), np.nan, complex)
            self.racetracks[row] = orbit.shape.harmonics()
