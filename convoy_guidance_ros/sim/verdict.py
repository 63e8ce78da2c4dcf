"""Says in plain words whether the vehicle orbited the convoy and, if not, when and why."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.failsafe import State
from convoy_guidance_ros.core.guidance import CANNOT_ORBIT
from convoy_guidance_ros.sim.metrics import Metrics, joining, judged
from convoy_guidance_ros.sim.run import Run, stretches

STANDOFF_KEPT = 0.95  # of the standoff
OFF_ORBIT = 0.25  # of the turn radius
BRIEF = 1.0  # s: a shorter silence is not worth a note
MOST_LISTED = 3  # stretches of time, or targets, in one finding

FAILURES = {
    CANNOT_ORBIT: "Convoy and wind together were faster than the vehicle's top speed",
    State.NO_ODOMETRY.value: 'Guidance had no usable odometry',
    State.NO_ELLIPSE.value: 'Guidance had no ellipse',
    State.OUTSIDE_FENCE.value: 'The vehicle was outside the geofence',
    State.ORBIT_FENCED.value: 'The orbit crossed the geofence, and was not followed,',
}


class Verdict(NamedTuple):
    """Any fault means that the vehicle cannot be relied on to orbit this convoy."""

    faults: list[str]
    notes: list[str]

    @property
    def can_orbit(self) -> bool:
        """Whether nothing went wrong."""
        return not self.faults

    @property
    def headline(self) -> str:
        """The answer, in one sentence."""
        return f'This vehicle {"can" if self.can_orbit else "cannot"} orbit this convoy.'


def judge(run: Run, metrics: Metrics) -> Verdict:
    """Judge a run, given its metrics."""
    return Verdict(list(_faults(run, metrics)), list(_notes(run, metrics)))


def _faults(run: Run, metrics: Metrics) -> Iterator[str]:
    counted = judged(run)
    # Waiting for the first inputs is no fault, unless they never come.
    started = np.maximum.accumulate(np.isin(run.statuses, [State.ORBITING.value, CANNOT_ORBIT]))
    for status, words in FAILURES.items():
        if (mask := (run.statuses == status) & (started | ~started.any())).any():
            yield f'{words} {_when(run, mask)}.'

    if metrics.capture_time_s is None:
        yield f'It never settled on the orbit in {metrics.duration_s:.0f} s{_why(run, counted)}.'
    elif (off := counted & (np.abs(run.errors) > OFF_ORBIT * run.turn_radius)).any():
        yield (
            f'It was up to {metrics.max_error_m:.3g} m off the orbit '
            f'{_when(run, off)}{_why(run, off)}.'
        )

    close = (run.ranges < STANDOFF_KEPT * run.standoff) & counted[:, None] & ~joining(run)
    if close.any():
        name = run.target_names[np.where(close, run.ranges, np.inf).min(axis=0).argmin()]
        yield (
            f'It was inside the {run.standoff:g} m standoff {_when(run, close.any(axis=1))}, '
            f'and came within {metrics.closest_approach_m:.3g} m of {name}.'
        )


def _notes(run: Run, metrics: Metrics) -> Iterator[str]:
    if (disabled := run.statuses == State.DISABLED.value).any():
        yield f'Guidance was disabled {_when(run, disabled)}.'
    silent = np.isnan(run.targets)
    for column in silent.T:
        for part in stretches(column):
            column[part] = run.times[part][-1] - run.times[part][0] >= BRIEF
    gappy = np.flatnonzero(silent.any(axis=0))
    for index in gappy[:MOST_LISTED]:
        yield f'{run.target_names[index]} was silent {_when(run, silent[:, index])}.'
    if len(gappy) > MOST_LISTED:
        yield f'In all, {len(gappy)} targets were silent at times.'
    if metrics.closest_joining_m is not None and metrics.closest_joining_m < run.standoff:
        yield (
            f'A target that had just appeared was passed at {metrics.closest_joining_m:.3g} m, '
            'before the orbit could take it in.'
        )


def _when(run: Run, mask: np.ndarray) -> str:
    """Put the true stretches into words."""
    spans = [(run.times[part][0], run.times[part][-1]) for part in stretches(mask)]
    words = [
        f'at {start:.0f} s' if end - start < 1 else f'from {start:.0f} to {end:.0f} s'
        for start, end in spans[:MOST_LISTED]
    ]
    more = len(spans) - MOST_LISTED
    return ', '.join(words) + (f' and {more} more' if more > 0 else '')


def _why(run: Run, mask: np.ndarray) -> str:
    """Name what was at its limit during the true samples, as the end of a sentence."""
    if not mask.any() or len(run.times) < 2:
        return ''
    causes = []
    speeds = np.abs(np.gradient(run.targets, run.times, axis=0))[mask]
    speeds = speeds[~np.isnan(speeds)]
    if len(speeds) and (fast := np.percentile(speeds, 95)) > run.speed / 2:
        causes.append(f'targets reached {fast:.3g} m/s against its own {run.speed:g} m/s')
    driven = run.commands[:, 0] * np.exp(1j * run.headings)
    drift = (np.gradient(run.positions, run.times) - driven)[mask & ~np.isnan(driven)]
    if len(drift) and (wind := abs(drift.mean())) > run.speed / 10:
        causes.append(f"the wind was {wind:.2g} m/s (see 'max_wind')")
    limited = np.mean(np.abs(run.commands[mask, 1]) >= 0.999 * run.max_turn_rate)
    if limited > 0.05:
        causes.append(f'its turn rate was at the limit {limited:.0%} of that time')
    return ': ' + (', and '.join(causes) or 'it had speed and turn rate in hand')
