"""The day as a planner reads it: each sortie, the gaps in cover, and what became of the orders."""

from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.review.judging.finding import when
from convoy_guidance_ros.review.metrics import Metrics, covered
from convoy_guidance_ros.review.run import Run, Sortie

MOST_LISTED = 20  # sorties, or orders


def _moment(run: Run, time: float) -> str:
    """Return a time, and how far the convoy had then come."""
    steps = np.abs(np.diff(run.targets[run.times <= time], axis=0))
    driven = np.nansum(steps, axis=0).max(initial=0.0)
    return f'{int(time // 60)}:{int(time % 60):02} (km {driven / 1000:.1f})'


def _sorties(run: Run) -> list[tuple[str, Sortie]]:
    every = [(f'Agent {n}', each) for n, agent in enumerate(run.team, 1) for each in agent.sorties]
    return sorted(every, key=lambda each: each[1].launched)


def faults(run: Run) -> Iterator[str]:
    """Yield each sortie that went into its reserve."""
    for name, sortie in _sorties(run):
        if sortie.at_reserve is not None:
            end = f'and had {sortie.charge:.0%} left' if sortie.charge else 'and ran out'
            yield (
                f'{name} was down to its reserve at {_moment(run, sortie.at_reserve)}, {end}. It '
                "needs a halt of the carrier or a landing site there, or a lower 'endurance'."
            )


def notes(run: Run, metrics: Metrics) -> Iterator[str]:
    """Yield what the day takes, each sortie and each order."""
    if sorties := _sorties(run):
        batteries = f'{len(sorties)} batter{"y" if len(sorties) == 1 else "ies"}'
        yield f'It takes {metrics.aircraft} aircraft and {batteries}, if none is recharged.'
    for name, sortie in sorties[:MOST_LISTED]:
        start = (
            f'from {sortie.start} at {_moment(run, sortie.launched)}'
            if sortie.start
            else 'from the start'
        )
        end = 'to the end'
        if sortie.landed is not None:
            end = f'to {sortie.site or "a forced landing"} at {_moment(run, sortie.landed)}'
        yield f'{name} flies {start} {end}, with {sortie.charge:.0%} left.'
    if sorties and (gaps := covered(run) == 0).any():
        yield f'Cover has a gap {when(run, gaps)}.'
    for number, agent in enumerate(run.team, 1):
        for time, words in agent.replies[:MOST_LISTED]:
            yield f'At {time:.0f} s{f" agent {number}" * bool(run.teammates)} {words}.'
