"""The laws side by side, all on the very same filtered ellipses."""

import dataclasses
import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from benchmark.orbits.ranges import FITS, RATE
from benchmark.orbits.rivals import FilteredPaperLaw, GuidingVectorField
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import LAWS, Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.steering import Law
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario

SCENARIOS = ('paper_case_1', 'paper_sim_2', 'noisy')
NOISY_SEEDS = 3
CONTENDERS: dict[str, Callable[[], Law]] = {
    'paper, own gains': LAWS['paper'],
    'paper, best gains': FilteredPaperLaw,
    'vector field, best gains': GuidingVectorField,
    'feedforward': LAWS['feedforward'],
}
TUNED = [name for name in CONTENDERS if 'best' in name]
GAINS = [
    {'k_gamma': k_gamma, 'k_psi': k_psi}
    for k_gamma, k_psi in itertools.product((5.0, 15.0, 50.0, 150.0), (0.5, 1.5, 5.0))
]
TUNING_TIME = 700.0  # s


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


def _scenario(name: str, **changes: Any) -> Scenario:
    return load_scenario(name, {'rate': RATE} | changes)


@functools.cache
def noise_free(fit: str) -> Run:
    """Return the run of `noisy` with perfect reports."""
    return evaluate(_scenario('noisy', fit=fit, report_noise=0, report_twist_noise=0))


def score(run: Run, fit: str) -> Score:
    """Measure a run. In `noisy`, the error is to the orbit of the noise-free targets."""
    if run.name == 'noisy':
        ideal = noise_free(fit)  # It may be the longer.
        run = dataclasses.replace(run, ellipses=ideal.ellipses, racetracks=ideal.racetracks)
    metrics = measure(run)
    figures = metrics.rms_error_m, metrics.max_error_m, metrics.turn_rate_jitter
    return Score(*np.array(figures, float))


def tune(job: tuple[str, str]) -> dict[str, float]:
    """Find one rival's best gains for one scenario."""
    name, rival = job
    replay = Replay(_scenario(name, fit='paper', duration=TUNING_TIME))
    return GAINS[np.argmin([score(replay.fly(rival, gains), 'paper').rms for gains in GAINS])]


def race(job: tuple[str, int, dict[tuple[str, str], dict[str, float]]]) -> list[Score]:
    """Score every contender on one whole run of the paper's ellipse."""
    name, seed, gains = job
    replay = Replay(_scenario(name, fit='paper', seed=seed))
    rivals = [replay.fly(each, gains.get((name, each), {})) for each in list(CONTENDERS)[:-1]]
    return [score(run, 'paper') for run in (*rivals, replay.first_run)]


def fly_ours(fit: str) -> Score:
    """Score our law on one of our fits, in `noisy`."""
    return score(evaluate(_scenario('noisy', fit=fit)), fit)


def _cells(scores: list[Score]) -> list[str]:
    """Return the errors of each score, and the jitter of the last."""
    errors = [f'{figure(each.rms)} / {figure(each.worst)}' for each in scores]
    return [*errors, figure(scores[-1].jitter)]


def table() -> str:
    """Tune and race. Over seeds, each figure is the worst."""
    pairs = list(itertools.product(SCENARIOS, TUNED))
    gains = dict(zip(pairs, in_parallel(tune, pairs), strict=True))
    jobs = [
        (name, seed, gains)
        for name in SCENARIOS
        for seed in range(NOISY_SEEDS if name == 'noisy' else 1)
    ]
    scores = np.zeros((len(CONTENDERS), len(SCENARIOS), len(Score._fields)))
    for (name, *_), result in zip(jobs, in_parallel(race, jobs), strict=True):
        column = SCENARIOS.index(name)
        scores[:, column] = np.maximum(scores[:, column], result)
    laws = [
        [law, *_cells([Score(*each) for each in row])]
        for law, row in zip(CONTENDERS, scores, strict=True)
    ]
    fits = [
        [f'`{fit}`', *_cells([each])]
        for fit, each in zip(FITS, in_parallel(fly_ours, FITS), strict=True)
    ]
    names = [f'`{name}`' for name in SCENARIOS]
    names[-1] += f', worst of {NOISY_SEEDS} seeds'
    on_the_papers = Table(["on the paper's ellipse", *names, 'jitter in `noisy`'], laws)
    on_ours = Table(['feedforward on our fit', '`noisy`, one seed', 'jitter'], fits)
    return f'{on_the_papers}\n\n{on_ours}'
