"""Put the recordings of several vehicles on one clock and one map."""

import re
from itertools import pairwise

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly.clocks import on_one_clock
from convoy_guidance_ros.formats.tracks.assembly.jumps import keeps_jumping
from convoy_guidance_ros.formats.tracks.assembly.motion import TOP_SPEED, apart
from convoy_guidance_ros.formats.tracks.assembly.ties import untied
from convoy_guidance_ros.formats.tracks.projection import project
from convoy_guidance_ros.formats.tracks.recording import Clock, RawTrack, Ties, log
from convoy_guidance_ros.formats.tracks.source import Source, describe_tracks
from convoy_guidance_ros.formats.tracks.track import Track
from convoy_guidance_ros.parameters.tracks import TrackSettings

TIME_DECIMALS = 6  # A float holds a Unix time to a microsecond, and little better.
LONG_DROPOUT = 3600.0  # s
MANY_DROPOUTS = 3  # This many may be pauses that the logger makes on purpose.


def align(recordings: list[RawTrack], settings: TrackSettings) -> tuple[list[Track], Source]:
    """Return tracks in natural order. The earliest sample is time 0 and the geographic datum."""
    recordings = sorted(recordings, key=lambda recording: _natural_key(recording.name))
    for first, second in pairwise(recordings):
        _check_compatible(first, second)
    _check_frames(recordings)
    recordings = on_one_clock(recordings, settings)

    earliest = min(recordings, key=lambda recording: recording.table[0, 1])
    _, start, *datum = earliest.table[0].tolist()
    tracks = [_to_track(recording, start, np.array(datum), settings) for recording in recordings]
    _warn_if_apart(tracks)
    if settings.track_max_gap is None:
        _warn_of_dropouts(tracks)
    return tracks, Source(
        describe_tracks(tracks, [recording.fields for recording in recordings]),
        origin=(datum[0], datum[1]) if earliest.geographic else None,
        epoch=start if earliest.clock is Clock.UTC and earliest.dated else None,
    )


def _natural_key(name: str) -> tuple[list[str | int], str]:
    """Sort car2 before car10. Splitting leaves the numbers at the odd places."""
    parts = re.split(r'(\d{1,18})', name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def _check_compatible(first: RawTrack, second: RawTrack) -> None:
    if first.name == second.name:
        raise InputError(f'vehicle {first} is also in {second.path}; rename one or join the files')
    if first.geographic != second.geographic:
        degrees, metres = (first, second) if first.geographic else (second, first)
        raise InputError(f'cannot mix latitude/longitude ({degrees}) with x/y ({metres})')


def _check_frames(recordings: list[RawTrack]) -> None:
    frames = {each.frame: each for each in recordings if each.frame is not None}
    if len(frames) > 1:
        listing = ', '.join(f'{frame!r} ({recording})' for frame, recording in frames.items())
        raise InputError(
            f'Odometry is in differing frames: {listing}; choose topics as in BAG:/TOPIC:/TOPIC'
        )


def _to_track(
    recording: RawTrack, start: float, datum: np.ndarray, settings: TrackSettings
) -> Track:
    times = np.round(recording.table[:, 1] - start, TIME_DECIMALS)
    positions = recording.table[:, 2:]
    if recording.geographic:
        positions = project(positions, datum, recording.where)
    rows, times = untied(recording, times, settings.track_allow_jumps)
    positions = positions[rows]
    if not settings.track_allow_jumps and keeps_jumping(times, positions):
        in_table = recording.ties is Ties.DOUBTFUL
        advice = 'name their column with track_columns=[vehicle=TITLE]' if in_table else ''
        raise InputError(
            f'{recording} keeps jumping between places, so it is several vehicles; '
            f'{advice or "record them apart"}, or set track_allow_jumps=true if it is one'
        )
    steps = apart(positions, 1)
    if (leaps := np.flatnonzero(steps > TOP_SPEED * np.maximum(1, np.diff(times)))).size:
        log.warning(
            '%s: leaps %.0f m in %g s; is it a false fix, or another vehicle?%s',
            recording.where(rows[leaps[0] + 1]),
            steps[leaps[0]],
            np.diff(times)[leaps[0]],
            f' So do {len(leaps) - 1:,} more' if len(leaps) > 1 else '',
        )
    return Track(recording.name, times, positions, settings.track_max_gap)


def _warn_if_apart(tracks: list[Track]) -> None:
    """Vehicles that were never recorded together usually had differently set clocks."""
    first_to_end = min(tracks, key=lambda track: track.times[-1])
    last_to_start = max(tracks, key=lambda track: track.times[0])
    if (gap := last_to_start.times[0] - first_to_end.times[-1]) > 0:
        log.warning(
            '%r starts %g s after %r ends; do their clocks agree?',
            last_to_start.name,
            gap,
            first_to_end.name,
        )


def _warn_of_dropouts(tracks: list[Track]) -> None:
    for track in tracks:
        intervals = np.diff(track.times)
        gaps = intervals[intervals > track.longest_interval]
        if gaps.max(initial=0) > LONG_DROPOUT:
            log.warning(
                '%r is silent for %.1f h from %.0f s on; track_span chooses a part',
                track.name,
                gaps.max() / 3600,
                track.times[intervals.argmax()],
            )
        elif gaps.size >= MANY_DROPOUTS and gaps.sum() > 0.05 * intervals.sum():
            log.warning(
                '%r is silent for %.0f%% of its time, in %d dropouts of up to %g s; '
                'if its logger only paused, set track_max_gap to bridge them',
                track.name,
                100 * gaps.sum() / intervals.sum(),
                gaps.size,
                gaps.max(),
            )
