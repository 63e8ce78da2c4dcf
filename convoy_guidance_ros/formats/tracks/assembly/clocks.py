"""Bring recordings onto one clock, without the samples that would stretch a run to years."""

import math
from datetime import datetime, timedelta

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.gps_time import GPS_EPOCH
from convoy_guidance_ros.formats.tracks.recording import DAY, FEW_STRAYS, Clock, RawTrack, log
from convoy_guidance_ros.parameters.tracks import TrackSettings

# s without a sample, beyond which two parts are not one recording.
MAX_APART = DAY  # Between one vehicle and the next.
MAX_PAUSE = 7 * DAY  # Within a vehicle.
STRAY = DAY / 4  # s from the rest. A receiver that slips a day comes out at just under one.
# Unix times at which clocks stand until they are set: up to 1970, GPS week 0, and 2000-01-01.
UNSET = ((-math.inf, 365 * DAY), (GPS_EPOCH - 6 * DAY, GPS_EPOCH + 7 * DAY), (9.466e8, 9.468e8))


def on_one_clock(recordings: list[RawTrack], settings: TrackSettings) -> list[RawTrack]:
    """Return the samples to replay, each vehicle's in time order."""
    for recording in recordings:
        if recording.clock is Clock.LOCAL and settings.track_utc_offset is not None:
            recording.table[:, 1] -= 3600 * settings.track_utc_offset
            recording.clock = Clock.UTC
        _check_comparable(recordings[0], recording)
        recording.table[:] = recording.table[np.argsort(recording.table[:, 1], kind='stable')]
    newest = max(recording.table[-1, 1] for recording in recordings)
    recordings = [kept for each in recordings if (kept := _without_strays(each, newest))]
    _date_the_undated(recordings)
    if settings.track_span:
        return _within(recordings, *settings.track_span)
    _check_pauses(recordings)
    return recordings


def _check_comparable(first: RawTrack, second: RawTrack) -> None:
    clocks = {first.clock, second.clock}
    if len(clocks) > 1:
        advice = '' if Clock.ELAPSED in clocks else '; give the zone with track_utc_offset=HOURS'
        raise InputError(
            f'cannot mix {first.clock.value} ({first}) with {second.clock.value} ({second})'
            + advice
        )


def _without_strays(recording: RawTrack, newest: float) -> RawTrack:
    """Drop what is far in time from the rest, if it is a few samples or from an unset clock."""
    times = recording.table[:, 1]
    part = np.append(0, np.cumsum(np.diff(times) > STRAY))
    if len(times) > FEW_STRAYS:  # Or all of them may be strays, beside the other vehicles' times.
        newest = times[-1]
    stray = np.zeros(len(times), bool)
    if recording.clock is not Clock.ELAPSED and recording.dated:
        for earliest, latest in UNSET:
            stray |= (earliest <= times) & (times < latest) & (newest > latest + STRAY)
    sizes = np.bincount(part, weights=~stray)
    others = sizes.sum() - sizes.max()
    if others <= max(min(FEW_STRAYS, sizes.max() / 3), sizes.max() / 1000):
        stray |= part != sizes.argmax()
    if not stray.any():
        return recording
    first, more = int(stray.argmax()), stray.sum() - 1
    log.warning(
        '%s%s: skipped, as %s is far from the other times; was the clock not yet set?',
        recording.where(first),
        f' and {more} more' if more else '',
        _when(times[first], recording),
    )
    return recording.part(~stray)


def _date_the_undated(recordings: list[RawTrack]) -> None:
    """Move times of day to the day on which they are nearest to the other vehicles' times."""
    reference = next((each for each in recordings if each.dated), recordings[0])
    for recording in recordings:
        if not recording.dated:
            apart = reference.table[[0, -1], 1].mean() - recording.table[[0, -1], 1].mean()
            recording.table[:, 1] += DAY * round(apart / DAY)
            recording.dated = reference.dated


def _within(recordings: list[RawTrack], start: float, end: float) -> list[RawTrack]:
    earliest = min(recording.table[0, 1] for recording in recordings)
    parts = []
    for recording in recordings:
        elapsed = np.round(recording.table[:, 1] - earliest, 6)
        parts.append(recording.part((start <= elapsed) & (elapsed <= end)))
    if not any(parts):
        raise InputError(f"no sample is within 'track_span', {start:.12g} s to {end:.12g} s")
    if lost := [part.name for part in parts if not part]:
        log.warning("left out %s, with no sample within 'track_span'", lost)
    return [part for part in parts if part]


def _check_pauses(recordings: list[RawTrack]) -> None:
    edges = []  # The first and last time of each stretch of each vehicle, and the vehicle.
    for recording in recordings:
        times = recording.table[:, 1]
        stretches = np.split(times, np.flatnonzero(np.diff(times) > MAX_PAUSE) + 1)
        edges += [(stretch[0], stretch[-1], recording) for stretch in stretches]
    edges.sort(key=lambda edge: edge[0])
    earliest, reached, before = edges[0]
    pauses = []  # The time before each and its vehicle, and the same after it.
    for start, end, recording in edges:
        if start - reached > MAX_APART:
            pauses.append((reached, before, start, recording))
        if end > reached:
            reached, before = end, recording
    if pauses:
        until = pauses[1][0] if len(pauses) > 1 else reached
        end, before, start, after = pauses[0]
        raise InputError(
            f'nothing was recorded for {(start - end) / DAY:,.1f} days, from '
            f'{_when(end, before)} ({before}) to {_when(start, after)} ({after}); '
            f'choose a part with track_span=[0, {math.floor(end - earliest) + 1}] or '
            f'track_span=[{math.floor(start - earliest)}, {math.floor(until - earliest) + 1}]'
        )


def _when(time: float, recording: RawTrack) -> str:
    if recording.clock is Clock.ELAPSED or not -6e10 < time < 2e11:  # The years 69 to 8307.
        return f'{time:.12g} s'
    return (datetime(1970, 1, 1) + timedelta(seconds=time)).isoformat(' ', 'seconds')
