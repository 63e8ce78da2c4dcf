"""The track list as arrays: for display, for the fit and for guidance."""

import numpy as np

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.discs import NO_DISCS, Discs
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.targets import Targets
from convoy_guidance_ros.core.tracking.track_list import TrackList


def estimates(track_list: TrackList, now: float) -> Targets:
    """Return where the encircled targets most likely are."""
    tracks = [track for index in track_list.convoy if (track := track_list.trackers[index].track)]
    return Targets(
        np.array(list(track_list.convoy)),
        np.array([track.at(now) for track in tracks], complex),
        np.array([track.best.velocity for track in tracks], complex),
    )


def discs_to_hold(track_list: TrackList, ability: Ability | None) -> Targets:
    """Return the discs that the orbit must hold: the convoy's, and the places of the lost."""
    discs = track_list.convoy
    if kept := dict(track_list.coasting.discs(discs)):
        discs = dict(sorted((discs | kept).items()))
    centres, velocities, margins = zip(*discs.values(), strict=True)
    targets = Targets(
        np.array(list(discs)), np.array(centres, complex), np.array(velocities, complex)
    )
    return targets.with_margins(np.array(margins), ability)


def discs(track_list: TrackList, now: float, settings: EncirclementSettings) -> Discs:
    """Return the discs to keep out of."""
    if not track_list.discs:
        return NO_DISCS
    centres, velocities, margins = zip(*track_list.discs.values(), strict=True)
    return Discs(
        np.array(list(track_list.discs)),
        np.array(centres, complex),
        np.array(velocities, complex),
        np.array(margins) + settings.standoff,
        np.fromiter(track_list.statuses.values(), int),
        np.array([now - track_list.trackers[index].heard for index in track_list.discs]),
    )
