"""The ellipse of least mean range that keeps the standoff and that the agent can follow.

Three stages:

1. The *goal* grows as much as it must to hold the targets where they will soon be, and creeps
   towards the best such ellipse no faster than the agent can follow.
2. The *orbit* trails the goal through a critically damped filter, which gives it smooth rates.
   The filter's lag equals the goal's lead, so a steady convoy is followed with no lag at all.
3. A *clearance check* scales the orbit up if a target is still within the standoff.
"""

import math

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse, Harmonics
from convoy_guidance_ros.core.fits import paper_fit
from convoy_guidance_ros.core.fits.clearance import InscribedPolygon
from convoy_guidance_ros.core.fits.clearance_check import ClearanceCheck
from convoy_guidance_ros.core.fits.lap_cost import Lap
from convoy_guidance_ros.core.fits.margins import EASE, UNTRIED_TURN, Margins, bandwidth
from convoy_guidance_ros.core.fits.solver import QuadraticProgramme, SolverError, settle
from convoy_guidance_ros.core.orbit import AT_REST, Orbit
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.targets import Targets
from convoy_guidance_ros.core.vehicle import speed_schedule

SHRINK_SPEED = 0.25  # of the agent's speed: how fast the rim moves to come nearer
GROWTH_SPEED = 0.3  # of the agent's speed: how fast it moves for a newcomer or a wider bend
PLAN_TIME = 0.25  # over the bandwidth: the goal is solved for this often, and glides between


def flyable_radius(settings: EncirclementSettings, convoy_speed: float) -> float:
    """Return the radius of a circle that can be flown at cruise speed round a moving convoy, m."""
    passing = settings.speed + convoy_speed + settings.max_wind
    return passing**2 / (settings.speed * settings.max_turn_rate * UNTRIED_TURN)


class TightFit:
    """`fit: tight`."""

    def __init__(self) -> None:
        self.solver_failures = 0
        self._goal = self._shape = self._rates = AT_REST
        self._change, self._time_left = AT_REST, 0.0  # what the goal has yet to do, and by when
        self._margins = Margins()
        self._check = ClearanceCheck()

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Advance the orbit by `dt` seconds."""
        frequency = bandwidth(settings)
        drift = np.array([complex(targets.velocities.sum()) / len(targets.ids), 0, 0])
        if self._shape is AT_REST:
            self._shape, self._rates = self._first_shape(targets, settings), drift
            self._hold(targets, math.inf, settings)
            self._goal = self._shape + 2 / frequency * drift
        elif dt > 0:
            part = self._change * (dt / max(self._time_left, dt))
            self._change, self._time_left = self._change - part, self._time_left - dt
            self._follow(drift + part / dt, dt, frequency)
            self._hold(targets, dt, settings)
            if self._time_left < dt / 2:
                self._time_left = max(PLAN_TIME / frequency, settings.period)
                self._change = self._plan(targets, self._time_left, settings)
        return Orbit(Ellipse.from_harmonics(self._shape), self._rates)

    def _first_shape(self, targets: Targets, settings: EncirclementSettings) -> Harmonics:
        self._margins.update(targets, math.inf, settings)
        clearances = self._margins.clearances(targets, settings)
        reach = (np.abs(targets.positions - targets.positions.mean()) + clearances).max()
        lap = self._margins.lap(reach, targets, settings)
        box = paper_fit.bounding_box(targets.positions, None)
        ellipse = paper_fit.circumscribe(box, clearances.max(), lap.least_radii(1).max())
        try:
            ellipse = settle(ellipse, targets.positions, clearances, lap)
        except SolverError:
            self.solver_failures += 1
        return _scaled_to_hold(ellipse.harmonics(), targets.positions, clearances, lap)

    def _plan(self, targets: Targets, span: float, settings: EncirclementSettings) -> Harmonics:
        """Return the goal's change over `span` seconds, besides drifting with the convoy.

        It is part of the change that the held targets force, and less of the one wished for.
        """
        frequency, margin_model, goal = (
            bandwidth(settings),
            self._margins,
            Ellipse.from_harmonics(self._goal),
        )
        margin_model.update(targets, span, settings)
        soon, clearances = (
            margin_model.ahead(targets, settings),
            margin_model.clearances(targets, settings),
        )
        lap, held = margin_model.lap(goal.a, targets, settings), self._check.held[targets.ids]
        programme = QuadraticProgramme(goal, soon, clearances, lap)
        try:
            forced = programme.least_change(held)
            wished = programme.descent(margin_model.slack) - forced
        except SolverError:
            self.solver_failures += 1
            return _scaled_to_hold(self._goal, soon, clearances, lap) - self._goal
        forced *= min(frequency * span / EASE, 1)
        growing = wished[1].real > 0 or not held.all()
        travel = (GROWTH_SPEED if growing else SHRINK_SPEED) * settings.speed * span
        rim_distance = float(np.abs(wished).sum())  # No point of the rim moves further.
        return forced + wished * min(travel / max(rim_distance, travel), frequency * span, 0.5)

    def _follow(self, goal_rates: Harmonics, dt: float, frequency: float) -> None:
        """Move the goal steadily for `dt`, and step the filter exactly."""
        rest = self._goal - 2 / frequency * goal_rates
        offset, excess = self._shape - rest, self._rates - goal_rates
        pull = (excess + frequency * offset) * dt
        decay = math.exp(-frequency * dt)
        self._goal = self._goal + dt * goal_rates
        self._shape = rest + dt * goal_rates + (offset + pull) * decay
        self._rates = goal_rates + (excess - frequency * pull) * decay

    def _hold(self, targets: Targets, dt: float, settings: EncirclementSettings) -> None:
        """Grow the orbit at once by as much as the clearance check asks."""
        if (scale := self._check.scale(self._shape, targets, dt, settings)) > 1:
            growth = self._shape * np.array([0, scale - 1, scale - 1])
            self._shape = self._shape + growth
            self._rates = self._rates + growth * min(1 / dt, 2 * bandwidth(settings))


def _scaled_to_hold(
    shape: Harmonics, points: np.ndarray, clearances: np.ndarray, lap: Lap
) -> Harmonics:
    """Scale an ellipse about its centre until it meets the demands. This needs no solver."""
    ellipse = Ellipse.from_harmonics(shape)
    rim = InscribedPolygon(ellipse)
    to_hold = rim.scale_to_hold(rim.extents(points) + clearances[:, None])
    to_fly = (lap.least_radii(unit(ellipse.tilt)) / speed_schedule.radii(ellipse)).max()
    scale = max(1.0, (1 + 1e-9) * max(to_hold, to_fly))
    return shape * np.array([1, scale, scale])
