"""The laws side by side, all on the very same filtered ellipses."""

import dataclasses
import functools
import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmark.orbits.ranges import FITS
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

SCENARIOS = ('paper_case_1', 'paper_case_2', 'paper_sim_1', 'paper_sim_2', 'noisy')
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


class Score(NamedTuple):
    """One law in one scenario."""

    rms: float  # m
    worst: float  # m
    jitter: float  # rad/s
    perimeter: float  # m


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
def noise_free(fit: str) -> Run:
    """Return the run of `noisy` with perfect reports."""
    changes = {'fit': fit, 'report_noise': 0, 'report_twist_noise': 0}
    return evaluate(load_scenario('noisy', changes))


def score(run: Run, fit: str) -> Score:
    """Measure a run. In `noisy`, the error is to the orbit of the noise-free targets."""
    if run.name == 'noisy':
        ideal = noise_free(fit)  # It may be the longer.
        run = dataclasses.replace(run, ellipses=ideal.ellipses, racetracks=ideal.racetracks)
    metrics = measure(run)
    errors = metrics.rms_error_m, metrics.max_error_m
    return Score(*np.array([*errors, metrics.turn_rate_jitter, metrics.mean_perimeter_m], float))


def tune(name: str) -> dict[str, dict[str, float]]:
    """Find each rival's best gains for one scenario."""
    replay = Replay(load_scenario(name, {'fit': 'paper', 'duration': TUNING_TIME}))
    return {
        rival: GAINS[np.argmin([score(replay.fly(rival, gains), 'paper').rms for gains in GAINS])]
        for rival in CONTENDERS
        if 'best' in rival
    }


def fly_ours(name: str, seed: int, fit: str) -> Score:
    """Score our law on one of our fits."""
    return score(evaluate(load_scenario(name, {'seed': seed, 'fit': fit})), fit)


def race(job: tuple[str, int, dict[str, dict[str, float]]]) -> list[Score]:
    """Score every contender on one whole run of the paper's ellipse, and then our fits."""
    name, seed, gains = job
    replay = Replay(load_scenario(name, {'fit': 'paper', 'seed': seed}))
    rivals = [replay.fly(each, gains.get(each, {})) for each in list(CONTENDERS)[:-1]]
    scores = [score(run, 'paper') for run in (*rivals, replay.first_run)]
    return [*scores, *(fly_ours(name, seed, fit) for fit in FITS)]


def table() -> str:
    """Tune and race. Over seeds, each figure is the worst."""
    gains = dict(zip(SCENARIOS, in_parallel(tune, SCENARIOS), strict=True))
    jobs = [
        (name, seed, gains[name])
        for name in SCENARIOS
        for seed in range(NOISY_SEEDS if name == 'noisy' else 1)
    ]
    titles = [*(('paper', law) for law in CONTENDERS), *((fit, 'feedforward') for fit in FITS)]
    scores = np.zeros((len(titles), len(SCENARIOS), len(Score._fields)))
    for (name, *_), result in zip(jobs, in_parallel(race, jobs), strict=True):
        column = SCENARIOS.index(name)
        scores[:, column] = np.maximum(scores[:, column], result)
    names = [f'`{name}`' for name in SCENARIOS]
    errors = [
        [
            *title,
            *(f'{figure(rms)} / {figure(worst)}' for rms, worst, *_ in row),
            figure(row[-1, 2]),
        ]
        for title, row in zip(titles, scores, strict=True)
    ]
    lengths = [
        [name, figure(papers), *(f'{figure(each)} ({each / papers:.2f})' for each in ours)]
        for name, papers, *ours in zip(names, *scores[-1 - len(FITS) :, :, 3], strict=True)
        if '_sim_' in name
    ]
    return (
        f'{Table(["fit", "law", *names, "jitter in `noisy`"], errors)}\n\n'
        f'{Table(["mean perimeter (m)", "paper", *FITS], lengths)}'
    )
