"""The figures that sum up a run. docs/evaluate.md defines each one."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.safety.failsafe import RETURNING, TASKED
from convoy_guidance_ros.review.judging import terrain
from convoy_guidance_ros.review.judging.airspace import NOT_IN_COMMAND, ROUTED, closest_to_edge
from convoy_guidance_ros.review.judging.laps import laps, revisit_times
from convoy_guidance_ros.review.judging.team import gaps, nearest_ranges, team_revisit_times
from convoy_guidance_ros.review.run import Run, stretches

MID_RUN = 1.0  # s: a target that appears sooner was there from the start
WORST_IS_LARGEST = (
    'capture_time_s',
    'rms_error_m',
    'max_error_m',
    'peak_turn_rate',
    'turn_rate_jitter',
    'over_ceiling_share',
)


class Metrics(NamedTuple):
    """A figure is None when the run has nothing to measure it on."""

    duration_s: float
    capture_time_s: float | None
    measured_from_s: float
    rms_error_m: float | None
    max_error_m: float | None
    closest_approach_m: float | None
    closest_joining_m: float | None
    mean_perimeter_m: float | None
    longest_wait_s: float | None
    peak_turn_rate: float | None
    turn_rate_jitter: float | None
    mean_range_m: float | None = None
    farthest_range_m: float | None = None
    laps: float | None = None
    closest_between_agents_m: float | None = None
    in_picture: dict[str, float] | None = None
    longest_unseen_s: float | None = None
    closest_to_zone_m: float | None = None
    least_clearance_m: float | None = None
    over_ceiling_share: float | None = None
    hidden_by_terrain: dict[str, float] | None = None
    unseen_s: dict[str, float] | None = None
    detail: dict[str, float] | None = None
    all_in_picture: float | None = None
    worst_detail: float | None = None
    cover: float | None = None
    aircraft: int | None = None
    sorties: list[dict[str, Any]] | None = None


def capture_time(run: Run) -> float | None:
    """Return when the agent had first been on the orbit for as long as a half turn takes."""
    dwell = math.pi / run.max_turn_rate
    for part in stretches(run.on_orbit):
        times = run.times[part]
        if times[-1] - times[0] >= dwell:
            return float(times[0]) + dwell
    return None


def measured_from(run: Run) -> float:
    """Return when errors start to count: the settle time, else capture, else half way."""
    end = min(float(run.times[-1]), run.convoy_ends or math.inf)
    choices = (run.settle_time, capture_time(run), end / 2)
    return next(time for time in choices if time is not None and time < end)


def answerable(run: Run) -> np.ndarray:
    """Return (T,): whether guidance had the vehicle, and there was still a convoy."""
    return ~np.isin(run.statuses, NOT_IN_COMMAND) & (run.times <= (run.convoy_ends or math.inf))


def judged(run: Run) -> np.ndarray:
    """Return (T,): the samples that count. Once sent away, none do until it is back on orbit."""
    counted = run.times >= measured_from(run)
    disabled = ~answerable(run) | np.isin(run.statuses, TASKED)
    for part in stretches(disabled | ~run.on_orbit):
        if disabled[part].any():
            counted[part.start + np.argmax(disabled[part]) : part.stop] = False
    return counted


def routed(run: Run) -> np.ndarray:
    """Return (T,): whether airspace has taken the agent off the orbit, and it is not yet back."""
    result = np.isin(run.statuses, ROUTED)
    for part in stretches(result | ~run.on_orbit):
        result[part] = np.maximum.accumulate(result[part])
    return result


def joining(run: Run) -> np.ndarray:
    """Return (T, n): whether a target has appeared in mid-run and the orbit has yet to take it in.

    Nothing could have kept the agent away from a target that nobody knew of.
    """
    result = np.zeros(run.targets.shape, bool)
    for target, track in enumerate(run.targets.T):
        for part in stretches(~np.isnan(track)):
            late = run.times[part.start] - run.times[0] > MID_RUN
            for index in range(part.start, part.stop if late else 0):
                shape = run.shape(index)
                if shape and shape.nearest(complex(track[index])).distance <= -run.standoff:
                    break
                result[index, target] = True
    return result


def started_inside(run: Run) -> np.ndarray:
    """Return (T,): whether guidance was given the agent inside the standoff, and it is not out."""
    result, given = np.zeros(len(run.times), bool), answerable(run)
    for part in stretches(given & (run.distances < run.standoff).any(axis=1)):
        if part.start == 0 or not given[part.start - 1]:
            result[part] = True
    return result & ~judged(run)


def approaches(run: Run) -> np.ndarray:
    """Return (T, n) m to each target, with NaN where the standoff could not be expected."""
    expected = answerable(run) & ~started_inside(run)
    return np.where(expected[:, None] & ~joining(run), run.distances, np.nan)


def members(run: Run) -> list[Run]:
    """Return the agents. A team is measured from when it has had a lap to space itself."""
    if not run.teammates:
        return [run]
    start = run.settle_time
    if start is None:
        first = [each for each in run.team if answerable(each)[0]] or run.team
        lap = _over(np.mean, run.perimeters) or 0
        start = max(map(measured_from, first)) + lap / run.speed
    return [each.settled_at(start) for each in run.team]


def nearest_approaches(run: Run) -> np.ndarray:
    """Return (T,) m: the least of any agent's `approaches`, or infinity."""
    each = [np.fmin.reduce(approaches(agent), axis=1, initial=np.inf) for agent in run.team]
    return np.min(each, axis=0)


