"""From how far the convoy is watched: by the paper's method, by a circle, and by ours."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from benchmark.orbits.rivals import SafeCircle
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.review.metrics import Metrics, measure
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.style import COLOURS, MATPLOTLIB

Mission = tuple[str, dict[str, Any]]  # a shipped scenario, and changes to it

RATE = 10.0  # Hz
SCENARIOS = ('road_convoy', 'stop_and_go', 'motorway', 'rover')
PAPER, CIRCLE, OURS = METHODS = ('paper', 'circle', 'ours')
COLUMNS = {
    'mean_range_m': 'mean range (m)',
    'farthest_range_m': 'farthest (m)',
    'laps': 'laps',
    'closest_approach_m': 'closest (m)',
    'rms_error_m': 'RMS error (m)',
    'turn_rate_jitter': 'jitter (rad/s)',
}
VARIED = ('stop_and_go', 'motorway')
VARIED_TIME = 400.0  # s
VARIATIONS: dict[str, dict[str, Any]] = {
    'clockwise': {'direction': 'cw'},
    'a 5 m/s wind': {'wind': [3.0, -4.0], 'max_wind': 5.0},
    'one speed, 35 m/s': {'speed': 35.0, 'min_speed': 35.0, 'max_speed': 35.0},
    'turns at 0.25 rad/s': {'max_turn_rate': 0.25},
    'turns at 0.8 rad/s, 25 m standoff': {'max_turn_rate': 0.8, 'standoff': 25.0},
    'reports at 1 Hz, with 2 m of noise': {'report_rate': 1.0, 'report_noise': 2.0},
    'a 0.6 s lag': {'command_delay': 0.1, 'response_time': 0.5, 'turn_lag': 0.6},
}
PLOT = Path('out/benchmark.png')


def fly(job: tuple[Mission, str]) -> Metrics:
    """Fly one mission by one method."""
    (name, changes), method = job
    changes = {'rate': RATE} | changes
    if method == PAPER:
        changes |= {'fit': 'paper', 'law': 'paper'}
    if method == CIRCLE:  # A loiter holds its cruise speed.
        changes['min_speed'] = load_scenario(name, changes).guidance.speed
    scenario = load_scenario(name, changes)
    encirclement = Encirclement(scenario.encirclement, SafeCircle if method == CIRCLE else None)
    return measure(evaluate(scenario, encirclement=encirclement))


def compare(missions: Mapping[str, Mission]) -> dict[tuple[str, str], Metrics]:
    """Fly titled missions by every method."""
    flown = in_parallel(fly, itertools.product(missions.values(), METHODS))
    return dict(zip(itertools.product(missions, METHODS), flown, strict=True))


def side_by_side(results: Mapping[tuple[str, str], Metrics]) -> Table:
    """Give each flight of `compare` a row."""
    rows = []
    for (title, method), metrics in results.items():
        values = (getattr(metrics, key) for key in COLUMNS)
        cells = ('none' if value is None else figure(value) for value in values)
        rows.append([title if method == PAPER else '', method, *cells])
    return Table(['', 'method', *COLUMNS.values()], rows)


def variations() -> Table:
    """Change one thing at a time, on a drive of its own, and compare with the paper's method."""
    jobs = [
        ((name, changes | {'seed': seed, 'duration': VARIED_TIME}), method)
        for seed, changes in enumerate(VARIATIONS.values(), 2)
        for name in VARIED
        for method in (OURS, PAPER)
    ]
    flown = iter(in_parallel(fly, jobs))

    def cell(ours: Metrics, papers: Metrics) -> str:
        ranges = np.array([ours.mean_range_m, papers.mean_range_m], float)
        closest = ours.closest_approach_m
        return f'{ranges[0]:.0f} m ({ranges[0] / ranges[1]:.2f}), closest {closest:.1f} m'

    rows = [[title, *(cell(next(flown), next(flown)) for _ in VARIED)] for title in VARIATIONS]
    return Table(['', *(f'`{name}`' for name in VARIED)], rows)


def table() -> str:
    """Fly the shipped convoys and their variations, and plot the first."""
    results = compare({f'`{name}`': (name, {}) for name in SCENARIOS})
    _plot(results)
    return f'{side_by_side(results)}\n\n{variations()}'


def _plot(results: Mapping[tuple[str, str], Metrics]) -> None:
    colours = (COLOURS['field'], COLOURS['trail'], COLOURS['ellipse'])
    with matplotlib.rc_context(MATPLOTLIB):
        page = Figure(figsize=(9, 2.3), constrained_layout=True)
        for axes, name in zip(
            page.subplots(1, len(SCENARIOS), sharey=True), SCENARIOS, strict=True
        ):
            for row, (method, colour) in enumerate(zip(METHODS, colours, strict=True)):
                metrics = results[f'`{name}`', method]
                span = metrics.closest_approach_m, metrics.farthest_range_m
                mean = metrics.mean_range_m or 0.0
                axes.plot(span, [row, row], color=colour, lw=3, alpha=0.5, solid_capstyle='butt')
                axes.plot(mean, row, 'o', color=colour, ms=8)
                axes.text(mean, row - 0.2, figure(mean), ha='center')
            axes.axvline(load_scenario(name).encirclement.standoff, color='0.3', ls=':')
            axes.set(title=name, xlim=(0, None), ylim=(2.5, -0.7))
            axes.set_yticks(range(len(METHODS)), METHODS)
        page.supxlabel('range (m): closest, mean and farthest; the standoff is dotted', size=9)
        PLOT.parent.mkdir(exist_ok=True)
        page.savefig(PLOT, dpi=100)
