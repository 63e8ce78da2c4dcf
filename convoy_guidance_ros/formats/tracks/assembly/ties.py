"""What becomes of samples that share a time."""

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Ties, log

RARE = 0.1  # Share of samples. Two vehicles under one name would tie at half of theirs.
FASTEST_LOGGER = 100  # Samples in one rounded second.


def untied(recording: RawTrack, times: np.ndarray, trusted: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return the rows to keep of a recording in time order, and their strictly rising times."""
    table = recording.table
    tied = np.diff(times) == 0
    moved = np.diff(table[:, 2:], axis=0).any(axis=1)
    clashes = np.flatnonzero(tied & moved)
    if not clashes.size or recording.ties is Ties.RECEIVED:
        if clashes.size:
            where = recording.where(clashes[0])
            log.warning('%s: kept the last of the messages received at one time', where)
        rows = np.flatnonzero(np.append(~tied, True))
        return rows, times[rows]

    rows = np.flatnonzero(np.append(moved | ~tied, True))
    distinct, first, counts = np.unique(times[rows], return_index=True, return_counts=True)
    rounded = recording.ties is Ties.ROUNDED or (
        clashes.size <= RARE * len(rows) and not (table[:, 1] % 1).any()
    )
    if len(distinct) < 2 or not (trusted or (rounded and counts.max() <= FASTEST_LOGGER)):
        raise InputError(
            f'{recording.where(clashes[0] + 1)}: same time as {recording.item} '
            f'{table[clashes[0], 0]:.0f} but another position; if these are two vehicles in a '
            'table, name their column with track_columns=[vehicle=TITLE], and if the times are '
            'rounded, set track_allow_jumps=true'
        )
    log.warning('%s: spread out the positions that share a time', recording.where(clashes[0] + 1))
    # Each group shares the time up to the next, unless a dropout follows it.
    intervals = np.diff(distinct)
    usual = np.median(intervals)
    available = np.append(np.where(intervals <= 2 * usual, intervals, usual), usual)
    step = available / counts
    step[-1] = usual / max(counts[-1], counts[-2])  # The last second may be cut short.
    place = np.arange(len(rows)) - np.repeat(first, counts)
    return rows, times[rows] + place * np.repeat(step, counts)
