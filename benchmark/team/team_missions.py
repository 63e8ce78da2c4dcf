"""The random missions, flown by teams whose agents join, drop out and lose messages."""

import math
import random
import tempfile
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import yaml

from benchmark.faults.mission_faults import KINDS, OF_THE_TARGETS, Drawer
from benchmark.faults.missions import WITH_AIRSPACE, mission_values, sensor_noise
from benchmark.faults.random_airspace import RandomAirspace, draw_airspace
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import CANNOT_ORBIT
from convoy_guidance_ros.review.judging.team import gaps
from convoy_guidance_ros.review.metrics import answerable, approaches
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics

LOSS = 0.3
MOST_TARGETS = 8  # Fewer make a smaller orbit, which is harder to share.
RETURN = math.tau  # rad of turn in which to get clear, once an agent hears the convoy again
EVENTS = ('stays', 'joins_at', 'leaves_at', 'dies_at', 'silent', 'cut_off')
FAULTY_EVENTS = ('stays', 'stays', 'leaves_at')


class Series(NamedTuple):
    """Missions of one kind."""

    title: str
    seeds: range
    at_once: bool = False  # whether anything may happen while an agent hears nobody
    rough: bool = False  # whether there is noise, lag and gusts
    roll: bool = True  # whether encirclement says who still orbits
    start_only: bool = False  # whether all converge at once, and it ends when they have met
    faulty: bool = False  # whether the targets have a fault, in place of the agents' links


PLAIN = Series('events in turn', range(0))
SERIES = (
    Series('a fault and airspace', range(74_000, 74_050), rough=True, faulty=True),
    Series('events in turn', range(75_000, 75_050), rough=True),
    Series('converging starts', range(76_000, 76_030), rough=True, start_only=True),
    Series('overlapping events, no noise', range(77_000, 77_005), at_once=True),
    Series('events in turn, no noise, no `roll`', range(78_000, 78_005), roll=False),
)


class Unheard(Encirclement):
    """It sends no roll, as when each agent fits an ellipse of its own."""

    @property
    def roll(self) -> dict[str, float]:
        return {}


class Outcome(NamedTuple):
    """The closest approaches of one mission, over what was to be kept."""

    seed: int
    separation_kept: float
    standoff_kept: float
    airspace_kept: float  # m from an edge
    held_off: bool  # whether any agent said that it cannot orbit


def roughness(speed: float, max_turn_rate: float) -> dict[str, float]:
    """Return noise, lag and gusts in proportion to a vehicle."""
    time = 1 / max_turn_rate
    lag = {'response_time': 0.15 * time, 'command_delay': 0.05 * time, 'turn_lag': 0.2 * time}
    return sensor_noise(speed, max_turn_rate) | lag | {'gust': 0.03 * speed}


def mission(seed: int, series: Series = PLAIN, **changes: Any) -> Scenario:
    """Return one mission."""
    return _with_airspace(seed, series, _values(seed, series) | changes)[0]


def _values(seed: int, series: Series) -> dict[str, Any]:
    """Draw two to five agents that differ in speed, and an event for all but one."""
    values, draw = mission_values(seed), random.Random(f'team {seed}')
    speed, duration = values['speed'], (14 if series.start_only else 70) / values['max_turn_rate']
    team, count = [], draw.randint(1, 4)
    others = random.Random(f'names {seed}').sample(range(1, count + 2), count)
    for index, slot in enumerate(draw.sample(range(count), count)):
        own: dict[str, Any] = {'agent': others[index], 'max_speed': speed * draw.uniform(1.1, 1.4)}
        if series.at_once:
            shares = sorted([draw.random(), draw.random()])
        else:
            shares = [(slot + draw.uniform(*span)) / count for span in ((0, 0.3), (0.4, 0.8))]
        start, end = ((0.25 + 0.6 * share) * duration for share in shares)
        if (
            event := draw.choice(FAULTY_EVENTS if series.faulty else EVENTS)
        ) != 'stays' and not series.start_only:
            own[event] = start if event.endswith('_at') else [start, end]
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
    values |= roughness(speed, values['max_turn_rate']) if series.rough else {}
    if series.faulty:
        fault = KINDS[OF_THE_TARGETS[seed % len(OF_THE_TARGETS)]](Drawer(draw, values))
        values |= fault.values
    return values


def _with_airspace(
    seed: int, series: Series, values: dict[str, Any]
) -> tuple[Scenario, RandomAirspace | None]:
    scenario, draw = load_scenario('rover', values), random.Random(f'airspace {seed}')
    if not (series.faulty and draw.random() < WITH_AIRSPACE):
        return scenario, None
    first, *others = (member.unicycle.start for member in scenario.members)
    with tempfile.TemporaryDirectory() as folder:
        starts = [complex(*each[:2]) for each in others]
        airspace = draw_airspace(values | {'start': first}, draw, Path(folder), starts)
        return load_scenario('rover', values | airspace.values), airspace


def fly(seed: int, series: Series = PLAIN) -> Outcome:
    """Fly one mission, and judge it on true positions from the first second.

    An agent that is cut off from the convoy cannot answer for the standoff.
    """
    (scenario, airspace), least = _with_airspace(seed, series, _values(seed, series)), []
    run = evaluate(scenario, encirclement=None if series.roll else Unheard(scenario.encirclement))
    for agent, member in zip(run.team, scenario.members, strict=True):
        start, end = member.events.cut_off or (0, 0)
        deaf = (start < run.times) & (run.times < end + bool(end) * RETURN / run.max_turn_rate)
        least.append(np.fmin.reduce(approaches(agent)[~deaf], axis=None, initial=np.inf))
    between = np.nanmin(list(gaps(run.team, list(map(answerable, run.team))).values()))
    held_off = any(CANNOT_ORBIT in agent.statuses for agent in run.team)
    inside = airspace.least_clearance(run) if airspace else math.inf
    return Outcome(seed, between / run.separation, min(least) / run.standoff, inside, held_off)


def table() -> Table:
    """Fly them all."""
    rows = []
    for series in SERIES:
        outcomes = in_parallel(partial(fly, series=series), series.seeds)
        _, *kept, inside, held_off = np.transpose(outcomes)
        cells = [f'{(shares < 1).sum()} ({shares.min():.3f})' for shares in kept]
        failed = [each.seed for each in outcomes if min(each[1:3]) < 1 or each[3] < 0]
        counts = int((inside < 0).sum()), int(held_off.sum())
        rows.append([series.title, len(outcomes), *cells, *counts, ', '.join(map(str, failed))])
    breaches = ['breaches of separation (least share kept)', 'of standoff', 'of airspace']
    return Table(['', 'missions', *breaches, '`cannot orbit`', 'seeds that breached'], rows)
