"""Seeded random missions, from a slow rover to an aircraft, flown with the default settings."""

import math
import random
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmark.faults.mission_faults import DISOBEDIENT, KINDS, Drawer, Fault
from benchmark.faults.promises import Judge
from benchmark.faults.random_airspace import RandomAirspace, draw_airspace
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics

MISSIONS = 500
FAULTY, UNRESPONSIVE = range(82_000, 82_860), range(11_000, 11_025)  # seeds
PROMISED = tuple(kind for kind in KINDS if kind not in DISOBEDIENT)
WITH_AIRSPACE = 0.6  # of the faulty missions
FIRST_REPORTS = 3.0  # s
# With a fault, a mission is shorter, has fewer targets, and is stepped coarsely, which is harder.
FAULTY_TARGETS, FAULTY_TURNING = 8, 100
STEPS_A_RADIAN, LEAST_RATE = 7, 4


class Outcome(NamedTuple):
    """How one mission went."""

    seed: int
    captured: bool
    within_limits: bool
    false_alarm: bool
    standoff_kept: float  # closest approach that could be avoided, over the standoff
    error: float  # RMS after capture, over the turn radius


def mission(seed: int) -> Scenario:
    """Return one mission."""
    return load_scenario('rover', mission_values(seed))


def mission_values(seed: int, most_targets: int = 30, turning: float = 120) -> dict[str, Any]:
    """Draw a vehicle, convoy, route, wind and start. Lengths scale with the turn radius.

    It lasts as long as `turning` radians take at the vehicle's limit.
    """
    draw = random.Random(seed)
    speed = 0.3 * 100 ** draw.random()
    max_turn_rate = draw.uniform(0.25, 0.5) * (30 / speed) ** 0.25
    radius = speed / max_turn_rate
    drift = 0.5 * speed * draw.random() ** 0.25  # Mostly near the limit.
    convoy_speed = draw.uniform(0.1, 1) * drift
    wind = (drift - convoy_speed) * unit(draw.uniform(0, math.tau))
    count, gap = draw.randint(1, most_targets), draw.uniform(0.05, 0.6) * radius
    duration = turning / max_turn_rate

    # Straight legs, joined by turns of any angle up to a U-turn.
    points, heading, length = [0j], draw.uniform(0, math.tau), 0.0
    while length < count * gap + convoy_speed * duration:
        leg = draw.uniform(2, 15) * radius
        points.append(points[-1] + leg * unit(heading))
        heading += math.pi if draw.random() < 0.15 else draw.uniform(-2, 2)
        length += leg
    start = draw.choice([0.0, 1.0, 5.0, 20.0]) * radius * unit(draw.uniform(0, math.tau))

    return {
        'speed': speed,
        'min_speed': draw.choice([0.0, 0.7 * speed]),
        'max_turn_rate': max_turn_rate,
        'direction': draw.choice(['cw', 'ccw']),
        'start': [start.real, start.imag, draw.uniform(-math.pi, math.pi)],
        'wind': [wind.real, wind.imag],
        'max_wind': draw.choice([0.0, abs(wind)]),
        'target_topics': numbered_topics(count),
        'standoff': draw.uniform(0.3, 2) * radius,
        'max_target_speed': convoy_speed,
        'waypoints': np.array(points).view(float).tolist(),
        'gap': gap,
        'corner_time': draw.uniform(0, 4) / max_turn_rate,
        'report_rate': draw.choice([1.0, 2.0, 5.0, 10.0]),
        'duration': duration,
        'seed': seed,
    }


def fly(seed: int) -> Outcome:
    """Fly one mission."""
    scenario = mission(seed)
    run, limits = evaluate(scenario), scenario.guidance
    metrics, judge = measure(run), Judge(run, scenario, Fault({}))
    speeds, turn_rates = run.commands[np.argmax(run.statuses == 'orbiting') :].T
    within = (limits.min_speed <= speeds) & (speeds <= limits.top_speed)
    within &= np.abs(turn_rates) <= limits.max_turn_rate
    return Outcome(
        seed,
        metrics.capture_time_s is not None,
        bool(within.all()),
        judge.false_alarm(),
        judge.breaches()[0],
        (metrics.rms_error_m or math.inf) / run.turn_radius,
    )


class Ordeal(NamedTuple):
    """How one mission went with a fault."""

    seed: int
    kind: str
    flew_away: bool
    standoff_kept: float  # closest approach that could be avoided, over the standoff
    airspace_kept: float  # least distance from an edge, over the turn radius
    unavoidable: str  # why, if there was a breach that could not be
    wrongly_orbiting: float  # laps
    false_alarm: bool

    @property
    def failed(self) -> bool:
        """Whether a promise was broken."""
        breached, lied = (
            self.standoff_kept < 1 or self.airspace_kept < 0,
            self.wrongly_orbiting > 1,
        )
        return self.flew_away or breached or lied or self.false_alarm


def sensor_noise(speed: float, max_turn_rate: float) -> dict[str, float]:
    """Return noise in proportion to a vehicle."""
    radius = speed / max_turn_rate
    return {
        'report_noise': 0.02 * radius,
        'odom_noise': 0.005 * radius,
        'odom_heading_noise': 0.02,
    }


