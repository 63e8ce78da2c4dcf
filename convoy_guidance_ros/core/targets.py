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
    def ages(self) -> np.ndarray:
        """(n,) s for which each may manoeuvre unseen, beyond what its margin allows for."""
        ages = getattr(self, '_ages', None)
        return np.zeros(len(self.ids)) if ages is None else ages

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
        self,
        margins: np.ndarray,
        ability: Ability | None = None,
        to_hold: 'Targets | None' = None,
        ages: np.ndarray | None = None,
    ) -> 'Targets':
        """Return the same three fields, carrying the rest."""
        targets = _AnnotatedTargets(*self)
        vars(targets).update(_margins=margins, _ability=ability, _to_hold=to_hold, _ages=ages)
        return targets


class _AnnotatedTargets(Targets):
    """Holds the rest outside the tuple, which must still unpack into three."""


class Fit(Protocol):
    """A way to put an orbit round the targets, step after step."""

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Return the orbit, `dt` seconds after the last one."""
