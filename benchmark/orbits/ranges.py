"""From how far the convoy is watched: by the paper's method, by a circle, and by ours."""

import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from benchmark.orbits.rivals import SafeCircle
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.review.metrics import Metrics, measure
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario, numbered_topics

Mission = tuple[str, dict[str, Any]]  # a shipped scenario, and changes to it

RATE = 10.0  # Hz
CONVOYS: dict[str, Mission] = {
    '`road_convoy`': ('road_convoy', {}),
    'ten vehicles': ('road_convoy', {'target_topics': numbered_topics(10), 'gap': 100.0}),
    **{f'`{name}`': (name, {}) for name in ('stop_and_go', 'motorway', 'rover')},
}
PAPER, CIRCLE, FITS = 'paper', 'circle', ('tight', 'racetrack')
METHODS = (PAPER, CIRCLE, *FITS)
COLUMNS = {
    'mean_range_m': 'mean range (m)',
    'longest_wait_s': 'revisit time (s)',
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


def fly(job: tuple[Mission, str]) -> Metrics:
    """Fly one mission by one method."""
    (name, changes), method = job
    changes = {'rate': RATE} | changes
    if method != CIRCLE:
        changes |= {'fit': method, 'law': 'paper' if method == PAPER else 'feedforward'}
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
        name = f'`{method}`' if method in FITS else method
        rows.append([title if method == PAPER else '', name, *cells])
    return Table(['', 'method', *COLUMNS.values()], rows)


def variations() -> Table:
    """Change one thing at a time, on a drive of its own, and compare with the paper's method."""
    jobs = [
        ((name, changes | {'seed': seed, 'duration': VARIED_TIME}), method)
        for seed, changes in enumerate(VARIATIONS.values(), 2)
        for name in VARIED
        for method in ('tight', PAPER)
    ]
    flown = iter(in_parallel(fly, jobs))

    def cell(ours: Metrics, papers: Metrics) -> str:
        own, theirs = (np.array([each.mean_range_m, each.laps], float) for each in (ours, papers))
        return ', '.join(f'{share:.2f}' for share in own / theirs)

    rows = [[title, *(cell(next(flown), next(flown)) for _ in VARIED)] for title in VARIATIONS]
    return Table(['', *(f'`{name}`' for name in VARIED)], rows)
