"""Put the recordings of several vehicles on one clock and one map."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.sim.tracks.projection import project
from convoy_guidance_ros.sim.tracks.recording import Clock, Recording, log
from convoy_guidance_ros.sim.tracks.source import Source, describe_tracks
from convoy_guidance_ros.sim.tracks.track import Track

TIME_DECIMALS = 6  # A float holds a Unix time to a microsecond, and little better.


def align(recordings: list[Recording]) -> tuple[list[Track], Source]:
    """Return tracks in natural order. The earliest sample is time 0 and the geographic datum."""
    recordings = sorted(recordings, key=lambda recording: _natural_key(recording.name))
    for first, second in pairwise(recordings):
        _check_compatible(first, second)
    _check_frames(recordings)

    earliest = min(map(_first_sample, recordings), key=lambda sample: sample.time)
    tracks = [_to_track(recording, earliest) for recording in recordings]
    _warn_if_apart(tracks)
    first = recordings[0]
    return tracks, Source(
        describe_tracks(tracks, [recording.path.name for recording in recordings]),
        origin=tuple(earliest.position.tolist()) if first.geographic else None,
        epoch=float(earliest.time) if first.clock is Clock.UTC else None,
    )


class _Sample(NamedTuple):
    time: float
    position: np.ndarray


def _natural_key(name: str) -> tuple[list[str | int], str]:
    """Sort car2 before car10. Splitting leaves the numbers at the odd places."""
    parts = re.split(r'(\d{1,18})', name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def _check_compatible(first: Recording, second: Recording) -> None:
    if first.name == second.name:
        raise InputError(f'vehicle {first} is also in {second.path}; rename one or join the files')
    if first.geographic != second.geographic:
        degrees, metres = (first, second) if first.geographic else (second, first)
        raise InputError(f'cannot mix latitude/longitude ({degrees}) with x/y ({metres})')
    if first.clock is not second.clock:
        raise InputError(
            f'cannot mix {first.clock.value} ({first}) with {second.clock.value} ({second})'
        )


def _check_frames(recordings: list[Recording]) -> None:
    frames = {each.frame: each for each in recordings if each.frame is not None}
    if len(frames) > 1:
        listing = ', '.join(f'{frame!r} ({recording})' for frame, recording in frames.items())
        raise InputError(
            f'Odometry is in differing frames: {listing}; choose topics as in BAG:/TOPIC:/TOPIC'
        )


def _first_sample(recording: Recording) -> _Sample:
    _, times, positions = recording.columns()
    return _Sample(times.min(), positions[times.argmin()])


def _to_track(recording: Recording, earliest: _Sample) -> Track:
    numbers, times, positions = recording.columns()
    order = np.argsort(times, kind='stable')
    numbers, positions = numbers[order], positions[order]
    times = np.round(times[order] - earliest.time, TIME_DECIMALS)

    def where(row: int) -> str:
        return f'{recording}, {recording.item} {numbers[row]}'

    repeated = np.diff(times) == 0
    clashes = np.flatnonzero(repeated & np.diff(positions, axis=0).any(axis=1))
    if clashes.size and not recording.times_may_tie:
        raise InputError(
            f'{where(clashes[0] + 1)}: same time as {recording.item} {numbers[clashes[0]]} but '
            'another position; are the times rounded, or are these two vehicles?'
        )
    if clashes.size:
        log.warning('%s: kept the last of the messages received at one time', where(clashes[0]))
    if recording.geographic:
        positions = project(positions, earliest.position, where)
    last_of_its_time = np.append(~repeated, True)
    return Track(recording.name, times[last_of_its_time], positions[last_of_its_time])


def _warn_if_apart(tracks: list[Track]) -> None:
    """Vehicles that were never recorded together usually had differently set clocks."""
    first_to_end = min(tracks, key=lambda track: track.times[-1])
    last_to_start = max(tracks, key=lambda track: track.times[0])
    if (wait := last_to_start.times[0] - first_to_end.times[-1]) > 0:
        log.warning(
            '%r starts %g s after %r ends; do their clocks agree?',
            last_to_start.name,
            wait,
            first_to_end.name,
        )
