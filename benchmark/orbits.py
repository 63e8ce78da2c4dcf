"""How long each fit's orbit is, and how long a target waits for the agent to come round."""

import itertools
from collections.abc import Callable

from benchmark.rivals import EnclosingCircle
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.encirclement import FITS, Encirclement
from convoy_guidance_ros.core.targets import Fit
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.scenario import load_scenario

SCENARIOS = ('paper_sim_1', 'paper_sim_2', 'road_convoy', 'rover')
CONTENDERS: dict[str, Callable[[], Fit]] = {
    'paper': FITS['paper'],
    'smallest circle': EnclosingCircle,
    'tight': FITS['tight'],
}


def fly(job: tuple[str, str]) -> tuple[float, float]:
    """Return the mean perimeter and the longest wait, under the default law."""
    scenario = load_scenario(job[1])
    encirclement = Encirclement(scenario.encirclement, CONTENDERS[job[0]])
    metrics = measure(evaluate(scenario, encirclement=encirclement))
    return metrics.mean_perimeter_m or float('nan'), metrics.longest_wait_s or float('nan')


def table() -> Table:
    """Fly every fit in every scenario."""
    jobs = list(itertools.product(CONTENDERS, SCENARIOS))
    results = dict(zip(jobs, in_parallel(fly, jobs), strict=True))

    def cell(fit: str, name: str) -> str:
        perimeter, wait = results[fit, name]
        return f'{perimeter:.0f} m ({perimeter / results["paper", name][0]:.2f}), {wait:.0f} s'

    rows = [[fit, *(cell(fit, name) for name in SCENARIOS)] for fit in CONTENDERS]
    return Table(['fit', *(f'`{name}`' for name in SCENARIOS)], rows)
