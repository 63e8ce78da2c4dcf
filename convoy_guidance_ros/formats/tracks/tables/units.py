"""Bring a table's numbers to metres or degrees, and check a unit that is not stated."""

import math
from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly import motion
from convoy_guidance_ros.formats.tracks.assembly.jumps import keeps_jumping
from convoy_guidance_ros.formats.tracks.fixes import without_unfixed
from convoy_guidance_ros.formats.tracks.projection import check_places
from convoy_guidance_ros.formats.tracks.recording import Clock, RawTrack, log
from convoy_guidance_ros.formats.tracks.tables.layout import Layout

METRES = {'m': 1.0, 'mm': 1e-3, 'cm': 1e-2, 'km': 1e3, 'ft': 0.3048}
PER_DEGREE = {'deg': 1.0, 'rad': math.pi / 180, 'e6': 1e6, 'e7': 1e7}
WIDEST = 25.0  # Degrees that a recording spans.
WIDEST_JITTER = 200.0  # m, of a parked receiver.

Split = Callable[[RawTrack], list[RawTrack]]  # Into vehicles.


def convert_positions(
    recordings: list[RawTrack], layout: Layout, split: Split, where: str
) -> list[RawTrack]:
    """Turn the numbers into x and y in metres, or latitude and longitude in degrees."""
    unit = layout.position_unit or (
        _angle_unit(recordings, layout, where)
        if layout.geographic
        else _length_unit(recordings, layout, split, where)
    )
    if layout.geographic and unit in METRES:
        raise InputError(f'{where}: latitudes are not in {unit}; check track_position_unit')
    for recording in recordings:
        positions = recording.table[:, 2:]
        if unit in METRES:
            positions *= METRES[unit]
            continue
        if unit == 'ddmm':
            positions[:] = np.trunc(positions / 100) + np.fmod(positions, 100) / 60
        else:
            positions /= PER_DEGREE[unit]
        if not layout.geographic:  # x is the longitude.
            positions[:] = positions[:, ::-1].copy()
        recording.geographic = True
    if unit in METRES:
        return recordings
    recordings = without_unfixed(recordings)
    if layout.streams[0].first == layout.streams[0].second and not layout.position_unit:
        _check_degrees([part for each in recordings for part in split(each)], layout, where)
    for each in recordings:
        check_places(
            each.table[:, 2:], each.where, '; check track_columns and track_position_unit'
        )
    return recordings


def _check_degrees(vehicles: list[RawTrack], layout: Layout, where: str) -> None:
    """One cell may hold x and y. Taken for degrees, metres outrun any vehicle."""
    motions = [motion.in_order(vehicle)[1:] for vehicle in vehicles]
    speed = min(motion.cruising_speed(times, _despiked(points)) for times, points in motions)
    if speed > motion.TOP_SPEED and not any(keeps_jumping(*each) for each in motions):
        title = layout.titles[layout.streams[0].first]
        raise InputError(
            f'{where}: as latitude and longitude, {title!r} moves at {speed:,.0f} m/s; if it is '
            f'metres, set track_columns=[x={title}, y={title}], or else track_position_unit=deg'
        )


def _angle_unit(recordings: list[RawTrack], layout: Layout, where: str) -> str:
    sizes = np.max([np.abs(each.table[:, 2:]).max(axis=0) for each in recordings], axis=0)
    usual = np.median(np.abs(recordings[0].table[:, 2:]), axis=0)
    if not any((each.table[:, 2:] % 1).any() for each in recordings) and sizes.max() > 18_000:
        if layout.dialect.whole_degrees_unit or (usual > (90e6, 180e6)).any():
            return 'e7'
        raise InputError(
            f'{where}: latitude {recordings[0].table[0, 2]:.0f} may count millionths or '
            'ten-millionths of a degree; set track_position_unit to e6 or e7'
        )
    has_letters = None not in layout.streams[0].hemispheres
    if has_letters and usual[0] > 100 and (usual % 100 < 60).all():  # As NMEA has them.
        return 'ddmm'
    if usual[0] > 0.1 and (sizes < (math.pi / 2, math.pi)).all():
        log.warning(
            '%s: read as degrees, this is at sea; is track_position_unit=rad meant?', where
        )
    return 'deg'


def _length_unit(recordings: list[RawTrack], layout: Layout, split: Split, where: str) -> str:
    """GIS tools write degrees under X and Y. Taken for metres, they all but stand still."""
    if any(np.abs(each.table[:, 2:]).max() > 180 for each in recordings):
        return 'm'
    parts = [part for part in map(_as_degrees, recordings) if part]
    if not parts:
        return 'm'
    everywhere = np.concatenate([part.table[:, 2:] for part in parts])
    if not 1e-5 < (extent := np.ptp(everywhere, axis=0).max()) < WIDEST:
        return 'm'
    motions = [motion.in_order(vehicle)[1:] for part in parts for vehicle in split(part)]
    motions = [each for each in motions if not keeps_jumping(*each)]
    parked = [points for _, points in motions if motion.only_jitters(points)]
    if any(np.ptp(points, axis=0).max() > WIDEST_JITTER for points in parked):
        return 'm'
    motions = [(times, _despiked(points)) for times, points in motions]
    speed = max((motion.cruising_speed(*each) for each in motions), default=0)
    if speed > motion.TOP_SPEED or (not speed and extent > 0.05):
        return 'm'

    x, y = (repr(layout.titles[column]) for column in layout.streams[0][2:4])
    is_elapsed = recordings[0].clock is Clock.ELAPSED
    drives = any(_drives(points) for _, points in motions)
    if drives and not is_elapsed and np.abs(everywhere[:, 0]).max() <= 90:
        log.warning(
            '%s: read %s as longitude and %s as latitude, as in metres nothing would move; '
            'if they are metres, set track_position_unit=m',
            where,
            x,
            y,
        )
        return 'deg'
    may_be_ms = is_elapsed and not layout.time_unit
    raise InputError(
        f'{where}: {x} and {y} may be degrees, as in metres they all but stand still; set '
        'track_position_unit=deg if they are longitude and latitude, or track_position_unit=m'
        + ('; if the times are milliseconds, set track_time_unit=ms' if may_be_ms else '')
    )


def _as_degrees(recording: RawTrack) -> RawTrack:
    """Return a copy with y as the latitude, without the 0, 0 of no fix."""
    part = recording.part(np.flatnonzero(recording.table[:, 2:].any(axis=1)))
    part.table[:, 2:] = part.table[:, :1:-1].copy()
    part.geographic = True
    return part


def _despiked(points: np.ndarray) -> np.ndarray:
    """Return (n, 2) points with each lone false fix moved beside a neighbour."""
    inner = np.median([points[:-2], points[1:-1], points[2:]], axis=0)
    return np.concatenate([points[:1], inner, points[-1:]]) if len(inner) else points


def _drives(points: np.ndarray) -> bool:
    """Whether (n, 2) metres go somewhere, as the jitter of a parked robot does not."""
    steps = motion.apart(points, 1)
    return bool(steps.size and np.ptp(points, axis=0).max() > max(20, 10 * np.median(steps)))
