"""What convoy and wind did, worked out from the positions and not from what guidance believed."""

import numpy as np
from scipy.ndimage import median_filter

from convoy_guidance_ros.review.judging.team import Company
from convoy_guidance_ros.review.run import Run

SPAN = 3.0  # s over which a velocity is taken, so that neither noise nor a jump passes for speed
MOST_TARGETS = 20  # whose speeds are worked out: a sample says enough of a large convoy
FASTEST_CONVOY = 0.75  # of the top speed: up to this airspeed, the convoy leaves enough for laps


def _velocity(times: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return (T,) m/s of (T,) points, each from a chord a third of the span long."""
    before, after = (np.clip(times + side * SPAN / 6, times[0], times[-1]) for side in (-1, 1))
    moved = np.interp(after, times, points) - np.interp(before, times, points)
    return moved / np.maximum(after - before, 1e-9)


def _steadied(times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return the running median of (T,) complex values, NaN where they are."""
    known, result = ~np.isnan(values), values.copy()
    size = 2 * round(SPAN / 2 * (len(times) - 1) / max(times[-1] - times[0], SPAN)) + 1
    x, y = (
        median_filter(part[known], size, mode='nearest') for part in (values.real, values.imag)
    )
    result[known] = x + 1j * y
    return result


def target_velocities(run: Run) -> np.ndarray:
    """Return (T, k) m/s of all the targets, or of a sample of them."""
    tracks = run.targets.T[:: 1 + len(run.target_names) // MOST_TARGETS]
    velocities = [_steadied(run.times, _velocity(run.times, track)) for track in tracks]
    return np.array(velocities, complex).reshape(-1, len(run.times)).T


def fastest_target(run: Run, mask: np.ndarray) -> float:
    """Return the highest speed of a target during the true samples, m/s."""
    return float(np.fmax.reduce(np.abs(target_velocities(run)[mask]), None, initial=0))


def speeding(run: Run, mask: np.ndarray) -> float | None:
    """Return the same, if it is clearly above `max_target_speed`."""
    if run.max_target_speed is None:
        return None
    fastest = fastest_target(run, mask)
    return fastest if fastest > 1.1 * run.max_target_speed + 0.01 * run.speed else None


def wind(run: Run) -> np.ndarray:
    """Return (T,) m/s that the agent moved beyond what it was told, or 0 while told nothing."""
    driven = run.commands[:, 0] * np.exp(1j * run.headings)
    steps = np.diff(run.times, prepend=run.times[0]) * driven
    drifted = run.positions - np.cumsum(np.nan_to_num(steps))
    velocity = np.where(np.isnan(driven), np.nan, _velocity(run.times, drifted))
    return np.nan_to_num(_steadied(run.times, velocity))


def convoy_velocity(run: Run) -> np.ndarray:
    """Return (T,) m/s: the mean of the targets that are known."""
    velocities = target_velocities(run)
    return np.nansum(velocities, axis=1) / np.maximum((~np.isnan(velocities)).sum(axis=1), 1)


def convoy_airspeed(run: Run) -> np.ndarray:
    """Return (T,): the convoy's speed relative to the air, m/s."""
    return np.abs(convoy_velocity(run) - wind(run))


def why(run: Run, mask: np.ndarray, company: Company | None = None) -> str:
    """Name what was at its limit during the true samples, as the end of a sentence."""
    if not mask.any():
        return ''
    causes = [passing] if company and (passing := company.passing) else []
    fast, blown = fastest_target(run, mask), abs(wind(run)[mask].mean())
    if fast > blown and fast + blown > FASTEST_CONVOY * run.top_speed:
        causes.append(
            f'targets reached {fast:.3g} m/s against its top speed of {run.top_speed:.4g} m/s'
        )
    if blown > run.speed / 10:
        causes.append(f"the wind was {blown:.2g} m/s (see 'max_wind')")
    limited = np.mean(np.abs(run.commands[mask, 1]) >= 0.999 * run.max_turn_rate)
    if limited > 0.05:
        causes.append(f'its turn rate was at the limit {limited:.0%} of that time')
    in_hand = 'it had speed and turn rate in hand'
    if company:
        in_hand += ', as when it makes room for teammates'
    return ': ' + (', and '.join(causes) or in_hand)
