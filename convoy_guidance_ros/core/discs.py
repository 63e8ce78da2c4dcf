"""The keep-out discs: one for each target that has a position."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

DISC_MARGIN = 0.02  # of the radius: the least that the filter keeps, and so the orbit leaves


class TrackStatus(IntEnum):
    """The status of a target's track. The orbit goes round those that are `TRACKED`."""

    TRACKED = 0
    LOST = 1  # silent for too long
    FROZEN = 2  # repeats one position, and says that it moves
    STRAY = 3  # too far from the others to be encircled with them
    DOUBTED = 4  # its reports fail the gate


Belief = TrackStatus  # Its other public name.


class Discs(NamedTuple):
    """The discs at one instant, in order of index. There may be none."""

    ids: np.ndarray  # (n,) indices into `target_topics`; twice for two vehicles on one topic
    positions: np.ndarray  # (n,) complex, m
    velocities: np.ndarray  # (n,) complex, m/s; zero for one that is lost, frozen or doubted
    radii: np.ndarray  # (n,) m: the standoff, plus what is not known of the position
    states: np.ndarray  # (n,) values of `TrackStatus`
    ages: np.ndarray  # (n,) s since the last accepted position was measured

    def after(self, seconds: float) -> 'Discs':
        """Extrapolate."""
        ids, positions, velocities, radii, states, ages = self
        return Discs(
            ids, positions + seconds * velocities, velocities, radii, states, ages + seconds
        )


NO_DISCS = Discs(*(np.zeros(0, kind) for kind in (int, complex, complex, float, int, float)))
