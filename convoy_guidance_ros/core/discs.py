"""The keep-out discs: one for each target that has a position."""

from enum import IntEnum
from typing import Any, NamedTuple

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


def on_the_plane(distance: Any, height: float) -> Any:
    """Return the horizontal part of a slant distance from `height` above, m: 0 at the least."""
    return np.sqrt(np.maximum(distance**2 - height**2, 0.0))


class Tracks(NamedTuple):
    """What was last measured of each target, from which guidance bounds where it can get to."""

    lags: np.ndarray  # (n,) s by which the estimate of the velocity trails an acceleration
    positions: np.ndarray  # (n,) complex, m, `ages` ago
    velocities: np.ndarray  # (n,) complex, m/s, as estimated then
    radii: np.ndarray  # (n,) m: the standoff, plus what was not known of the position then
    states: np.ndarray  # (n,) values of `TrackStatus`
    ages: np.ndarray  # (n,) s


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

    @property
    def tracks(self) -> Tracks:
        """The tracks behind the discs. Discs that carry none are taken as exact, and as new."""
        none = np.zeros(len(self.ids))
        return getattr(self, '_tracks', None) or Tracks(none, *self[1:5], none)

    @property
    def likely(self) -> 'Discs':
        """The discs, with each tracked target where it is if it has kept its velocity."""
        tracks, tracked = self.tracks, self.states == TrackStatus.TRACKED.value
        positions = tracks.positions + tracks.ages * tracks.velocities
        estimates = positions, tracks.velocities, tracks.radii
        pairs = zip(estimates, self[1:4], strict=True)
        positions, velocities, radii = (np.where(tracked, *pair) for pair in pairs)
        return Discs(self.ids, positions, velocities, radii, self.states, self.ages)

    def from_above(self, height: float) -> 'Discs':
        """Take each disc for a sphere, and return its section at `height`, m, where it has one."""
        tracks = self.tracks
        radii, cut = on_the_plane(tracks.radii, height), tracks.radii > height
        discs = self._replace(radii=self.radii - tracks.radii + radii)
        return discs.with_tracks(tracks._replace(radii=radii)).only(cut)

    def only(self, these: np.ndarray) -> 'Discs':
        """Return those of an (n,) mask, with their tracks."""
        tracks = Tracks(*(each[these] for each in self.tracks))
        return Discs(*(each[these] for each in self)).with_tracks(tracks)

    def with_tracks(self, tracks: Tracks) -> 'Discs':
        """Return the same six fields, carrying `tracks`."""
        discs = _AnnotatedDiscs(*self)
        discs._tracks = tracks
        return discs


class _AnnotatedDiscs(Discs):
    """Holds the tracks outside the tuple, which must still unpack into six."""

    _tracks: Tracks


NO_DISCS = Discs(*(np.zeros(0, kind) for kind in (int, complex, complex, float, int, float)))
