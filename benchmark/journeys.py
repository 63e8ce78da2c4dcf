"""Whole sorties on a battery that is worse than its data sheet, judged on its true charge."""

import cmath
import json
import math
import random
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics

SEEDS = range(31_000, 31_500)
DATUM = 47.0, 8.0
SITES = ('fixed', 'fixed, behind a zone', 'fixed, and a carrier')


class Outcome(NamedTuple):
    """How one sortie ended."""

    seed: int
    arrived: bool
    spare: float  # of a full battery, beyond the reserve
    standoff_kept: float
    to_zone: float  # m


def journey(seed: int, folder: Path) -> Scenario:
    """Draw a vehicle, a winding route that outlasts its battery, a wind and landing sites."""
    draw, kind = random.Random(seed), SITES[seed % len(SITES)]
    speed, endurance = draw.uniform(10, 25), draw.uniform(900, 1500)
    convoy, heading, points = speed * draw.uniform(0.15, 0.45), draw.uniform(0, math.tau), [0j]
    for _ in range(8):
        heading += draw.uniform(-1.2, 1.2)
        points.append(points[-1] + cmath.rect(convoy * endurance / 6, heading))
    wind = cmath.rect(speed * draw.uniform(0, 0.3), draw.uniform(0, math.tau))
    sites = [at + cmath.rect(600, draw.uniform(0, math.tau)) for at in draw.sample(points[:7], 2)]
    sites = [-600 * points[1] / abs(points[1]), *sites[: draw.randint(0, 2)]]
    values: dict[str, Any] = {
        **{'speed': speed, 'max_speed': 1.3 * speed, 'min_speed': draw.choice([0, 0.75 * speed])},
        **{'max_turn_rate': draw.uniform(0.25, 0.4), 'turn_lag': 0.5, 'speed_lag': 1.0},
        **{'standoff': draw.uniform(20, 80), 'max_target_speed': 1.2 * convoy},
        **{'convoy_speed': convoy, 'waypoints': np.array(points).view(float).tolist()},
        **{'wind': [wind.real, wind.imag], 'max_wind': abs(wind), 'gust': 0.1 * abs(wind)},
        **{'endurance': endurance, 'true_endurance': endurance * draw.uniform(0.8, 1.0)},
        **{
            'rate': 2,
            'input_timeout': 2,
            'report_rate': 1,
            'seed': seed,
            'duration': 0.85 * endurance,
        },
        'target_topics': numbered_topics(draw.randint(1, 4)),
        'landing_points': np.array(sites).view(float).tolist(),
    }
    if kind == SITES[1]:  # The start is the one site, and a wall stands beside the way back.
        back = points[0] + (points[3] - points[0]) / 2
        side = (points[3] - points[0]) / abs(points[3] - points[0]) * 1j
        line = np.interp(np.linspace(0, 8, 400), range(9), points)
        side *= -np.sign(((line[:150] - back) / side).real.mean()) or 1
        corners = [back + side * (along + across * 1j) for along, across in WALL]
        while np.abs(line[:, None] - np.linspace(corners[0], corners[1], 20)).min() < 300:
            corners = [each + 50 * side for each in corners]
        values |= {'airspace': [_zone(corners, folder)], 'datum': DATUM}
        values['landing_points'] = values['landing_points'][:2]
    if kind == SITES[2]:
        values |= {
            'carrier': 'target_1',
            'halts': [convoy * endurance * draw.uniform(0.3, 0.8), 200],
        }
    return load_scenario('road_convoy', values)


WALL = [(0, -50), (900, -50), (900, 50), (0, 50), (0, -50)]  # m


def _zone(corners: list[complex], folder: Path) -> str:
    ring = [LocalFrame(*DATUM).to_degrees(each.real, each.imag)[::-1] for each in corners]
    (path := folder / 'zone.geojson').write_text(
        json.dumps({'type': 'Polygon', 'coordinates': [ring]})
    )
    return str(path)


def fly(seed: int) -> Outcome:
    """Fly one journey."""
    with tempfile.TemporaryDirectory() as folder:
        scenario = journey(seed, Path(folder))
    run = evaluate(scenario)
    (sortie,), metrics = run.sorties, measure(run)
    kept = (metrics.closest_approach_m or math.inf) / run.standoff
    spare, to_zone = sortie.charge - scenario.guidance.reserve, metrics.closest_to_zone_m
    return Outcome(seed, bool(sortie.site), spare, kept, math.inf if to_zone is None else to_zone)


def table() -> Table:
    """Fly them all, and `relay`."""
    outcomes, rows = in_parallel(fly, SEEDS), []
    groups = {
        name: [o for o in outcomes if o.seed % len(SITES) == n] for n, name in enumerate(SITES)
    }
    for name, group in (groups | {'all': outcomes}).items():
        short = [str(o.seed) for o in group if o.spare < 0 or not o.arrived]
        breaches = sum(o.standoff_kept < 1 or o.to_zone < 0 for o in group)
        spare = [o.spare for o in group]
        rows.append(
            [
                name,
                len(group),
                ', '.join(short) or 0,
                f'{min(spare):.1%}',
                f'{np.median(spare):.1%}',
                breaches,
            ]
        )
    header = [
        'sites',
        'journeys',
        'below the reserve',
        'least unused',
        'median unused',
        'breaches',
    ]
    return Table(header, rows)