def variant(seed: int, speed: float) -> dict[str, Any]:
    """Make half of the missions racetracks, and let half change their speed."""
    draw = random.Random(f'variant {seed}')
    return {
        'fit': draw.choice(['tight', 'racetrack']),
        'max_speed': draw.choice([1, 1.25]) * speed,
    }


def faulty_mission(
    seed: int, kinds: Sequence[str] = PROMISED, varied: bool = False
) -> tuple[str, Fault, Scenario, RandomAirspace | None]:
    """Return the kind of fault whose turn it is, a draw of it, the mission and its airspace."""
    values = mission_values(seed, FAULTY_TARGETS, FAULTY_TURNING)
    values['rate'] = max(LEAST_RATE, math.ceil(STEPS_A_RADIAN * values['max_turn_rate']))
    values |= sensor_noise(values['speed'], values['max_turn_rate'])
    values |= variant(seed, values['speed']) if varied else {}
    kind, draw = kinds[seed % len(kinds)], random.Random(f'fault {seed}')
    fault = KINDS[kind](Drawer(draw, values))
    # It starts clear of wherever the convoy gets to before any agent could know of it.
    blind = FIRST_REPORTS + (fault.span[1] if fault.span[0] == 0 and kind in PROMISED else 0)
    clear = len(values['target_topics']) * values['gap'] + values['standoff'] + fault.error
    clear += values['speed'] * (1.5 * blind + draw.uniform(2, 6) / values['max_turn_rate'])
    start = clear * unit(draw.uniform(0, math.tau))
    values['start'][:2] = start.real, start.imag
    with tempfile.TemporaryDirectory() as folder:
        airspace = (
            draw_airspace(values, draw, Path(folder)) if draw.random() < WITH_AIRSPACE else None
        )
        values |= fault.values | (airspace.values if airspace else {})
        return kind, fault, load_scenario('rover', values), airspace


def fly_with_fault(seed: int, kinds: Sequence[str] = PROMISED, varied: bool = False) -> Ordeal:
    """Fly one mission with its fault."""
    kind, fault, scenario, airspace = faulty_mission(seed, kinds, varied)
    judge = Judge(run := evaluate(scenario), scenario, fault)
    inside = airspace.least_clearance(run) / run.turn_radius if airspace else math.inf
    kept, why = judge.breaches()
    away, lied = judge.flew_away(), judge.wrongly_orbiting()
    return Ordeal(seed, kind, away, kept, inside, why, lied, judge.false_alarm())


def faulty_table(seeds: range, kinds: Sequence[str]) -> str:
    """Fly the missions. Sum up each kind of fault that had a failure, and then all."""
    ordeals = in_parallel(partial(fly_with_fault, kinds=kinds, varied=True), seeds)
    groups = {kind: [each for each in ordeals if each.kind == kind] for kind in kinds}
    rows = [
        [
            kind,
            len(group),
            sum(each.standoff_kept < 1 for each in group),
            f'{min(each.standoff_kept for each in group):.3f}',
            sum(each.airspace_kept < 0 for each in group),
            sum(each.flew_away for each in group),
            sum(each.wrongly_orbiting > 1 for each in group),
            sum(each.false_alarm for each in group),
        ]
        for kind, group in (groups | {f'all {len(kinds)} kinds': ordeals}).items()
        if group is ordeals or any(each.failed for each in group)
    ]
    breaches = ['breaches of standoff', 'least range / standoff', 'breaches of airspace']
    claims = ['fly-aways', 'wrong `orbiting`', 'false alarms']
    failed = ', '.join(str(each.seed) for each in ordeals if each.failed)
    excused = [f'{each.seed} ({each.unavoidable})' for each in ordeals if each.unavoidable]
    return (
        f'{Table(["fault", "missions", *breaches, *claims], rows)}\n\n'
        f'Seeds that failed: {failed or "none"}. Unavoidable: {", ".join(excused) or "none"}.'
    )


def table() -> str:
    """Fly those with faults."""
    return faulty_table(FAULTY, PROMISED)


def unresponsive_table() -> str:
    """Fly those whose vehicle does not respond to commands."""
    return faulty_table(UNRESPONSIVE, DISOBEDIENT)


def clean_table() -> Table:
    """Fly them all, with no fault."""
    outcomes = in_parallel(fly, range(MISSIONS))
    closest = min(outcomes, key=lambda outcome: outcome.standoff_kept)
    errors = [100 * outcome.error for outcome in outcomes]
    return Table(
        ['', f'{MISSIONS} missions'],
        [
            ['captured', sum(outcome.captured for outcome in outcomes)],
            ['every command within limits', sum(outcome.within_limits for outcome in outcomes)],
            ['false alarms', sum(outcome.false_alarm for outcome in outcomes)],
            ['least avoidable approach / standoff', f'{closest.standoff_kept:.3f}'],
            ['RMS error / turn radius, median', f'{np.median(errors):.2g}%'],
            ['RMS error / turn radius, worst', f'{max(errors):.2g}%'],
        ],
    )
