"""Did the agent stay clear of the ground, under its ceiling, and in sight of the targets?"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from convoy_guidance_ros.review.coverage import too_low
from convoy_guidance_ros.review.judging.airspace import commanded
from convoy_guidance_ros.review.judging.finding import Finding, Kind, when
from convoy_guidance_ros.review.run import Run

OFTEN = 0.05  # of the time


def _flown(run: Run) -> np.ndarray:
    """Return the clearances, m, with NaN where guidance did not have the agent."""
    return np.where(commanded(run), run.clearances, np.nan)


def least_clearance(run: Run) -> float | None:
    """Return the least metres above the ground, negative in it."""
    least = float(np.fmin.reduce(_flown(run), initial=np.nan))
    return None if math.isnan(least) else least


def over_ceiling(run: Run) -> float | None:
    """Return the share of the time over the map that was spent above the ceiling."""
    known = (heights := _flown(run))[~np.isnan(heights)]
    return float((known > run.ceiling).mean()) if len(known) else None


def hidden(team: Sequence[Run]) -> dict[str, float] | None:
    """Return by target the share of the time for which the ground hid it from every agent."""
    run = team[0]
    if run.relief is None or run.altitudes is None:
        return None
    looking = [commanded(agent)[:, None] & ~np.isnan(run.relief.at(run.targets)) for agent in team]
    clear = [each & (too_low(agent) <= 0) for each, agent in zip(looking, team, strict=True)]
    looked, seen = np.any(looking, axis=0), np.any(clear, axis=0)
    counts = zip(run.target_names, (looked & ~seen).sum(axis=0), looked.sum(axis=0), strict=True)
    return {name: float(unseen / count) for name, unseen, count in counts if count}


def _place(run: Run, index: int) -> str:
    assert run.relief
    return 'latitude {:.5f}, longitude {:.5f}'.format(*run.relief.place(run.positions[index]))


def findings(run: Run) -> Iterator[Finding]:
    """Too little clearance is a fault. The ceiling and a gap in the map are notes."""
    if run.relief is None or run.altitudes is None:
        return
    heights, least = _flown(run), least_clearance(run)
    if least is not None and least < run.min_clearance:
        index = int(np.argmax(heights < 0) if least < 0 else np.nanargmin(heights))
        place = _place(run, index)
        words = (
            f'It flew into the ground at {run.times[index]:.0f} s, at {place}.'
            if least < 0
            else f'It was under the {run.min_clearance:g} m clearance '
            f'{when(run, heights < run.min_clearance)}, and came within {least:.3g} m of the '
            f'ground at {place}.'
        )
        yield Finding(Kind.TOO_LOW, words)
    if (high := heights > run.ceiling).any():
        most = heights[index := int(np.nanargmax(heights))]
        words = (
            f'It was over the {run.ceiling:g} m ceiling {when(run, high)}, and up to {most:.0f} m '
            f'above the ground: {most - run.ceiling:.3g} m too high, at {_place(run, index)}.'
        )
        yield Finding(Kind.NOTE, words)
    if (unknown := commanded(run) & np.isnan(heights)).any():
        words = f'The map has no height where it was {when(run, unknown)}'
        yield Finding(Kind.NOTE, f'{words}, so its clearance there is not judged.')


def hidden_note(shares: dict[str, float] | None) -> list[str]:
    """Name the target that was most hidden, if that was often."""
    name, share = max((shares or {}).items(), key=lambda item: item[1], default=('', 0.0))
    return [f'The ground hid {name} for {share:.0%} of the time.'] if share > OFTEN else []
