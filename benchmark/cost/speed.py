"""How long a step takes, and how fast `evaluate` runs."""

import itertools
import time

import numpy as np

from benchmark.cost.timed import STEP_COLUMNS, guidance_times, step_cells
from benchmark.orbits.ranges import FITS
from benchmark.table import Table
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario, numbered_topics
from convoy_guidance_ros.sim.unicycle import Unicycle

STEPS = 2000
TEAM = {'agents': 21, 'duration': 60}  # It joins the orbit and spaces itself in this time.
MOST_REPORTS = 200_000  # A large convoy is timed over fewer steps.


def step_times(count: int, fit: str = 'tight') -> np.ndarray:
    """Return the CPU seconds that each step of fit and guidance took, from the first orbit."""
    shape = [1500, 1000, 0.0012, 1 / count]
    scenario = load_scenario(
        'noisy', {'target_topics': numbered_topics(count), 'lissajous': shape, 'fit': fit}
    )
    encirclement, guidance = Encirclement(scenario.encirclement), Guidance(scenario.guidance)
    agent, random = Unicycle(scenario.unicycle), np.random.default_rng(0)
    times = np.arange(1, min(STEPS, MOST_REPORTS // count)) * scenario.guidance.period
    spent = []
    for now, positions in zip(times.tolist(), scenario.route.positions(times), strict=True):
        noisy = positions + 1.5 * random.standard_normal(2 * count).view(complex)
        for index, position in enumerate(noisy.tolist()):
            encirclement.take_report(index, Report(now, position), now)
        agent.advance(now)
        guidance.take_odometry(agent.odometry().pose, now, now)
        started = time.process_time()
        if orbit := encirclement.step(now):
            guidance.take_orbit(orbit, now, now)
        guidance.take_discs(encirclement.discs, now, now)
        if command := guidance.step(now):
            spent.append(time.process_time() - started)
            agent.command(command)
    return np.array(spent)


def table() -> str:
    """Time both fits, one agent of a large team, and `evaluate`."""
    rows = []
    for count, fit in itertools.product((5, 100, 1000), FITS):
        spent = step_times(count, fit)
        rows.append([count, f'`{fit}`', *step_cells(spent[1:]), f'{1e3 * spent[0]:.2f}'])
    alone = Table(['targets', 'fit', *STEP_COLUMNS, 'the first (ms)'], rows)

    spent = guidance_times(load_scenario('road_convoy', TEAM), name='agent_1')
    title = f'{TEAM["agents"] - 1} teammates'
    team = Table(['guidance alone', *STEP_COLUMNS], [[title, *step_cells(spent)]])

    scenario, started = load_scenario('road_convoy'), time.process_time()
    measure(evaluate(scenario))
    factor = scenario.duration / (time.process_time() - started)
    return f'{alone}\n\n{team}\n\n`evaluate road_convoy` ran at {factor:.0f} times real time.'
