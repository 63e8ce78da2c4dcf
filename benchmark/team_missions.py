"""The random missions, flown by teams whose agents join, drop out and lose messages."""

import math
import random
from typing import Any, NamedTuple

import numpy as np
import yaml

from benchmark.missions import mission_values
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.judging.team import gaps
from convoy_guidance_ros.sim.metrics import answerable, approaches
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics

MISSIONS = 200  # in which one thing happens at a time
PILE_UPS = 25  # more, in which anything may happen while an agent hears nobody
LOSS = 0.3
MOST_TARGETS = 8  # Fewer make a smaller orbit, which is harder to share.
RETURN = math.tau  # rad of turn in which to get clear, once an agent hears the convoy again
FATES = ('stays', 'joins_at', 'leaves_at', 'dies_at', 'silent', 'cut_off')


class Outcome(NamedTuple):
    """The closest approaches of one mission, over what was to be kept."""

    seed: int
    separation_kept: float
    standoff_kept: float


def mission(seed: int) -> Scenario:
    """Draw two to five agents that differ in speed, and a fate for all but one."""
    values, draw = mission_values(seed), random.Random(f'team {seed}')
    speed, duration = values['speed'], 70 / values['max_turn_rate']
    team, count = [], draw.randint(1, 4)
    others = random.Random(f'names {seed}').sample(range(1, count + 2), count)
    for index, slot in enumerate(draw.sample(range(count), count)):
        own: dict[str, Any] = {'agent': others[index], 'max_speed': speed * draw.uniform(1.1, 1.4)}
        if seed < MISSIONS:
            shares = [(slot + draw.uniform(*span)) / count for span in ((0, 0.3), (0.4, 0.8))]
        else:
            shares = sorted([draw.random(), draw.random()])
        start, end = ((0.25 + 0.6 * share) * duration for share in shares)
        if (fate := draw.choice(FATES)) != 'stays':
            own[fate] = start if fate.endswith('_at') else [start, end]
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
    between = np.nanmin(list(gaps(run.team, list(map(answerable, run.team))).values()))
    return Outcome(seed, between / run.separation, min(least) / run.standoff)


def table() -> Table:
    """Fly them all."""
    outcomes, rows = in_parallel(fly, range(MISSIONS + PILE_UPS)), []
    for title, some in (('in turn', outcomes[:MISSIONS]), ('at once', outcomes[MISSIONS:])):
        _, *kept = np.transpose(some)
        cells = [f'{(shares < 1).sum()}, and {shares.min():.2f} at the least' for shares in kept]
        failed = [each.seed for each in some if min(each[1:]) < 1]
        rows.append([f'{len(some)} with events {title}', *cells, failed or ''])
    return Table(['missions', 'breaches of separation', 'of standoff', 'their seeds'], rows)
