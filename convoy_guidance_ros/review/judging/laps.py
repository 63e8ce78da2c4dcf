"""How often the agent went round each target."""

import math
from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.review.run import Run, stretches


def winding(sight: np.ndarray, counted: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Yield each stretch of (T,) lines of sight that counts, with their bearing in turns."""
    for part in stretches(counted & ~np.isnan(sight)):
        yield part, np.unwrap(np.angle(sight[part])) / math.tau


def sights(run: Run, inward: float) -> np.ndarray:
    """Return (n, T) lines to the agent, from a share of the way from each target to the centre."""
    shift = np.nan_to_num(run.centres[:, None] - run.targets)
    lines = (run.positions[:, None] - run.targets - inward * shift).T
    lines[list(run.excluded)] = np.nan
    return lines


def _true_sights(run: Run) -> np.ndarray:
    # With no standoff a target may be on the orbit, where either side of it is as good.
    return sights(run, 0.0 if run.standoff else 0.1)


def laps(run: Run, counted: np.ndarray) -> np.ndarray:
    """Return (n,) turns made round each target, or NaN for one that was never there."""
    totals = []
    for sight in _true_sights(run):
        turns = [abs(bearing[-1] - bearing[0]) for _, bearing in winding(sight, counted)]
        totals.append(sum(turns) if turns else math.nan)
    return np.array(totals)


def lap_spans(run: Run, counted: np.ndarray) -> Iterator[tuple[int, slice, bool]]:
    """Yield the target and the samples of each lap that was begun, and whether it was finished."""
    for target, sight in enumerate(_true_sights(run)):
        for part, bearing in winding(sight, counted):
            start = 0
            while (round_ := np.abs(bearing[start:] - bearing[start]) >= 1).any():
                end = start + int(round_.argmax())
                yield target, slice(part.start + start, part.start + end), True
                start = end
            yield target, slice(part.start + start, part.stop), False


def revisit_times(run: Run, counted: np.ndarray) -> np.ndarray:
    """Return the times that the agent took to come round to the same side of a target."""
    found = []
    for sight in sights(run, 0.1):
        for part, bearing in winding(sight, counted & ~np.isnan(run.centres)):
            times = run.times[part]
            turned = np.maximum.accumulate(bearing * np.sign(bearing[-1] - bearing[0]))
            again = np.searchsorted(turned, turned + 1)
            complete = again < len(times)
            found.append(times[again[complete]] - times[complete])
    return np.concatenate([[], *found])
