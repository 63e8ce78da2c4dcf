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

    @property
    def to_hold(self) -> 'Targets':
        """The smallest discs known to hold the targets, and the places that are kept for the lost.

        Their centres may differ from `positions`, and their `ids` number the tracks.
        """
        return getattr(self, '_to_hold', None) or self

    def with_margins(
        self, margins: np.ndarray, ability: Ability | None = None, to_hold: 'Targets | None' = None
    ) -> 'Targets':
        """Return the same three fields, carrying `margins`, `ability` and `to_hold`."""
        targets = _AnnotatedTargets(*self)
        targets._margins, targets._ability, targets._to_hold = margins, ability, to_hold
        return targets


class _AnnotatedTargets(Targets):
    """Holds the rest outside the tuple, which must still unpack into three."""

    _margins: np.ndarray
    _ability: Ability | None
    _to_hold: Targets | None


class Fit(Protocol):
    """A way to put an orbit round the targets, step after step."""

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Return the orbit, `dt` seconds after the last one."""
