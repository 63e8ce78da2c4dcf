"""Steps towards the shape and speeds of least mean range that hold the targets and can be flown.

Linearised about the present ones, each step is a small quadratic programme.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.fits.clearance import InscribedPolygon
from convoy_guidance_ros.core.fits.lap import Flown, Lap
from convoy_guidance_ros.core.fits.lap_time import LapTimeLimit
from convoy_guidance_ros.core.fits.quadratic import minimum
from convoy_guidance_ros.core.orbit import speed_plan
from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.orbit.speed_plan import ORDERS, SpeedPlan
from convoy_guidance_ros.core.rim import following

STRIDE = 0.5  # of the mean radius or the cruise speed: how far one descent goes on a unit slope
NUDGE = 1e-6  # of each unknown's unit: the step over which slopes are taken
SURGING = 0.05  # of the range: the cost of always changing speed at the limit
MOST_WATCHED = 16  # targets, evenly chosen, that stand for all in the mean range
SPARSE = slice(None, None, 3)  # of the samples: enough for the limits on a smooth speed


class Task(NamedTuple):
    """What the orbit is for."""

    points: np.ndarray  # (n,) complex, m: to be held and watched
    clearances: np.ndarray  # (n,) m
    tails: np.ndarray  # (n,) complex, m: from each point to another that needs its clearance too
    lap: Lap
    lap_time: LapTimeLimit
    roughness: float  # what a changing turn costs: see `QuadraticProgramme`

    def extents(self, polygon: InscribedPolygon) -> np.ndarray:
        """Return (n, sides): how far out each side must lie for each point, m."""
        ends = polygon.extents(self.points), polygon.extents(self.points + self.tails)
        return np.maximum(*ends) + self.clearances[:, None]


@functools.cache
def _basis(harmonics: int, speed_terms: int) -> tuple[np.ndarray, np.ndarray]:
    """Return what each unknown adds to the shape and to the speeds. The means are real."""
    parts = np.kron(np.eye(harmonics + len(ORDERS)), [[1], [1j]])[: 2 * (harmonics + speed_terms)]
    parts = parts[parts[:, [1, harmonics]].imag.sum(axis=1) == 0]
    return parts[:, :harmonics], parts[:, harmonics:]


class QuadraticProgramme:
    """The cost and the limits, linearised about one shape and one plan of speeds.

    The cost is the logarithm of the mean range, plus that of 1 + `roughness` times the mean square
    change of the turn rate + SURGING times that of the speed, each in units of its limit. The
    unknowns are the changes in the harmonics of both, and last how late the lap is. A change is
    returned as those harmonics, end to end.
    """

    def __init__(self, shape: Shape, speeds: SpeedPlan, task: Task) -> None:
        harmonics, lap = shape.harmonics(), task.lap
        self._size = size = harmonics[1].real
        to_shape, to_speeds = _basis(len(harmonics), lap.speed_terms)
        self._basis = np.hstack([size * to_shape, lap.settings.speed * to_speeds])
        self._count = 2 * len(harmonics) - 1  # of the unknowns that are the shape's

        # What may not be chosen is set.
        fixed = np.where(lap.speed_terms > ORDERS, 0, speed_plan.steady(lap.speeds[0]) - speeds)
        self._fixed = np.append(0 * harmonics, fixed)
        # Row 0 of every array below is as things are, and each other has one unknown nudged.
        nudges = NUDGE * np.vstack([0 * self._fixed, self._basis])
        self._rim = rim = shape.rim(nudges[:, : len(harmonics)])
        waves = speed_plan.waves(harmonics, rim.points[0])
        self._speeds = ((speeds + fixed + nudges[:, len(harmonics) :]) @ waves.T).real
        self._task, self._flown = task, Flown(rim, self._speeds, lap)

        polygon = InscribedPolygon(rim.points[0], shape.centre)
        self._reach = polygon.reach_of(rim.points)
        self._extents = task.extents(polygon)

        bending, crabbing = self._flown.turns()
        self._bends = self._bend_margins(crabbing.max(axis=0))
        jolts = self._jolts(bending + crabbing)
        weight, slopes = 2 / (1 + jolts[0] @ jolts[0]), _slopes(jolts)
        self._rough_slope = weight * slopes @ jolts[0]
        self._curvature = np.eye(len(slopes) + 1) / STRIDE
        self._curvature[:-1, :-1] += weight * slopes @ slopes.T  # Gauss and Newton's
        self.period = math.nan  # s that a lap takes after the last `descent`

    def _jolts(self, turns: np.ndarray) -> np.ndarray:
        """Return the changes of turn and of speed, weighed so that their squares sum to a cost."""
        task, flown = self._task, self._flown
        spans = np.sqrt(flown.times * flown.periods[..., None] * len(turns))
        rolls = math.sqrt(task.roughness) / task.lap.turn_rate**2 * (following(turns) - turns)
        surges = math.sqrt(SURGING) / task.lap.acceleration * flown.gains
        return np.hstack([*rolls / spans, *surges / spans])

    def travel(self, change: np.ndarray) -> float:
        """Return the furthest that a change moves the path in or out, m."""
        unknowns = (self._basis.conjugate() @ change).real[: self._count] / self._size**2
        return float(np.abs(unknowns @ _slopes(self._reach)[: self._count]).max())

    def _bend_margins(self, crabbing: np.ndarray) -> np.ndarray:
        """Return the metres by which each bend is wider than it must be."""
        lap, (_, normals, radii) = self._task.lap, self._rim
        candidates = lap.path_velocities(normals[0])
        velocities, least = lap.hardest(normals[0], candidates, self._speeds[0])
        speeds = self._speeds + np.maximum(least - self._speeds[0], 0)
        needed = lap.least_radii(normals, velocities, speeds)
        margins = [radii * (1 - crabbing / lap.turn_rate) - needed]
        if len(lap.gusts):
            gusts = lap.hardest(normals[0], lap.gusts[:, None])
            margins.append(radii - lap.least_radii(normals, *gusts))
        return np.hstack(margins)

    def _speed_margins(self) -> list[np.ndarray]:
        """Return how far the speeds, and their changes, are within their limits."""
        lap, flown = self._task.lap, self._flown
        speeds, gains = self._speeds[:, SPARSE], flown.gains[:, SPARSE]
        allowed = lap.acceleration * flown.times.min(axis=0)[:, SPARSE]
        top = lap.settings.top_speed * (1 + 1e-3)  # So that the two limits never coincide.
        return [speeds - lap.speeds[0], top - speeds, allowed - gains, allowed + gains]

    def _mean_ranges(self) -> np.ndarray:
        points, rims = self._task.points, self._rim.points
        chosen = np.linspace(0, len(points) - 1, min(len(points), MOST_WATCHED), dtype=int)
        sights = rims[0] - points[chosen, None]
        ranges = np.maximum(np.abs(sights), 1e-9)
        away = (sights / ranges).mean(axis=0).conjugate()
        return self._flown.mean_of(ranges.mean(axis=0) + ((rims - rims[0]) * away).real).mean(0)

    def least_change(self, held: np.ndarray) -> np.ndarray:
        """Return the smallest change of shape that clears the points of an (n,) mask.

        It makes no bend tighter than can be flown, but leaves one that is so already.
        """
        count, sides = self._count, self._reach - self._extents[held].max(axis=0, initial=0.0)
        if sides[0].min() > 0:
            return 0 * self._fixed
        margins = np.hstack([sides, self._bends - np.minimum(self._bends[0], 0)])[: count + 1]
        curvature = self._curvature[:count, :count]
        return (
            minimum(curvature, np.zeros(count), _slopes(margins), margins[0]) @ self._basis[:count]
        )

    def descent(self, slack: float = 0.0) -> np.ndarray:
        """Return a change that cuts the cost, can be flown, and clears all by `slack` m more.

        At the best orbit it is zero.
        """
        task, lap, periods = self._task, self._task.lap, self._flown.periods.max(axis=0)
        allowed = [np.full_like(periods, task.lap_time.period)]
        if task.lap_time.of_cruise_lap and lap.speed_terms:
            steady = Flown(self._rim, lap.speeds[1], lap).periods.max(axis=0)
            allowed.append(task.lap_time.of_cruise_lap * steady)
        sides = self._reach - self._extents.max(axis=0) - slack
        time_margins = np.log(np.array(allowed) / periods).T
        speeds = self._speed_margins() if lap.speed_terms else []
        margin = np.hstack([sides, self._bends, *speeds, time_margins, 0 * time_margins[:, :1]])
        eased = np.arange(margin.shape[1]) >= margin.shape[1] - len(allowed) - 1
        slope = _slopes(np.log(self._mean_ranges())) + self._rough_slope
        slope = np.append(slope, task.lap_time.penalty)
        change = minimum(self._curvature, slope, np.vstack([_slopes(margin), eased]), margin[0])
        self.period = float(periods[0] * np.exp(change[:-1] @ _slopes(np.log(periods))))
        return change[:-1] @ self._basis + self._fixed


def _slopes(values: np.ndarray) -> np.ndarray:
    return (values[1:] - values[0]) / NUDGE
