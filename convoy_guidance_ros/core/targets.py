"""The convoy at one instant, which is what a fit works from."""

from typing import NamedTuple, Protocol

import numpy as np

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import EncirclementSettings


class Targets(NamedTuple):
    """One or more targets, tail first."""

    ids: np.ndarray  # (n,) indices into `target_topics`
    positions: np.ndarray  # (n,) complex, m
    velocities: np.ndarray  # (n,) complex, m/s

    @property
    def margins(self) -> np.ndarray:
        """(n,) m that each may be from its position, which a fit adds to the standoff."""
        return getattr(self, '_margins', np.zeros(len(self.ids)))

    @property
    def ability(self) -> Ability | None:
        """What guidance has lately found that the vehicle can do, if it has said."""
        return getattr(self, '_ability', None)

    def with_margins(self, margins: np.ndarray, ability: Ability | None = None) -> 'Targets':
        """Return the same three fields, carrying `margins` and `ability`."""
        targets = _Annotated(*self)
        targets._margins, targets._ability = margins, ability
        return targets


class _Annotated(Targets):
    """Holds the rest outside the tuple, which must still unpack into three."""

    _margins: np.ndarray
    _ability: Ability | None


class Fit(Protocol):
    """A way to put an orbit round the targets, step after step."""

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Return the orbit, `dt` seconds after the last one."""
