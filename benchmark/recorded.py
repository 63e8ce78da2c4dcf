"""`road_convoy` on recorded tracks, by the paper's method and by ours."""

from collections.abc import Sequence
from typing import Any

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.sim.summary import ROWS, figure

SHOWN = (
    'rms_error_m',
    'max_error_m',
    'closest_approach_m',
    'closest_joining_m',
    'mean_perimeter_m',
    'longest_wait_s',
)


def fly(changes: dict[str, Any]) -> list[str]:
    """Return one column of the table."""
    metrics = measure(evaluate(load_scenario('road_convoy', changes)))._asdict()
    return [
        'none' if metrics[key] is None else f'{figure(metrics[key])} {ROWS[key][1]}'
        for key in SHOWN
    ]


def table(tracks: Sequence[str]) -> Table:
    """Fly both."""
    jobs = [{'tracks': tracks, 'fit': 'paper', 'law': 'paper'}, {'tracks': tracks}]
    rows = zip((ROWS[key][0].strip() for key in SHOWN), *in_parallel(fly, jobs), strict=True)
    return Table(['', 'paper', 'ours'], list(map(list, rows)))
