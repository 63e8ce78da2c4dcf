"""What the page draws at each moment of a run, and which moments are worth a look."""

import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.camera.footprint import LEVEL, Slope, footprint_of
from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.page import phrases
from convoy_guidance_ros.page.chart import ORBIT_POINTS, Aircraft, Car, Chart
from convoy_guidance_ros.page.document import as_json
from convoy_guidance_ros.parameters.team import agent_name
from convoy_guidance_ros.review.metrics import Metrics, nearest_approaches
from convoy_guidance_ros.review.replay.site import Site
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.review.verdict import Verdict

MOST_MOMENTS, MOST_BYTES = 4000, 5e6
STRAIGHT = 0.2  # the width of a convoy, against its length, that tells nothing of the ground
SHORTEST_STEP = 0.25  # s
WHEN = re.compile(r'\b(?:[Aa]t|from) (?:(\d+):)?(\d+) (?:(?:to \d+ )?s\b|\(km)')  # in a verdict


class Finding(NamedTuple):
    """A sentence, and the time that a click on it goes to. JSON has it as a list."""

    words: str
    time: float | None
    fault: bool = False


def findings(run: Run, metrics: Metrics, verdict: Verdict) -> Iterator[Finding]:
    """Yield the verdict's sentences, and then the closest approach."""
    for words in verdict.faults + verdict.notes:
        fault = words in verdict.faults and not verdict.too_little_to_judge
        found = WHEN.search(words)
        yield Finding(words, found and 60 * int(found[1] or 0) + int(found[2]), fault)
    if metrics.closest_approach_m is not None:
        time = float(run.times[nearest_approaches(run).argmin()])
        yield Finding(f'The closest approach was {figure(metrics.closest_approach_m)} m.', time)


def samples(run: Run, site: Site, wanted: list[float]) -> np.ndarray:
    """Return as many evenly spaced indices as a file has room for, and those `wanted`, in s."""
    start, end = run.times[[0, -1]]
    size = len(as_json(moment(run, site, len(run.times) // 2)))
    count = min(MOST_MOMENTS, MOST_BYTES / size, (end - start) / SHORTEST_STEP)
    times = np.append(np.linspace(start, end, int(count) + 2), wanted)
    return np.unique(run.times.searchsorted(times).clip(0, len(run.times) - 1))


def moment(run: Run, site: Site, index: int) -> dict[str, Any]:
    """Return the orbit, the targets and the agents at one sample."""
    shape = next(filter(None, (each.shape(index) for each in run.team)), None)
    chart, places = (
        site.chart,
        zip(site.names or run.target_names, run.targets[index], strict=True),
    )
    return {
        'orbit': chart.line(shape.outline(ORBIT_POINTS)[:-1] if shape else []),
        'cars': [Car(name, chart.line(at)) for name, at in places],
        'aircraft': [_aircraft(each, n, chart, index) for n, each in enumerate(run.team)],
    }


def _ground(run: Run, index: int) -> Slope:
    """Return the plane through the targets, which is level across a straight convoy."""
    there = np.isfinite(run.targets[index])
    if run.relief is None or not there.any():
        return LEVEL
    points, heights = run.targets[index, there], run.target_z[index, there]
    offsets = (points - points.mean()).view(float).reshape(-1, 2)
    gradient = np.linalg.lstsq(offsets, heights - heights.mean(), rcond=STRAIGHT)[0]
    return Slope(complex(points.mean()), float(heights.mean()), complex(*gradient))


def _aircraft(run: Run, number: int, chart: Chart, index: int) -> Aircraft:
    at, status, seen = complex(run.positions[index]), run.statuses[index], np.zeros(0)
    if run.views is not None and math.isfinite(run.views[index].sum() + abs(at)):
        seen = footprint_of(View(*run.views[index].tolist()), at, _ground(run, index))
    nearest = np.fmin.reduce(run.ranges[index], initial=np.nan)
    return Aircraft(
        name=agent_name(number),
        at=chart.line(at),
        heading=round(math.degrees(np.nan_to_num(run.headings[index]))) % 360,
        footprint=chart.line(seen),
        state=phrases.state(status, run.on_station) if math.isfinite(abs(at)) else 'Not flying',
        facts=phrases.facts(nearest, run.clearances[index]),
        alarm=status in phrases.FAILSAFES,
    )
