"""Searches lawful driving, outages, wind and surroundings for the least standoff."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import differential_evolution

from benchmark.falsifier.encounter import DIMENSIONS, encounter, least_standoff
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.sim.scenario import load_scenario

PROFILES = 'arduplane', 'px4_plane', 'mavros_copter', 'mavros_rover', 'diff_drive'
SEEDS = (3301, 3302)
POPULATION, GENERATIONS = 40, 25


class Search(NamedTuple):
    """One search of one profile."""

    profile: str
    seed: int
    generations: int = GENERATIONS

    def run(self) -> list[tuple[float, np.ndarray]]:
        """Return every point that was flown, after the share of the standoff that it left."""
        profile, flown = load_scenario(self.profile), []

        def kept(point: np.ndarray) -> float:
            flown.append((least_standoff(encounter(profile, point).fly()), point.copy()))
            return flown[-1][0]

        differential_evolution(
            kept,
            [(0, 1)] * DIMENSIONS,
            init=np.random.default_rng(self.seed).random((POPULATION, DIMENSIONS)),
            maxiter=self.generations - 1,
            tol=0,
            polish=False,
            seed=self.seed,
        )
        return flown


def table() -> Table:
    """Search each profile."""
    searches = [Search(profile, seed) for profile in PROFILES for seed in SEEDS]
    found: dict[str, list[float]] = {profile: [] for profile in PROFILES}
    for search, flown in zip(searches, in_parallel(Search.run, searches), strict=True):
        found[search.profile] += [kept for kept, _ in flown]
    rows = [
        [f'`{profile}`', len(kept), sum(each < 1 for each in kept), f'{min(kept):.3f}']
        for profile, kept in found.items()
    ]
    return Table(['profile', 'runs', 'breaches', 'least range / standoff'], rows)
