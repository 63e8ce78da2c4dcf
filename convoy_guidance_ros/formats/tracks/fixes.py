"""Tell fixes from the positions that receivers and autopilots write when they have none."""

import numpy as np

from convoy_guidance_ros.formats.tracks.recording import RawTrack, warn_skipped

LEAST_FIX = 2  # A 2D fix, as MAVLink, ArduPilot and PX4 all number them.
NO_PLACE = 0.01  # Degrees from 0, 0, about which an autopilot drifts until it has a position.
AIS_UNKNOWN = (91, 181)  # Latitude and longitude. Archives may keep only one of the two.
NEAR_ZERO = 1.0  # Degrees. A track that comes this close to 0, 0 may really pass it.


def is_place(latitude: float, longitude: float) -> bool:
    """Whether an autopilot's position is on Earth, and not the one that stands for none."""
    on_earth = abs(latitude) <= 90 and abs(longitude) <= 180
    return on_earth and max(abs(latitude), abs(longitude)) > NO_PLACE


def without_unfixed(recordings: list[RawTrack]) -> list[RawTrack]:
    """Skip AIS's "not available", and 0, 0 in a file whose other degrees are all far from it."""
    sizes = [np.abs(recording.table[:, 2:]).max(axis=1) for recording in recordings]
    others = np.concatenate([size[size > 0] for size in sizes])
    zero_is_false = others.size > 0 and others.min() > NEAR_ZERO
    kept = []
    for recording, size in zip(recordings, sizes, strict=True):
        unfixed = (recording.table[:, 2:] == AIS_UNKNOWN).any(axis=1)
        unfixed |= (size == 0) & zero_is_false
        warn_skipped(recording, recording.item, recording.table[unfixed, 0].tolist(), 'fix')
        kept.append(recording.part(~unfixed) if unfixed.any() else recording)
    return [recording for recording in kept if recording] or recordings
