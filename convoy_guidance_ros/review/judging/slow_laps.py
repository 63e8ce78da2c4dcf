"""What a crew sees when the convoy takes nearly all of the agent's speed."""

from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.review.judging import causes
from convoy_guidance_ros.review.judging.finding import Finding, Kind
from convoy_guidance_ros.review.metrics import Metrics, judged
from convoy_guidance_ros.review.run import Run, stretches

# Of the top speed. A lap takes 1 / (1 - share²) times as long as round a convoy that stands.
CREEPS, CIRCLES = 0.8, 2 / 3


def findings(run: Run, metrics: Metrics) -> Iterator[Finding]:
    """Yield a note if it stayed on one side for longer than a whole brisk lap would take."""
    if run.on_station or not run.target_names or not metrics.mean_perimeter_m:
        return
    top, velocity, wind = run.top_speed, causes.convoy_velocity(run), causes.wind(run)
    airspeed = np.abs(velocity - wind)
    fast = judged(run) & (airspeed > CREEPS * top) & (airspeed < top)
    left = np.nan_to_num((run.positions - run.centres) * (velocity - wind).conj()).imag > 0
    side = max(left, ~left, key=lambda each: (each & fast).sum())
    longest = max((np.ptp(run.times[part]) for part in stretches(side & fast)), default=0)
    lap = metrics.mean_perimeter_m / top / (1 - CIRCLES**2)
    if longest <= lap:
        return
    blown = abs(wind[fast].mean())
    windy, speed = blown > top / 10, float(np.median(np.abs(velocity[fast])))
    where = 'one side' if speed < blown else f'the {"left" if side is left else "right"}'
    slower = CIRCLES * top - blown * windy
    remedy = 'In this wind, only a faster vehicle would circle.'
    if slower > 0:
        remedy = (
            f'With the convoy at {slower:.3g} m/s ({3.6 * slower:.3g} km/h) or less, '
            f'it would circle in about {lap:.0f} s.'
        )
    yield Finding(
        Kind.NOTE,
        f'The crew will see it creep alongside, not circle: at {3.6 * speed:.3g} km/h the convoy'
        f'{" and the wind take" if windy else " takes"} {np.median(airspeed[fast]) / top:.0%} of '
        f'its top speed. It is then on {where} {side[fast].mean():.0%} of the time, for up to '
        f'{longest:.0f} s on end. {remedy}',
    )
