"""The roster as arrays: for display, for the fit and for guidance."""

import numpy as np

from convoy_guidance_ros.core.belief.roster import Roster
from convoy_guidance_ros.core.discs import NO_DISCS, Discs
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.supervision.ability import Ability
from convoy_guidance_ros.core.targets import Targets


def estimates(roster: Roster, now: float) -> Targets:
    """Return where the encircled targets most likely are."""
    tracks = [track for index in roster.convoy if (track := roster.trackers[index].track)]
    return Targets(
        np.array(list(roster.convoy)),
        np.array([track.at(now) for track in tracks], complex),
        np.array([track.best.velocity for track in tracks], complex),
    )


def room(roster: Roster, ability: Ability | None) -> Targets:
    """Return the discs that the orbit must hold: the convoy's, and the places of the lost."""
    spots = roster.convoy
    if kept := dict(roster.places.spots(spots)):
        spots = dict(sorted((spots | kept).items()))
    centres, velocities, margins = zip(*spots.values(), strict=True)
    targets = Targets(
        np.array(list(spots)), np.array(centres, complex), np.array(velocities, complex)
    )
    return targets.with_margins(np.array(margins), ability)


def discs(roster: Roster, now: float, settings: EncirclementSettings) -> Discs:
    """Return the discs to keep out of."""
    if not roster.spots:
        return NO_DISCS
    centres, velocities, margins = zip(*roster.spots.values(), strict=True)
    return Discs(
        np.array(list(roster.spots)),
        np.array(centres, complex),
        np.array(velocities, complex),
        np.array(margins) + settings.standoff,
        np.fromiter(roster.beliefs.values(), int),
        np.array([now - roster.trackers[index].heard for index in roster.spots]),
    )
