"""The orbit of least mean range that keeps the standoff, can be flown, and comes round in time.

Three stages:

1. The *goal* grows as much as it must to hold the targets where they will soon be, and creeps
   towards the best such shape and speeds no faster than the agent can follow.
2. The *orbit* trails the goal through a critically damped filter, which gives it smooth rates.
   The filter's lag equals the goal's lead, so a steady convoy is followed with no lag at all.
3. A *clearance check* scales the orbit up if a target is still within the standoff.
"""

import dataclasses
import functools
import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.fits import paper_fit
from convoy_guidance_ros.core.fits.clearance import InscribedPolygon
from convoy_guidance_ros.core.fits.clearance_check import ClearanceCheck
from convoy_guidance_ros.core.fits.lap_time import LapTimeConstraint
from convoy_guidance_ros.core.fits.margins import EASE, UNTRIED_TURN, Margins, bandwidth
from convoy_guidance_ros.core.fits.quadratic import SolverError
from convoy_guidance_ros.core.fits.solver import QuadraticProgramme, Task
from convoy_guidance_ros.core.fits.view_disc import ViewDisc
from convoy_guidance_ros.core.orbit import AT_REST, Orbit, speed_plan
from convoy_guidance_ros.core.orbit.racetrack import Racetrack
from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.rim import compass
from convoy_guidance_ros.core.targets import Targets

SHRINK_SPEED = 0.25  # of the agent's speed: how fast the path moves to come nearer
GROWTH_SPEED = 0.3  # of the agent's speed: how fast it moves for a newcomer or a wider bend
PLAN_TIME = 0.25  # over the bandwidth: the goal is solved for this often, and glides between
SHARED_OVER = 5  # steps between plans, beyond which each is set up a step before it is solved
FIRST_DESCENTS = 8  # made for the first orbit, which must not hold up its step
SPEEDS = -len(speed_plan.ORDERS)  # where the speeds start in a state, after the shape's harmonics


def flyable_radius(settings: EncirclementSettings, convoy_speed: float) -> float:
    """Return the radius of a circle that can be flown at cruise speed round a moving convoy, m."""
    passing = settings.speed + convoy_speed + settings.max_wind
    return passing**2 / (settings.speed * settings.max_turn_rate * UNTRIED_TURN)


@functools.lru_cache(1)
def _achieved(settings: EncirclementSettings, turn_rate: float) -> EncirclementSettings:
    """Return the settings with the lower turn rate that the vehicle achieves."""
    least = settings.definitions()['max_turn_rate'].rule.at_least or 0.0
    return dataclasses.replace(settings, max_turn_rate=max(turn_rate, least))


class _Problem(NamedTuple):
    """One plan, ready to be solved."""

    goal: np.ndarray
    task: Task
    programme: QuadraticProgramme
    held: np.ndarray  # (n,) whether each target is inside the orbit already


