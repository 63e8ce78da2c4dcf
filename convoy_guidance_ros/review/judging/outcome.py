"""What the agent did: did it keep up, go round, stay near and keep clear?"""

from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.core.guidance import CANNOT_ORBIT, DETOURING
from convoy_guidance_ros.core.safety.failsafe import State
from convoy_guidance_ros.core.vehicle.speed_schedule import SLOWEST
from convoy_guidance_ros.review.judging import causes
from convoy_guidance_ros.review.judging.causes import FASTEST_CONVOY
from convoy_guidance_ros.review.judging.finding import TOO_LITTLE, Finding, Kind, when
from convoy_guidance_ros.review.judging.laps import lap_spans
from convoy_guidance_ros.review.judging.team import Company, gaps
from convoy_guidance_ros.review.metrics import Metrics, answerable, approaches, judged, routed
from convoy_guidance_ros.review.run import Run

OFF_ORBIT = 0.25  # of the turn radius
AMPLE, STALLED = 1.25, 4  # times as long as a lap should take

STEERING = [State.ORBITING.value, CANNOT_ORBIT, DETOURING]
FAILSAFES = {
    State.NO_ODOMETRY: 'Guidance had no usable odometry',
    State.NO_ELLIPSE: 'Guidance had no ellipse',
    State.NO_AIRSPACE: 'Guidance did not know where the zones or the ground were',
    State.OUTSIDE_FENCE: 'The vehicle was outside the geofence, or in a zone,',
    State.ORBIT_FENCED: 'The geofence or a zone left no way round the convoy, so it waited',
}


def failsafes(run: Run) -> Iterator[Finding]:
    """Waiting for the first inputs is no fault, unless they never come."""
    started = np.maximum.accumulate(np.isin(run.statuses, STEERING))
    for state in State:
        counted = answerable(run) & (started | ~started.any() | (state is State.ORBIT_FENCED))
        if state is not State.ORBITING and (mask := counted & (run.statuses == state.value)).any():
            words = FAILSAFES.get(state, f"Guidance was in its failsafe '{state.value}'")
            yield Finding(Kind.FAILSAFE, f'{words} {when(run, mask)}.')


def outrun(run: Run) -> Iterator[Finding]:
    """Guidance says that it happened, and the positions say when."""
    said = (run.statuses == CANNOT_ORBIT) & answerable(run)
    if not said.any():
        return
    convoy = causes.convoy_airspeed(run)
    truly = (convoy >= run.top_speed * (1 - 1e-3)) & answerable(run)
    if truly.any():
        yield Finding(
            Kind.OUTRUN,
            "Convoy and wind together were faster than the vehicle's top speed "
            f'{when(run, truly)}: up to {convoy[truly].max():.3g} m/s '
            f'against {run.top_speed:.4g} m/s.',
        )
    else:
        yield Finding(
            Kind.NOTE,
            f"Guidance said '{CANNOT_ORBIT}' {when(run, said)}, though convoy and wind stayed "
            f'below its top speed of {run.top_speed:.4g} m/s.',
        )


def lap_time(run: Run, metrics: Metrics) -> float:
    """Return how long a lap should take, s."""
    convoy = min(float(np.median(causes.convoy_airspeed(run))), FASTEST_CONVOY * run.top_speed)
    flown = run.commands[judged(run) & (run.commands[:, 0] > 0), 0]
    chosen = np.clip(np.median(flown) if len(flown) else np.inf, SLOWEST * run.speed, run.speed)
    speed = max(float(chosen), convoy / FASTEST_CONVOY)
    half = (metrics.mean_perimeter_m or 0) / 2  # overtaking the convoy, and then meeting it
    return half / (speed - convoy) + half / (speed + convoy)


