"""The convoy at one instant, which is what a fit works from."""

from typing import NamedTuple, Protocol

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import EncirclementSettings


class Targets(NamedTuple):
    """One or more targets, tail first."""

    ids: np.ndarray  # (n,) indices into `target_topics`
    positions: np.ndarray  # (n,) complex, m
    velocities: np.ndarray  # (n,) complex, m/s


class Fit(Protocol):
    """A way to put an orbit round the targets, step after step."""

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Return the orbit, `dt` seconds after the last one."""
