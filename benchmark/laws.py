"""The laws side by side, all on the very same filtered ellipses."""

import dataclasses
import functools
import itertools
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from benchmark.rivals import FilteredPaperLaw, GuidingVectorField
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import LAWS, Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.steering import Law
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario
from convoy_guidance_ros.sim.summary import figure
from convoy_guidance_ros.style import MATPLOTLIB

SCENARIOS = ('paper_case_1', 'paper_case_2', 'paper_sim_1', 'paper_sim_2', 'noisy')
FITS = ('paper', 'tight')
NOISY_SEEDS = 10
CONTENDERS: dict[str, Callable[[], Law]] = {
    'paper, own gains': LAWS['paper'],
    'paper, best gains': FilteredPaperLaw,
    'vector field, best gains': GuidingVectorField,
    'feedforward': LAWS['feedforward'],
}
GAINS = [
    {'k_gamma': k_gamma, 'k_psi': k_psi}
    for k_gamma, k_psi in itertools.product((5.0, 15.0, 50.0, 150.0), (0.5, 1.5, 5.0))
]
TUNING_TIME = 700.0  # s
PLOT = Path('out/benchmark.png')


class Score(NamedTuple):
    """One law in one scenario."""

    rms: float  # m
    worst: float  # m
    jitter: float  # rad/s


class Replay(Encirclement):
    """Fits each step's orbit once, and after that gives it again."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario.encirclement)
        self._orbits: dict[float, Orbit | None] = {}
        self.first_run = evaluate(scenario, encirclement=self)
        quiet = dataclasses.replace(scenario.convoy, dropout=1.0)
        self._scenario = dataclasses.replace(scenario, convoy=quiet)

    def step(self, now: float) -> Orbit | None:
        if now not in self._orbits:
            self._orbits[now] = super().step(now)
        return self._orbits[now]

    def fly(self, contender: str, gains: dict[str, float]) -> Run:
        """Fly the same orbits by another law."""
        guidance = Guidance(self._scenario.guidance.changed(gains), CONTENDERS[contender])
        return evaluate(self._scenario, encirclement=self, guidance=guidance)


@functools.cache
def noise_free_ellipses(fit: str) -> np.ndarray:
    """Return the ellipses that `noisy` would have had with perfect reports."""
    changes = {'fit': fit, 'report_noise': 0, 'report_twist_noise': 0}
    return evaluate(load_scenario('noisy', changes)).ellipses


def score(run: Run, fit: str) -> Score:
    """Measure a run. In `noisy`, the error is to the ellipse of the noise-free targets."""
    if run.name == 'noisy':
        run = dataclasses.replace(run, ellipses=noise_free_ellipses(fit)[: len(run.times)])
    metrics = measure(run)
    return Score(
        *np.array([metrics.rms_error_m, metrics.max_error_m, metrics.turn_rate_jitter], float)
    )


def tune(job: tuple[str, str]) -> dict[str, dict[str, float]]:
    """Find each rival's best gains for one scenario and fit."""
    name, fit = job
    replay = Replay(load_scenario(name, {'fit': fit, 'duration': TUNING_TIME}))
    return {
        rival: GAINS[np.argmin([score(replay.fly(rival, gains), fit).rms for gains in GAINS])]
        for rival in CONTENDERS
        if 'best' in rival
    }


def race(job: tuple[str, str, int, dict[str, dict[str, float]]]) -> list[Score]:
    """Score every contender on one whole run."""
    name, fit, seed, gains = job
    replay = Replay(load_scenario(name, {'fit': fit, 'seed': seed}))
    rivals = [replay.fly(each, gains.get(each, {})) for each in list(CONTENDERS)[:-1]]
    return [score(run, fit) for run in (*rivals, replay.first_run)]


def table() -> Table:
    """Tune, race and plot. Over seeds, each figure is the worst."""
    heats = list(itertools.product(SCENARIOS, FITS))
    gains = dict(zip(heats, in_parallel(tune, heats), strict=True))
    jobs = [
        (name, fit, seed, gains[name, fit])
        for name, fit in heats
        for seed in range(NOISY_SEEDS if name == 'noisy' else 1)
    ]
    scores = np.zeros((len(FITS), len(CONTENDERS), len(SCENARIOS), len(Score._fields)))
    for (name, fit, *_), result in zip(jobs, in_parallel(race, jobs), strict=True):
        cell = FITS.index(fit), slice(None), SCENARIOS.index(name)
        scores[cell] = np.maximum(scores[cell], result)
    _plot(scores[..., 0])
    rows = [
        [
            fit,
            law,
            *(f'{figure(rms)} / {figure(worst)}' for rms, worst, _ in row),
            figure(row[-1, 2]),
        ]
        for fit, block in zip(FITS, scores, strict=True)
        for law, row in zip(CONTENDERS, block, strict=True)
    ]
    return Table(['fit', 'law', *(f'`{name}`' for name in SCENARIOS), 'jitter in `noisy`'], rows)


def _plot(rms: np.ndarray) -> None:
    with matplotlib.rc_context(MATPLOTLIB):
        page = Figure(figsize=(9, 3.2), constrained_layout=True)
        for axes, fit, block in zip(page.subplots(1, 2, sharey=True), FITS, rms, strict=True):
            for law, row, marker in zip(CONTENDERS, block, 'xs^o', strict=True):
                axes.plot(np.maximum(row, 1e-4), SCENARIOS, marker, ms=7, alpha=0.85, label=law)
            axes.set(xscale='log', xlim=(5e-5, 50), xlabel='RMS error (m), from 0.0001')
            axes.set_title(f'fit: {fit}')
        axes.invert_yaxis()
        axes.legend(loc='center left', bbox_to_anchor=(1, 0.5))
        PLOT.parent.mkdir(exist_ok=True)
        page.savefig(PLOT, dpi=100)
