"""Chooses the samples of a timed path that are needed to play it."""

import numpy as np

LONGEST_INTERVAL = 1.9  # s: a track reader may take over 2 s for a dropout


def needed(times: np.ndarray, points: np.ndarray, tolerance: float) -> np.ndarray:
    """Return rows of the (n, k) `points`, between which steady motion stays within `tolerance`.

    This is Douglas and Peucker's splitting, with distances taken at equal times.
    """
    kept, last = [0], len(times) - 1
    while (start := kept[-1]) < last:
        reach = np.searchsorted(times, times[start] + LONGEST_INTERVAL, 'right') - 1
        ends = [max(int(reach), start + 1)]
        while ends:
            start, end = kept[-1], ends[-1]
            elapsed, moved = times[start:end] - times[start], points[start:end] - points[start]
            share = elapsed / ((times[end] - times[start]) or 1.0)
            errors = np.linalg.norm(moved - np.outer(share, points[end] - points[start]), axis=1)
            if errors.max() > tolerance:
                ends.append(start + int(errors.argmax()))
            else:
                kept.append(ends.pop())
    return np.array(kept)
