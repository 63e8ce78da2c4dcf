"""What else happened in a run, none of it the vehicle's fault."""

from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.review.judging import causes
from convoy_guidance_ros.review.judging.airspace import NOT_IN_COMMAND
from convoy_guidance_ros.review.judging.finding import MOST_LISTED, TOO_LITTLE, when
from convoy_guidance_ros.review.metrics import Metrics, answerable, started_inside
from convoy_guidance_ros.review.run import Run, stretches

BRIEF = 1.0  # s: a shorter dropout is not worth a note
MOST_REMARKS = 6


def notes(run: Run, metrics: Metrics) -> Iterator[str]:
    """Yield a sentence for each."""
    if run.convoy_ends is not None and metrics.duration_s > run.convoy_ends + BRIEF:
        yield (
            f'{TOO_LITTLE} after {run.convoy_ends:.0f} s, when the recording ends, so the last '
            f'{metrics.duration_s - run.convoy_ends:.0f} s are left out.'
        )
    if not run.target_names:
        yield 'No target was recorded, so laps and standoff are not judged.'
    if fastest := causes.speeding(run, answerable(run)):
        yield (
            f"The convoy reached {fastest:.3g} m/s, and 'max_target_speed' is "
            f'{run.max_target_speed:.4g} m/s.'
        )
    for number, agent in enumerate(run.team, 1):
        for words in _handovers(agent):
            yield f'Agent {number}: {words}' if run.teammates else words
    yield from _dropouts(run)
    if metrics.closest_joining_m is not None and metrics.closest_joining_m < run.standoff:
        yield (
            f'A target that had just appeared was passed at {metrics.closest_joining_m:.3g} m, '
            'before the orbit could take it in.'
        )
    remarks = [each for each in run.remarks if each[0] <= (run.convoy_ends or np.inf)]
    for time, words in remarks[:MOST_REMARKS]:
        yield f'At {time:.0f} s it warned: {words.rstrip(".")}.'
    if len(remarks) > MOST_REMARKS:
        yield f'It gave {len(remarks) - MOST_REMARKS} more warnings.'


def _handovers(run: Run) -> Iterator[str]:
    for status in NOT_IN_COMMAND:
        if (mask := (run.statuses == status) & ~np.isnan(run.positions)).any():
            yield f'Guidance was {status} {when(run, mask)}.'
    if (inside := started_inside(run)).any():
        yield (
            f'It was started inside the standoff, and was there {when(run, inside)}, '
            f'{np.nanmin(run.distances[inside]):.3g} m from a target at the least.'
        )


def _dropouts(run: Run) -> Iterator[str]:
    missing = np.isnan(run.targets) & (run.times <= (run.convoy_ends or np.inf))[:, None]
    for column in missing.T:
        for part in stretches(column):
            column[part] = run.times[part][-1] - run.times[part][0] >= BRIEF
    gappy = np.flatnonzero(missing.any(axis=0))
    for index in gappy[:MOST_LISTED]:
        yield f'{run.target_names[index]} was silent {when(run, missing[:, index])}.'
    if len(gappy) > MOST_LISTED:
        yield f'In all, {len(gappy)} targets were silent at times.'