def laps(run: Run, metrics: Metrics, company: Company | None = None) -> Iterator[Finding]:
    """A lap is a fault once it has stalled, finished or not, so a longer run cannot undo one."""
    counted = judged(run) & (run.statuses != State.ORBIT_FENCED.value)  # A fault of its own.
    fair = lap_time(run, metrics)
    lapped, seen = np.zeros(len(run.target_names), bool), np.zeros(len(run.target_names))
    stalled = np.zeros(len(run.times), bool)
    for target, part, finished in lap_spans(run, counted):
        took = run.times[part][-1] - run.times[part][0]
        lapped[target] |= finished
        seen[target] = max(seen[target], took)
        stalled[part] |= took > STALLED * fair
    missed, overdue = (~lapped & (seen > times * fair) for times in (STALLED, AMPLE))
    if not fair or not run.target_names:
        return  # There was no ellipse, which is a finding of its own, or nothing to go round.
    if missed.any():
        name = run.target_names[int(np.argmax(seen * missed))]
        words = f'It made no full lap round {name} in {seen[missed].max():.0f} s'
        yield Finding(Kind.NO_LAPS, f'{words}{causes.why(run, counted, company)}.')
    elif stalled.any():
        words = f'A lap should take about {fair:.0f} s, but it made none {when(run, stalled)}'
        yield Finding(Kind.NO_LAPS, f'{words}{causes.why(run, stalled, company)}.')
    elif overdue.any():
        name = run.target_names[int(np.argmax(seen * overdue))]
        yield Finding(
            Kind.NO_LAPS,
            f'{TOO_LITTLE} its laps: it had made none round {name} after '
            f'{seen[overdue].max():.0f} s, and a slow one may take {STALLED * fair:.0f} s.',
        )
    elif not lapped.any():
        yield Finding(
            Kind.TOO_SHORT,
            f'{TOO_LITTLE}: a lap takes about {fair:.0f} s, and there were {seen.max():.0f} s of '
            f'convoy after the first {metrics.measured_from_s:.0f} s.',
        )
    elif unlapped := [i for i in np.flatnonzero(~lapped).tolist() if i not in run.excluded]:
        name = run.target_names[unlapped[0]]
        yield Finding(Kind.NOTE, f'There was too little time with {name} to go round it.')


def station(run: Run, metrics: Metrics) -> Iterator[Finding]:
    """An agent on a station makes no laps."""
    if metrics.mean_range_m is not None:
        yield Finding(Kind.NOTE, "It was to hold a 'station', so laps are not judged.")


def tracking(run: Run, metrics: Metrics, company: Company | None = None) -> Iterator[Finding]:
    """Wandering is a note. Beyond the orbit's half width and a team's allowance, it is a fault.

    An agent that must give way at every pass never holds the orbit, and has only a turn radius.
    """
    counted, errors = judged(run) & ~routed(run), np.abs(run.errors)
    offset = run.turn_radius if run.on_station else 0.0  # It may halt so far short.
    allowed = np.maximum(run.ellipses[:, 2:4].min(axis=1), run.turn_radius)
    if company:
        allowed = run.turn_radius if company.passing else allowed + company.allowance
    far = counted & (errors > offset + allowed)
    off = counted & (errors > offset + OFF_ORBIT * run.turn_radius)
    kind = Kind.STRAYED if far.any() else Kind.NOTE
    if metrics.capture_time_s is None and off.any():
        words = f'It never settled on the orbit, and was up to {metrics.max_error_m:.3g} m off it'
        yield Finding(kind, f'{words}{causes.why(run, counted, company)}.')
    elif off.any():
        mask = far if far.any() else off
        words = f'It was up to {metrics.max_error_m:.3g} m off the orbit {when(run, mask)}'
        yield Finding(kind, f'{words}{causes.why(run, mask, company)}.')


def standoff(run: Run) -> Iterator[Finding]:
    """It counts from the first second."""
    ranges = np.nan_to_num(approaches(run), nan=np.inf)
    if not ranges.size or (least := ranges.min()) >= run.standoff:
        return
    name = run.target_names[int(ranges.min(axis=0).argmin())]
    inside = ranges.min(axis=1) < run.standoff
    way_in = '' if judged(run)[inside].any() else ' on the way in'
    yield Finding(
        Kind.TOO_CLOSE,
        f'It was inside the {run.standoff:g} m standoff {when(run, inside)}{way_in}, '
        f'and came within {least:.4g} m of {name}.',
    )


def separation(team: list[Run], least: float, of: int | None = None) -> Iterator[Finding]:
    """It counts from the first second, and from an agent that guidance no longer has.

    With `of`, only the pairs that hold the agent of that index count.
    """
    pairs = {
        pair: np.nan_to_num(gap, nan=np.inf)
        for pair, gap in gaps(team, list(map(answerable, team))).items()
        if of is None or of in pair
    }
    first, second = nearest = min(pairs, key=lambda pair: pairs[pair].min())
    if pairs[nearest].min() < least:
        inside = np.min(list(pairs.values()), axis=0) < least
        passing = Company(team, first, least).passing
        yield Finding(
            Kind.NOT_SEPARATE,
            f'Agents were inside the {least:g} m separation {when(team[0], inside)}, and '
            f'{first + 1} and {second + 1} came within {pairs[nearest].min():.3g} m'
            + (f': {passing}.' if passing else '.'),
        )
