"""How recorded samples move. Times are (n,) and in order, points are (n, 2) m."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from convoy_guidance_ros.formats.tracks.recording import RawTrack

METRES_A_DEGREE = 111_200.0
TOP_SPEED = 350.0  # m/s, of anything that is followed.


def rough_metres(positions: np.ndarray, geographic: bool) -> np.ndarray:
    """Return positions in which short distances are about right."""
    if not geographic:
        return positions
    north, east = np.radians(positions).T
    plane = np.column_stack([np.unwrap(east) * np.cos(np.median(north)), north])
    return np.degrees(plane) * METRES_A_DEGREE


def in_order(recording: RawTrack) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return a recording's rows in time order, with their times and rough metres."""
    rows = np.argsort(recording.table[:, 1], kind='stable')
    table = recording.table[rows]
    return rows, table[:, 1], rough_metres(table[:, 2:], recording.geographic)


def cruising_speed(times: np.ndarray, points: np.ndarray) -> float:
    """Return the speed that half the distance is covered at or below, which stops do not lower."""
    intervals = np.diff(times)
    steps = apart(points, 1)[intervals > 0]
    if not steps.any():
        return 0.0
    speeds = steps / intervals[intervals > 0]
    order = np.argsort(speeds)
    return float(speeds[order[np.searchsorted(np.cumsum(steps[order]), steps.sum() / 2)]])


def only_jitters(points: np.ndarray) -> bool:
    """Whether a path is only a few steps across, as that of a parked vehicle is."""
    steps = apart(points, 1)
    if not steps.any():
        return True
    return bool(np.ptp(points, axis=0).max() < min(6, len(steps) / 2) * np.median(steps))


def overlap(parts: Sequence[RawTrack]) -> bool:
    """Whether any two recordings overlap in time."""
    ordered = sorted((part.table[:, 1].min(), part.table[:, 1].max()) for part in parts)
    return any(start < end for (_, end), (start, _) in pairwise(ordered))


def are_legs(parts: Sequence[RawTrack]) -> bool:
    """Whether recordings follow one another, each starting within reach of the last one's end."""
    if overlap(parts):
        return False
    speed = max(cruising_speed(*in_order(part)[1:]) for part in parts)
    ends = [part.table[np.argsort(part.table[:, 1])[[0, -1]]] for part in parts]
    table = np.concatenate(sorted(ends, key=lambda pair: pair[0, 1]))
    between = apart(rough_metres(table[:, 2:], parts[0].geographic), 1)[1::2]
    return bool((between <= 2 * speed * np.diff(table[:, 1])[1::2]).all())


def apart(points: np.ndarray, lag: int) -> np.ndarray:
    """Return the (n - lag,) metres from each point to the one that is `lag` later."""
    return np.hypot(*(points[lag:] - points[:-lag]).T)
