"""The random missions, flown by teams whose agents join, drop out and lose messages."""

import math
import random
from typing import Any, NamedTuple

import numpy as np
import yaml

from benchmark.missions import mission_values
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import approaches, measure
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics

MISSIONS = 200
LOSS = 0.3
MOST_TARGETS = 8  # Fewer make a smaller orbit, which is harder to share.
RETURN = (
    math.tau
)  # rad: the turn that an agent has to get clear in, once it hears the convoy again
FATES = ('stays', 'joins_at', 'leaves_at', 'dies_at', 'silent', 'cut_off')


class Outcome(NamedTuple):
    """The closest approaches of one mission, over what was to be kept."""

    seed: int
    separation_kept: float
    standoff_kept: float


def mission(seed: int) -> Scenario:
    """Draw two to five agents that differ in speed, and a fate for each but the first."""
    values, draw = mission_values(seed), random.Random(f'team {seed}')
    speed, duration = values['speed'], 70 / values['max_turn_rate']
    team = []
    for number in range(2, draw.randint(2, 5) + 1):
        own: dict[str, Any] = {'agent': number, 'max_speed': speed * draw.uniform(1.1, 1.4)}
        fate, time = draw.choice(FATES), draw.uniform(0.25, 0.65) * duration
        if fate.endswith('_at'):
            own[fate] = time
        elif fate != 'stays':
            own[fate] = [time, time + draw.uniform(0.03, 0.3) * duration]
        team.append(yaml.safe_dump(own, default_flow_style=True))
    values |= {
        'agents': len(team) + 1,
        'team': team,
        'team_dropout': LOSS,
        'max_speed': 1.25 * speed,
        'target_topics': numbered_topics(draw.randint(1, MOST_TARGETS)),
        'start': [],
        'rate': 10,
        'duration': duration,
    }
    return load_scenario('rover', values)


def fly(seed: int) -> Outcome:
    """Fly one mission, and judge it on true positions from the first second.

    An agent that is cut off from the convoy cannot answer for the standoff.
    """
    scenario = mission(seed)
    run, least = evaluate(scenario), []
    for agent, member in zip(run.team, scenario.members, strict=True):
        start, end = member.events.cut_off or (0, 0)
        deaf = (start < run.times) & (run.times < end + bool(end) * RETURN / run.max_turn_rate)
        least.append(np.fmin.reduce(approaches(agent)[~deaf], axis=None, initial=np.inf))
    between = measure(run).closest_between_agents_m or 0
    return Outcome(seed, between / run.separation, min(least) / run.standoff)


def table() -> Table:
    """Fly them all."""
    outcomes, rows = in_parallel(fly, range(MISSIONS)), []
    for name in ('separation', 'standoff'):
        kept = {each.seed: getattr(each, f'{name}_kept') for each in outcomes}
        breaches = [seed for seed, share in kept.items() if share < 1]
        rows.append([name, f'{min(kept.values()):.2f}', len(breaches), breaches or ''])
    return Table([f'{MISSIONS} missions', 'least share kept', 'breaches', 'their seeds'], rows)
