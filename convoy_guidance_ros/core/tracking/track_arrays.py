"""The track list as arrays: for display, for the fit and for guidance."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.discs import NO_DISCS, Discs, Tracks
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.targets import Targets
from convoy_guidance_ros.core.tracking.reachable_set import BoundingDisc
from convoy_guidance_ros.core.tracking.track_list import TrackList


def _columns(discs: Iterable[BoundingDisc]) -> np.ndarray:
    return np.fromiter(chain.from_iterable(discs), complex).reshape(-1, 3).T.copy()


def estimates(track_list: TrackList, now: float, ability: Ability | None = None) -> Targets:
    """Return where the encircled targets most likely are, with all else that a fit may use."""
    order = sorted(track_list.convoy, key=track_list.topics.__getitem__)
    tracks = [track for index in order if (track := track_list.trackers[index].track)]
    targets = Targets(
        np.array([track_list.topics[index] for index in order]),
        np.array([track.at(now) for track in tracks], complex),
        np.array([track.best.velocity for track in tracks], complex),
    )
    centres, _, radii = _columns(track_list.convoy[index] for index in order)
    margins = radii.real + np.abs(centres - targets.positions)
    return targets.with_margins(margins, ability, _to_hold(track_list, ability))


def _to_hold(track_list: TrackList, ability: Ability | None) -> Targets:
    discs = track_list.convoy
    if kept := dict(track_list.coasting.discs(discs)):
        discs = dict(sorted((discs | kept).items()))
    centres, velocities, margins = _columns(discs.values())
    sets = (track_list.trackers[index].reachable for index in discs)
    ages = np.array([each.unseen if each else 0.0 for each in sets])
    held = Targets(np.array(list(discs)), centres, velocities)
    return held.with_margins(margins.real, ability, ages=ages)


def discs(track_list: TrackList, now: float, settings: EncirclementSettings) -> Discs:
    """Return the discs to keep out of."""
    if not track_list.discs:
        return NO_DISCS
    order = sorted(track_list.discs, key=track_list.topics.__getitem__)
    every = track_list.discs | track_list.outage_discs
    centres, velocities, margins = _columns(every[index] for index in order)
    states = np.array([track_list.statuses[index] for index in order], int)
    return Discs(
        np.array([track_list.topics[index] for index in order]),
        centres,
        velocities,
        margins.real + settings.standoff,
        states,
        np.array([track_list.trackers[index].position_age(now) for index in order]),
    ).with_tracks(_tracks(track_list, order, states, now, settings.standoff))


def _tracks(
    track_list: TrackList, order: list[int], states: np.ndarray, now: float, standoff: float
) -> Tracks:
    tracks = [track for index in order if (track := track_list.trackers[index].track)]
    positions, _, errors = _columns(track_list.measured[index] for index in order)
    return Tracks(
        np.array([abs(track.best.lag) for track in tracks]),
        positions,
        np.array([track.best.velocity for track in tracks], complex),
        errors.real + standoff,
        states,
        np.maximum(now - np.array([track.time for track in tracks]), 0.0),
    )
