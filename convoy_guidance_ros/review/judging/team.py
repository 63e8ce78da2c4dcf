"""What a team did together."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.review.judging.laps import sights, winding
from convoy_guidance_ros.review.run import Run

SIDES = 72  # of a target, on each of which the passes are timed
FASTER = 1.02  # times a teammate's top speed: an agent that never flies slower must overtake it


class Company(NamedTuple):
    """One agent among its teammates."""

    team: list[Run]
    own: int  # its index
    separation: float  # m

    @property
    def passing(self) -> str:
        """Why it and a teammate keep overtaking each other, or '' if they share a speed."""
        if self.team[self.own].on_station:
            return ''
        for other in range(len(self.team)):
            for fast, slow in (self.own, other), (other, self.own):
                speeds, top = self.team[fast].commands[:, 0], self.team[slow].top_speed
                speeds = speeds[(speeds > 0) & (self.team[slow].commands[:, 0] > 0)]
                if len(speeds) and (least := speeds.min()) > FASTER * top:
                    return (
                        f'agent {fast + 1} flies at {least:.3g} m/s or more and agent {slow + 1} '
                        f'at {top:.3g} m/s or less, so one must give way at every pass'
                    )
        return ''

    @property
    def allowance(self) -> float:
        """The metres off the orbit at which it may wait for a place."""
        room = self.separation + self.team[0].turn_radius / 4
        return len(self.team) * 1.5 * room


def nearest_ranges(team: list[Run], present: list[np.ndarray]) -> np.ndarray:
    """Return (T, n) m from each target to the nearest agent, of those that are (T,) `present`."""
    ranges = [
        np.where(mask[:, None], run.ranges, np.nan)
        for run, mask in zip(team, present, strict=True)
    ]
    return np.fmin.reduce(ranges)


def team_revisit_times(team: list[Run], counted: list[np.ndarray]) -> np.ndarray:
    """Return the times from one agent's passing a side of a target to the next agent's."""
    found = []
    for lines in zip(*(sights(run, 0.1) for run in team), strict=True):
        sides, times = [], []
        for run, sight, mask in zip(team, lines, counted, strict=True):
            for part, bearing in winding(sight, mask):
                sense = np.sign(bearing[-1] - bearing[0])
                turned = SIDES * np.maximum.accumulate(bearing * sense)
                passed = np.arange(math.floor(turned[0]) + 1, turned[-1])
                sides.append(passed * sense % SIDES)
                times.append(np.interp(passed, turned, run.times[part]))
        side, time = np.concatenate([[], *sides]), np.concatenate([[], *times])
        order = np.lexsort((time, side))
        # A revisit time that spans a gap in the target's track does not count.
        gaps = np.interp(time[order], team[0].times, np.cumsum(np.all(np.isnan(lines), axis=0)))
        found.append(np.diff(time[order])[(np.diff(side[order]) == 0) & (np.diff(gaps) == 0)])
    return np.concatenate([[], *found])


def gaps(team: list[Run], steered: list[np.ndarray]) -> dict[tuple[int, int], np.ndarray]:
    """Return (T,) m between each two agents, and NaN while guidance had neither."""
    return {
        (i, j): np.where(
            steered[i] | steered[j], np.abs(team[i].positions - team[j].positions), np.nan
        )
        for i, j in itertools.combinations(range(len(team)), 2)
    }
