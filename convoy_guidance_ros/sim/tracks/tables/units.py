"""Bring a table's numbers to seconds and to metres or degrees, and doubt a unit left unsaid."""

import math

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.sim.tracks.assembly.motion import (
    METRES_A_DEGREE,
    cruising_speed,
    in_order,
)
from convoy_guidance_ros.sim.tracks.projection import check_places
from convoy_guidance_ros.sim.tracks.recording import DAY, Clock, Recording, log
from convoy_guidance_ros.sim.tracks.tables.layout import Layout

METRES = {'m': 1.0, 'mm': 1e-3, 'cm': 1e-2, 'km': 1e3, 'ft': 0.3048}
PER_DEGREE = {'deg': 1.0, 'rad': math.pi / 180, 'e6': 1e6, 'e7': 1e7}
TOP_SPEED = 350.0  # m/s, of anything that is followed.
# s. Outside this, a median interval means that the times are days or microseconds, say.
PLAUSIBLE_INTERVALS = (1e-4, 3600.0)


def convert_positions(recordings: list[Recording], layout: Layout, where: str) -> None:
    """Turn the numbers into x and y in metres, or latitude and longitude in degrees."""
    judge = _angle_unit if layout.geographic else _length_unit
    unit = layout.position_unit or judge(recordings, layout, where)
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
        check_places(positions, recording.where, '; check track_columns and track_position_unit')


def pass_midnights(recording: Recording) -> None:
    """Count times of day on over midnight, each as near as can be to the row before it."""
    times = recording.table[:, 1]
    times[1:] -= DAY * np.cumsum(np.round(np.diff(times) / DAY))


def check_seconds(recordings: list[Recording]) -> None:
    """Refuse elapsed times with no unit that make more sense as something other than seconds."""
    speed = max(cruising_speed(*in_order(recording)[1:]) for recording in recordings)
    for recording in recordings:
        times = np.unique(recording.table[:, 1])
        if len(times) < 2:
            continue
        usual = np.median(np.diff(times))
        # Milliseconds taken for seconds make a logger slow, and slow its vehicle to a crawl.
        crawls = usual >= 4 and 0 < speed < (TOP_SPEED if usual >= 100 else 100) / 1e3
        if crawls or not PLAUSIBLE_INTERVALS[0] <= usual <= PLAUSIBLE_INTERVALS[1]:
            evidence = f'samples {usual:g} apart' + (f', at {speed:.2g} m/s,' if crawls else '')
            unit = 'day' if usual < 1 else 'ms' if usual < 1e4 else 'us'
        elif _skips_at_sixty(times):
            evidence, unit = 'steps from 59 to 100', 'hhmmss'
        else:
            continue
        raise InputError(
            f'{recording}: {evidence} suggest that times are not seconds; give their unit, as in '
            f'track_time_unit={unit}, or track_time_unit=s if they are'
        )


def _skips_at_sixty(times: np.ndarray) -> bool:
    """Whether every step into a new hundred is 40 longer than usual, as from 100059 to 100100."""
    intervals = np.diff(times)
    across = intervals[np.diff(times // 100) == 1]
    usual = np.median(intervals)
    return bool(
        across.size
        and usual < 30
        and 1e3 < times[-1] < 24e4
        and (times % 100 < 60).all()
        and abs(np.median(across) - 40 - usual) <= usual / 2
    )


def _angle_unit(recordings: list[Recording], layout: Layout, where: str) -> str:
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


def _length_unit(recordings: list[Recording], layout: Layout, where: str) -> str:
    """GIS tools write degrees under X and Y. Taken for metres, they all but stand still."""
    if any(np.abs(each.table[:, 2:]).max() > 180 for each in recordings):
        return 'm'
    parts = [each.part(np.flatnonzero(each.table[:, 2:].any(axis=1))) for each in recordings]
    motions = [in_order(part)[1:] for part in parts if part]  # Without the 0, 0 of no fix.
    if not motions:
        return 'm'
    everywhere = np.concatenate([points for _, points in motions])
    speed = max(cruising_speed(*motion) for motion in motions)
    extent = np.ptp(everywhere, axis=0).max()
    if speed * METRES_A_DEGREE > TOP_SPEED or not 1e-5 < extent < (25 if speed else 0.05):
        return 'm'

    x, y = (repr(layout.titles[column]) for column in layout.streams[0][2:4])
    is_elapsed = recordings[0].clock is Clock.ELAPSED
    drives = any(_drives(points * METRES_A_DEGREE) for _, points in motions)
    if drives and not is_elapsed and np.abs(everywhere[:, 1]).max() <= 90:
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
        f'{where}: {x} and {y} may be degrees, as in metres they move at {speed:.2g} m/s; set '
        'track_position_unit=deg if they are longitude and latitude, or track_position_unit=m'
        + ('; if the times are milliseconds, set track_time_unit=ms' if may_be_ms else '')
    )


def _drives(points: np.ndarray) -> bool:
    """Whether (n, 2) metres go somewhere, as the jitter of a parked robot does not."""
    steps = np.hypot(*np.diff(points, axis=0).T)
    return bool(steps.size and np.ptp(points, axis=0).max() > max(20, 10 * np.median(steps)))