def covered(run: Run) -> np.ndarray:
    """Return (T,): 1 while enough agents are within the orbit's own size of it, and otherwise 0.

    It is NaN before they first are, and once the convoy has ended.
    """
    reach = np.maximum(run.ellipses[:, 2:4].min(axis=1), run.turn_radius)
    there = [
        answerable(each) & (each.errors <= reach) & (each.statuses != RETURNING)
        for each in run.team
    ]
    enough = np.sum(there, axis=0) >= run.to_keep
    counted = (np.maximum.accumulate(enough) | ~enough.any()) & (
        run.times <= (run.convoy_ends or math.inf)
    )
    return np.where(counted, enough, np.nan)


def measure(run: Run) -> Metrics:
    """Sum up a run."""
    metrics = _together(run) if run.teammates else _alone(run)
    metrics = metrics._replace(hidden_by_terrain=terrain.hidden(run.team))
    if flown := [(n, each) for n, agent in enumerate(run.team, 1) for each in agent.sorties]:
        metrics = metrics._replace(
            cover=_over(np.mean, covered(run)),
            aircraft=len(dict(flown)),
            sorties=[{'agent': number, **each._asdict()} for number, each in flown],
        )
    return metrics if run.in_picture is None else _with_coverage(metrics, run, run.in_picture)


def watched(run: Run) -> np.ndarray:
    """Return (T, n): the samples at which each target should have been in a picture."""
    return np.any(list(map(judged, members(run))), axis=0)[:, None] & ~np.isnan(run.targets)


def _with_coverage(metrics: Metrics, run: Run, in_picture: np.ndarray) -> Metrics:
    """Add what the camera saw of each target, over the samples that count and that have it."""
    present, steps = watched(run), np.diff(run.times, prepend=0.0)
    shares, unseen, detail = {}, {}, {}
    for index in np.flatnonzero(present.any(axis=0)).tolist():
        name, there, seen = run.target_names[index], present[:, index], in_picture[:, index]
        shares[name] = float(seen[there].mean())
        unseen[name] = float(max([0, *(steps[part].sum() for part in stretches(there & ~seen))]))
        if run.detail is not None and (there & seen).any():
            detail[name] = float(np.median(run.detail[there & seen, index]))
    present[:, list(run.excluded)] = False
    if not (rows := present.any(axis=1)).any():
        return metrics
    details = np.where(present, np.nan if run.detail is None else run.detail, np.inf)
    return metrics._replace(
        in_picture=shares,
        longest_unseen_s=max(unseen.values()),
        unseen_s=unseen,
        detail=detail,
        all_in_picture=float((in_picture | ~present)[rows].all(axis=1).mean()),
        worst_detail=_over(np.median, details[rows].min(axis=1)),
    )


def _together(run: Run) -> Metrics:
    team = members(run)
    each, steered = list(map(_alone, team)), list(map(answerable, team))
    since = run.times >= each[0].measured_from_s
    present = [mask & since for mask in steered]

    def of_all(reduce: Callable[[np.ndarray], float], name: str) -> Any:
        return _over(reduce, np.array([getattr(metrics, name) for metrics in each], float))

    ranges = nearest_ranges(team, present)
    return each[0]._replace(
        **{name: of_all(np.max, name) for name in WORST_IS_LARGEST},
        closest_approach_m=of_all(np.min, 'closest_approach_m'),
        closest_joining_m=of_all(np.min, 'closest_joining_m'),
        closest_to_zone_m=of_all(np.min, 'closest_to_zone_m'),
        least_clearance_m=of_all(np.min, 'least_clearance_m'),
        longest_wait_s=_over(np.max, team_revisit_times(team, present)),
        mean_range_m=_over(np.mean, ranges),
        farthest_range_m=_over(np.max, ranges),
        laps=of_all(np.sum, 'laps'),
        closest_between_agents_m=_over(np.min, np.array(list(gaps(team, steered).values()))),
    )


def _alone(run: Run) -> Metrics:
    counted = judged(run)
    errors, turn_rates = run.errors[counted & ~routed(run)], run.commands[:, 1]
    ranges = np.delete(run.ranges[counted], list(run.excluded), axis=1)
    return Metrics(
        duration_s=float(run.times[-1]),
        capture_time_s=capture_time(run),
        measured_from_s=measured_from(run),
        rms_error_m=_over(_rms, errors),
        max_error_m=_over(np.max, np.abs(errors)),
        closest_approach_m=_over(np.min, approaches(run)),
        closest_joining_m=_over(np.min, run.distances[joining(run) & answerable(run)[:, None]]),
        mean_perimeter_m=_over(np.mean, run.perimeters),
        longest_wait_s=_over(np.max, revisit_times(run, counted)),
        peak_turn_rate=_over(np.max, np.abs(turn_rates)),
        turn_rate_jitter=_over(_rms, np.diff(turn_rates[counted])),
        mean_range_m=_over(np.mean, ranges),
        farthest_range_m=_over(np.max, ranges),
        laps=_over(np.min, laps(run, counted)),
        closest_to_zone_m=closest_to_edge(run),
        least_clearance_m=terrain.least_clearance(run),
        over_ceiling_share=terrain.over_ceiling(run),
    )


def _rms(values: np.ndarray) -> float:
    return math.sqrt(np.mean(values**2))


def _over(reduce: Callable[[np.ndarray], float], values: np.ndarray) -> float | None:
    """Reduce the values that are not NaN, if there are any."""
    known = values[~np.isnan(values)]
    return float(reduce(known)) if len(known) else None
