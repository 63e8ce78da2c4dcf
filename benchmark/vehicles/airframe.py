"""Both laws on a six-degree-of-freedom aircraft, in wind and turbulence."""

from typing import Any

import numpy as np

from benchmark.table import Table, in_parallel
from benchmark.vehicles.cessna import Cessna
from convoy_guidance_ros.review.metrics import Metrics, measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario

SEEDS = range(5)
TURBULENCE = 7.7  # m/s: 15 knots, which the standard calls light
MISSION = {
    'speed': 48.0,
    'min_speed': 35.0,
    'max_speed': 48.0,
    'max_turn_rate': 0.17,
    'turn_lag': 0.7,
    'wind': [5.0, -3.0],
    'max_wind': 6.0,
    'standoff': 200.0,
    'waypoints': [0, 0, 4000, 0, 5500, 2000, 4500, 4500, 2000, 4000],
    'convoy_speed': 10.0,
    'gap': 250.0,
    'report_noise': 1.5,
    'settle_time': 150.0,
}
CONTENDERS: dict[str, tuple[dict[str, Any], range]] = {
    'paper': ({'law': 'paper', 'fit': 'paper'}, SEEDS[:1]),
    'ours': ({}, SEEDS),
    'ours, with no `turn_lag`': ({'turn_lag': 0.0}, SEEDS[:1]),
}


def mission(**changes: Any) -> Scenario:
    """Return the scenario: four cars on a winding road."""
    return load_scenario('road_convoy', MISSION | changes)


def _run(changes: dict[str, Any]) -> Run:
    scenario = mission(**changes)
    return evaluate(scenario, agent=Cessna(scenario.unicycle, TURBULENCE))


def fly(changes: dict[str, Any]) -> Metrics:
    """Fly it once."""
    return measure(_run(changes))


def _figures(changes: dict[str, Any]) -> list[float | None]:
    metrics = measure(run := _run(changes))
    errors = metrics.rms_error_m, metrics.max_error_m
    alarmed = 'not answering' in run.statuses
    return [metrics.mean_range_m, *errors, metrics.closest_approach_m, alarmed]


def table() -> Table:
    """Fly every contender through the same turbulence, seed by seed."""
    jobs = [changes | {'seed': seed} for changes, seeds in CONTENDERS.values() for seed in seeds]
    flown, rows = iter(in_parallel(_figures, jobs)), []
    for name, (_, seeds) in CONTENDERS.items():
        ranges, rms, worst, closest, alarms = np.array([next(flown) for _ in seeds], float).T
        figures = ranges.mean(), rms.max(), worst.max(), closest.min()
        rows.append([name, len(seeds), *map(figure, figures), int(alarms.sum())])
    distances = ['mean range (m)', 'RMS error, worst seed (m)', 'worst error (m)', 'closest (m)']
    return Table(['', 'seeds', *distances, 'false alarms'], rows)
