"""Check a table's times whose unit is not stated, and unwrap those that restart from zero."""

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly import motion
from convoy_guidance_ros.formats.tracks.gps_time import WEEK
from convoy_guidance_ros.formats.tracks.recording import DAY, Clock, RawTrack, log

# s. Outside this, a median interval means that the times are days or microseconds, say.
PLAUSIBLE_INTERVALS = (1e-4, 3600.0)
LATEST_EPOCH = 1e11  # s, in the year 5138.
ROLLOVER_GAP = 60.0  # s, at most, between the last sample of one day or week and the next.


def pass_midnights(recording: RawTrack) -> None:
    """Unwrap times of day over midnight, each to the day nearest to the row before it."""
    times = recording.table[:, 1]
    times[1:] -= DAY * np.cumsum(np.round(np.diff(times) / DAY))


def pass_rollover(recordings: list[RawTrack], where: str) -> None:
    """Unwrap seconds of a day or a week, if they reach its end and start again."""
    times = np.unique(np.concatenate([recording.table[:, 1] for recording in recordings]))
    gaps = np.diff(times)
    for period, name in ((DAY, 'day'), (WEEK, 'week')):
        wraps = times[0] >= 0 and times[-1] < period <= times[-1] - times[0] + ROLLOVER_GAP
        if wraps and gaps.max() > period / 2:
            log.warning('%s: took the times for seconds of a %s, and ran on past it', where, name)
            for recording in recordings:
                recording.table[recording.table[:, 1] <= times[gaps.argmax()], 1] += period


def check_years(recordings: list[RawTrack], where: str) -> None:
    """Refuse times that the unit in their title puts thousands of years ahead."""
    if np.median(recordings[0].table[:, 1]) > LATEST_EPOCH:
        raise InputError(
            f'{where}: the times are too large for the unit in their title; '
            'give the right one with track_time_unit'
        )


def check_seconds(recordings: list[RawTrack]) -> None:
    """Refuse times with no unit that make more sense as something other than seconds."""
    motions = [motion.in_order(recording)[1:] for recording in recordings]
    speed = max(motion.cruising_speed(*each) for each in motions)
    parked = all(motion.only_jitters(points) for _, points in motions)
    for recording in recordings:
        times = np.unique(recording.table[:, 1])
        if len(times) > 1 and (unit := _likelier_unit(times, speed, parked, recording.clock)):
            evidence = f'samples {np.median(np.diff(times)):g} apart, at {speed:.2g} m/s,'
            raise InputError(
                f'{recording}: {"steps from 59 to 100" if unit == "hhmmss" else evidence} suggest '
                f'that times are not seconds; give their unit, as in track_time_unit={unit}, '
                'or track_time_unit=s if they are'
            )


def _likelier_unit(times: np.ndarray, speed: float, parked: bool, clock: Clock) -> str:
    usual = np.median(np.diff(times))
    shortest, longest = PLAUSIBLE_INTERVALS
    if clock is not Clock.ELAPSED:  # From 17 minutes after boot, microseconds look like a date.
        return 'us' if usual > longest and 0 < speed < motion.TOP_SPEED / 1e6 else ''
    if usual < shortest or (usual < longest / DAY and speed > 10 * motion.TOP_SPEED):
        return 'day'
    # Milliseconds taken for seconds make a logger slow, and slow its vehicle to a crawl.
    fastest = motion.TOP_SPEED if usual >= 100 else 100 if usual >= 4 and not parked else 0
    crawls = 0 < speed < fastest / 1e3
    if crawls or usual > longest:
        return 'ms' if usual < 1e4 else 'us'
    return 'hhmmss' if _skips_at_sixty(times) else ''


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
