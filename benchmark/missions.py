"""Seeded random missions, from a slow rover to an aircraft, flown with the default settings."""

import math
import random
from typing import NamedTuple

import numpy as np

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics

MISSIONS = 500


class Outcome(NamedTuple):
    """How one mission went."""

    seed: int
    captured: bool
    within_limits: bool
    standoff_kept: float  # closest approach after capture, over the standoff
    error: float  # RMS after capture, over the turn radius


def mission(seed: int) -> Scenario:
    """Draw a vehicle, convoy, route, wind and start. Lengths scale with the turn radius."""
    draw = random.Random(seed)
    speed = 0.3 * 100 ** draw.random()
    max_turn_rate = draw.uniform(0.25, 0.5) * (30 / speed) ** 0.25
    radius = speed / max_turn_rate
    drift = 0.5 * speed * draw.random() ** 0.25  # Mostly near the limit.
    convoy_speed = draw.uniform(0.1, 1) * drift
    wind = (drift - convoy_speed) * unit(draw.uniform(0, math.tau))
    count, gap = draw.randint(1, 30), draw.uniform(0.05, 0.6) * radius
    duration = 120 / max_turn_rate

    # Straight legs, joined by turns of any angle up to a U-turn.
    points, heading, length = [0j], draw.uniform(0, math.tau), 0.0
    while length < count * gap + convoy_speed * duration:
        leg = draw.uniform(2, 15) * radius
        points.append(points[-1] + leg * unit(heading))
        heading += math.pi if draw.random() < 0.15 else draw.uniform(-2, 2)
        length += leg
    start = draw.choice([0.0, 1.0, 5.0, 20.0]) * radius * unit(draw.uniform(0, math.tau))

    values = {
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
    return load_scenario('rover', values)


def fly(seed: int) -> Outcome:
    """Fly one mission."""
    scenario = mission(seed)
    run, limits = evaluate(scenario), scenario.guidance
    metrics = measure(run)
    speeds, turn_rates = run.commands[np.argmax(run.statuses == 'orbiting') :].T
    within = (limits.min_speed <= speeds) & (speeds <= limits.top_speed)
    within &= np.abs(turn_rates) <= limits.max_turn_rate
    return Outcome(
        seed,
        metrics.capture_time_s is not None,
        bool(within.all()),
        (metrics.closest_approach_m or 0) / run.standoff,
        (metrics.rms_error_m or math.inf) / run.turn_radius,
    )


def table() -> Table:
    """Fly them all."""
    outcomes = in_parallel(fly, range(MISSIONS))
    closest = min(outcomes, key=lambda outcome: outcome.standoff_kept)
    errors = [100 * outcome.error for outcome in outcomes]
    return Table(
        ['', f'{MISSIONS} missions'],
        [
            ['captured', sum(outcome.captured for outcome in outcomes)],
            ['every command within limits', sum(outcome.within_limits for outcome in outcomes)],
            ['least closest approach / standoff', f'{closest.standoff_kept:.3f}'],
            ['RMS error / turn radius, median', f'{np.median(errors):.2g}%'],
            ['RMS error / turn radius, worst', f'{max(errors):.2g}%'],
        ],
    )
