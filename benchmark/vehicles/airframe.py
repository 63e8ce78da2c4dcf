"""Both laws on a six-degree-of-freedom aircraft, in wind and turbulence."""

from typing import Any

import numpy as np

from benchmark.table import Table, in_parallel
from benchmark.vehicles.cessna import Cessna
from convoy_guidance_ros.review.metrics import Metrics, measure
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
CONTENDERS: dict[str, dict[str, Any]] = {
    'paper': {'law': 'paper', 'fit': 'paper'},
    'ours': {},
    'ours, not told of the lag': {'turn_lag': 0.0},
}


def mission(**changes: Any) -> Scenario:
    """Return the scenario: four cars on a winding road."""
    return load_scenario('road_convoy', MISSION | changes)


def fly(changes: dict[str, Any]) -> Metrics:
    """Fly it once."""
    scenario = mission(**changes)
    return measure(evaluate(scenario, agent=Cessna(scenario.unicycle, TURBULENCE)))


def table() -> Table:
    """Fly every contender through the same turbulence, seed by seed."""
    rows = []
    for name, changes in CONTENDERS.items():
        runs = in_parallel(fly, [changes | {'seed': seed} for seed in SEEDS])
        figures = [
            (run.mean_range_m, run.rms_error_m, run.max_error_m, run.closest_approach_m)
            for run in runs
        ]
        ranges, rms, worst, closest = np.array(figures, float).T
        spread = f'{figure(rms.min())} to {figure(rms.max())}'
        rows.append(
            [name, figure(ranges.mean()), spread, figure(worst.max()), figure(closest.min())]
        )
    return Table(
        ['', 'mean range (m)', 'RMS error (m)', 'worst error (m)', 'closest approach (m)'], rows
    )
