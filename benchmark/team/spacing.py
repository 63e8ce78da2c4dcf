"""How often a team passes each target, and whether it keeps apart."""

from typing import Any

import numpy as np

from benchmark.table import Table, in_parallel
from benchmark.team import team_missions
from convoy_guidance_ros.review.metrics import Metrics, measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

SIZES = range(1, 6)
DURATION = 400  # s of `road_convoy`
EVENT, LAP = 150, 62  # s: when something befalls an agent, and the lap of a team
EVENTS = {
    'joins': f'joins_at: {EVENT}',
    'is disabled': f'leaves_at: {EVENT}',
    'is killed': f'dies_at: {EVENT}',
    'loses its teammates': f'silent: [{EVENT}, {DURATION}]',
    'loses encirclement too': f'cut_off: [{EVENT}, {DURATION}]',
}


def _fly(values: dict[str, Any]) -> Metrics:
    return measure(evaluate(load_scenario('road_convoy', {'rate': 10} | values)))


def waits(**values: Any) -> Table:
    """Fly `road_convoy`, or what `values` make of it, with each size of team."""
    results = in_parallel(_fly, [values | {'agents': size} for size in SIZES])
    alone = results[0].longest_wait_s or np.nan
    rows = [
        [
            size,
            f'{each.longest_wait_s:.1f} s',
            f'{(each.longest_wait_s or np.nan) * size / alone:.2f}',
            f'{each.mean_range_m:.0f} m',
            f'{each.closest_approach_m:.0f} m',
            f'{each.closest_between_agents_m:.0f} m' if size > 1 else '',
        ]
        for size, each in zip(SIZES, results, strict=True)
    ]
    header = ['agents', 'revisit time', "over one agent's / N", 'mean range', 'closest approach']
    return Table([*header, 'closest between agents'], rows)


def closing_up() -> Table:
    """Return the revisit time from two laps after something befalls one of four agents."""
    later: dict[str, Any] = {'duration': DURATION, 'settle_time': EVENT + 2 * LAP, 'agents': 4}
    later['team_dropout'] = team_missions.LOSS
    runs = [later | {'team': [f'{{agent: 2, {event}}}']} for event in EVENTS.values()]
    rows = [
        [title, f'{each.longest_wait_s:.1f} s', f'{each.closest_between_agents_m:.0f} m']
        for title, each in zip(EVENTS, in_parallel(_fly, runs), strict=True)
    ]
    return Table(['one of four', 'revisit time', 'closest between agents'], rows)


def table() -> str:
    """Fly each size of team, and each event."""
    return f'{waits(duration=DURATION)}\n\n{closing_up()}'