class TightFit:
    """`fit: tight`."""

    KIND: type[Shape] = Ellipse
    ROUGHNESS = 7.0  # a turn that changes at a tenth of its limit squared costs 7% of the range

    def __init__(self) -> None:
        self.solver_failures = 0
        self.period = math.nan  # s: the lap time that the fit is converging on
        self._lap_time = LapTimeConstraint()
        self._goal = self._state = self._rates = AT_REST
        self._change, self._time_left = AT_REST, 0.0  # what the goal has yet to do, and by when
        self._margins = Margins()
        self._view = ViewDisc()
        self._check = ClearanceCheck()
        self._plans_speeds = False
        self._problem: _Problem | None = None

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        return self._lap_time.warning

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Advance the orbit by `dt` seconds."""
        targets = self._view.added(targets.to_hold, dt, settings)
        if (ability := targets.ability) and ability.turn_rate < settings.max_turn_rate:
            settings = _achieved(settings, ability.turn_rate)
        frequency, velocity = bandwidth(settings), targets.velocities.sum() / len(targets.ids)
        if self._state is AT_REST:
            self._state = self._first_state(targets, settings)
            self._change, self._rates = 0 * self._state, self._translation(velocity)
            self._hold(targets, math.inf, settings)
            self._goal = self._state + 2 / frequency * self._translation(velocity)
        elif dt > 0:
            part = self._change * (dt / max(self._time_left, dt))
            self._change, self._time_left = self._change - part, self._time_left - dt
            self._follow(self._translation(velocity) + part / dt, dt, frequency)
            self._hold(targets, dt, settings)
            span = max(PLAN_TIME / frequency, settings.period)
            early = dt if span > SHARED_OVER * dt else 0.0
            if self._problem is None and self._time_left < dt / 2 + early:
                self._problem = self._set_up(targets, span, settings)
            if self._problem and self._time_left < dt / 2:
                self._change = self._plan(self._problem, span, settings)
                self._problem, self._time_left = None, span
        speeds = self._state[SPEEDS:] if self._plans_speeds else None
        return Orbit.of(self._shape(self._state), self._rates[:SPEEDS], speeds)

    def _shape(self, state: np.ndarray) -> Shape:
        return self.KIND.from_harmonics(state[:SPEEDS])

    def _translation(self, velocity: complex) -> np.ndarray:
        rates = np.zeros(len(self._state), complex)
        rates[0] = velocity
        return rates

    def _task(self, points: np.ndarray, targets: Targets, settings: EncirclementSettings) -> Task:
        lap = self._margins.lap(targets, self._rates, settings)
        self._plans_speeds = lap.speed_terms > 0
        clearances = self._margins.clearances(targets, settings)
        limit = self._lap_time.limit(points, lap, settings.standoff + self._view.margin)
        return Task(points, *clearances, lap, limit, self.ROUGHNESS)

    def _first_state(self, targets: Targets, settings: EncirclementSettings) -> np.ndarray:
        self._margins.update(targets, math.inf, settings)
        task = self._task(targets.positions, targets, settings)
        radius = task.lap.tightest(compass()).max()
        box = paper_fit.bounding_box(targets.positions, None)
        start = self.KIND.like(paper_fit.circumscribe(box, task.clearances.max(), radius))
        state = np.append(start.harmonics(), speed_plan.steady(task.lap.speeds[0]))
        try:
            for _ in range(FIRST_DESCENTS):
                programme = QuadraticProgramme(self._shape(state), state[SPEEDS:], task)
                state = state + programme.descent() * 0.7
        except SolverError:
            self.solver_failures += 1
        return self._scaled_to_hold(state, task)

    def _set_up(self, targets: Targets, span: float, settings: EncirclementSettings) -> _Problem:
        self._margins.update(targets, span, settings)
        self._lap_time.update(complex(targets.velocities.mean()), span, settings)
        task = self._task(self._margins.ahead(targets, settings), targets, settings)
        goal = self._goal + self._change
        programme = QuadraticProgramme(self._shape(goal), goal[SPEEDS:], task)
        return _Problem(goal, task, programme, self._check.held[targets.ids])

    def _plan(self, problem: _Problem, span: float, settings: EncirclementSettings) -> np.ndarray:
        """Return the goal's change over `span` seconds, besides moving with the convoy.

        That is part of the change that the held targets force, and less of the optimal one.
        """
        frequency, (goal, task, programme, held) = bandwidth(settings), problem
        try:
            forced = programme.least_change(held)
            optimal = programme.descent(self._margins.slack) - forced
        except SolverError:
            self.solver_failures += 1
            return self._scaled_to_hold(goal, task) - goal
        self.period = programme.period
        self._lap_time.note(self.period, task.lap)
        forced *= min(frequency * span / EASE, 1)
        growing = optimal[1].real > 0 or not held.all()
        travel = (GROWTH_SPEED if growing else SHRINK_SPEED) * settings.speed * span
        distance = programme.travel(optimal)
        return forced + optimal * min(travel / max(distance, travel), frequency * span, 0.5)

    def _follow(self, goal_rates: np.ndarray, dt: float, frequency: float) -> None:
        """Move the goal steadily for `dt`, and step the filter exactly."""
        rest = self._goal - 2 / frequency * goal_rates
        offset, excess = self._state - rest, self._rates - goal_rates
        pull = (excess + frequency * offset) * dt
        decay = math.exp(-frequency * dt)
        self._goal = self._goal + dt * goal_rates
        self._state = rest + dt * goal_rates + (offset + pull) * decay
        self._rates = goal_rates + (excess - frequency * pull) * decay

    def _hold(self, targets: Targets, dt: float, settings: EncirclementSettings) -> None:
        """Grow the orbit at once by as much as the clearance check asks."""
        if (scale := self._check.scale(self._shape(self._state), targets, dt, settings)) > 1:
            growth = _growth(self._state, scale)
            self._state = self._state + growth
            self._rates = self._rates + growth * min(1 / dt, 2 * bandwidth(settings))

    def _scaled_to_hold(self, state: np.ndarray, task: Task) -> np.ndarray:
        """Scale a shape about its centre until it meets the demands. This needs no solver."""
        shape = self._shape(state)
        points, normals, radii = shape.rim()
        polygon = InscribedPolygon(points, shape.centre)
        to_hold = polygon.scale_to_hold(task.extents(polygon))
        to_fly = (task.lap.tightest(normals) / radii).max()
        return state + _growth(state, max(1.0, (1 + 1e-9) * max(to_hold, to_fly)))


class RacetrackFit(TightFit):
    """`fit: racetrack`."""

    KIND = Racetrack
    ROUGHNESS = 0.3  # Its turn must change, from a straight to a bend.


def _growth(state: np.ndarray, scale: float) -> np.ndarray:
    """Return the change that scales the shape about its centre."""
    growth = (scale - 1) * state
    growth[0] = growth[SPEEDS:] = 0
    return growth
