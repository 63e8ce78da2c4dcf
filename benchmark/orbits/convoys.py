"""Both our fits against the paper's method, on random aircraft round random convoys."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from benchmark.orbits.ranges import FITS, PAPER, Mission, fly
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.review.metrics import Metrics
from convoy_guidance_ros.sim.scenario import numbered_topics

SEEDS = range(1000, 1020)
DURATION, SETTLED = 600.0, 120.0  # s
LEGS = 8
WAIT_SEEDS, WAIT_SHARES = range(2000, 2016), (1.1, 1.35)


def mission(seed: int) -> Mission:
    """Draw an aircraft, and 1 to 8 vehicles at up to 65% of its speed on a winding road."""
    random = np.random.default_rng(seed)
    speed = random.uniform(15, 35)
    convoy_speed = random.uniform(0.1, 0.65) * speed
    headings = random.uniform(0, math.tau) + np.cumsum(random.uniform(-1.2, 1.2, LEGS))
    legs = convoy_speed * DURATION / LEGS * random.uniform(1.3, 2.2, LEGS) + 150
    road = np.append(0, np.cumsum(legs * np.exp(1j * headings)))
    wind = random.choice([0, 0.15]) * speed * np.exp(1j * random.uniform(0, math.tau))
    values: dict[str, Any] = {
        'speed': speed,
        'min_speed': random.uniform(0.5, 0.75) * speed,
        'max_speed': random.uniform(1.1, 1.35) * speed,
        'max_turn_rate': random.uniform(6, 12) / speed,
        'direction': str(random.choice(['ccw', 'cw'])),
        'wind': [wind.real, wind.imag],
        'standoff': random.uniform(30, 80),
        'target_topics': numbered_topics(int(random.integers(1, 9))),
        'gap': random.uniform(15, 120),
        'waypoints': road.view(float).tolist(),
        'convoy_speed': convoy_speed,
        'max_target_speed': random.uniform(1, 1.4) * convoy_speed,
        'corner_time': max(4.0, 0.7 * convoy_speed),
        'report_noise': 0.5,
        'report_twist_noise': 0.1,
    }
    if random.random() < 0.5:
        values |= {'traffic': [0.3, 0.7, 1.0, 1.0], 'traffic_time': 40.0, 'headway': 1.0}
    times = {'duration': DURATION, 'settle_time': SETTLED, 'rate': 5.0, 'seed': seed}
    return 'road_convoy', values | times


def against_the_paper(seeds: Iterable[int]) -> dict[str, np.ndarray]:
    """Return (n, 3) for each fit: range and laps over the paper's, and standoffs kept."""
    missions, methods = list(map(mission, seeds)), (PAPER, *FITS)
    flown = in_parallel(fly, [(each, method) for method in methods for each in missions])

    def figures(metrics: Metrics) -> list[Any]:
        return [metrics.mean_range_m, metrics.laps, metrics.closest_approach_m]

    papers, *ours = np.array(list(map(figures, flown)), float).reshape(len(methods), -1, 3)
    papers[:, 2] = [values['standoff'] for _, values in missions]
    return {fit: each / papers for fit, each in zip(FITS, ours, strict=True)}


def table() -> Table:
    """Fly the seeds, none of which guided the design."""
    rows = [
        [
            f'`{fit}`',
            f'{ranges.mean():.2f} / {ranges.max():.2f}',
            f'{laps.mean():.2f} / {laps.min():.2f}',
            f'{closest.min():.2f}',
        ]
        for fit, shares in against_the_paper(SEEDS).items()
        for ranges, laps, closest in [shares.T]
    ]
    header = ['range, mean / worst', 'laps, mean / worst', 'closest, in standoffs']
    return Table([f'{len(SEEDS)} missions', *header], rows)


def _waits(seed: int) -> list[float]:
    """Return revisit time over `max_wait`, which is each share of the quickest that was flown."""
    name, values = mission(seed)

    def revisit(wait: float) -> float:
        return (
            fly(((name, values | {'max_wait': wait}), FITS[seed % 2])).longest_wait_s or math.inf
        )

    quickest = revisit(1.0)
    return [revisit(share * quickest) / (share * quickest) for share in WAIT_SHARES]


def waits() -> str:
    """Ask for revisit times that are within reach."""
    shares = np.ravel(in_parallel(_waits, WAIT_SEEDS))
    late = f'{(shares > 1).sum()} of {len(shares)} flights'
    return f'`max_wait` was overrun in {late}. The worst took {shares.max():.2f} of it.'
