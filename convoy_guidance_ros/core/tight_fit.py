"""The shortest ellipse that keeps the standoff and that the agent can follow.

Three stages:

1. The *goal* grows as much as it must to hold the targets where they will soon be, and creeps
   towards the shortest such ellipse no faster than the agent can follow.
2. The *orbit* trails the goal through a critically damped filter, which gives it smooth rates.
   The filter's lag equals the goal's lead, so a steady convoy is followed with no lag at all.
3. A *guard* scales the orbit up if a target is still within the standoff, or a bend too tight.
"""

import math

import numpy as np

from convoy_guidance_ros.core import paper_fit
from convoy_guidance_ros.core.ellipse import Ellipse, Harmonics
from convoy_guidance_ros.core.nnls import Solver, SolverError
from convoy_guidance_ros.core.orbit import AT_REST, Orbit
from convoy_guidance_ros.core.parameters import MAX_TARGETS, EncirclementSettings
from convoy_guidance_ros.core.shortest import Programme, Rim, shorten
from convoy_guidance_ros.core.targets import Targets

TURN_SHARE = 0.85  # of the turn limit goes to the orbit's bends; the rest is for corrections
SPEED_RESERVE = 0.25  # of `max_target_speed`: what the convoy may gain before the bends widen
CLEAR_OF_GUARD = 1.02  # of the radius floor, so that the guard is not always at work
SHRINK_SPEED = 0.15  # of the agent's speed: how fast the rim moves to get shorter
GROWTH_SPEED = 0.3  # of the agent's speed: how fast the rim moves to take in a newcomer
PLAN_TIME = 0.06  # over the bandwidth: the goal is solved for this often, and glides between
CUSHION = 0.5  # of target speed / bandwidth; a start from rest gains 1 / e of that on the filter


def flyable_radius(settings: EncirclementSettings, convoy_speed: float) -> float:
    """Return the tightest bend that the agent can hold while the orbit moves against it, m.

    It then passes the rim at its own speed plus the drift, and needs that squared over the radius
    as sideways acceleration. It has its speed times its turn rate.
    """
    limit = max(settings.max_target_speed, convoy_speed)
    drift = min(convoy_speed + SPEED_RESERVE * limit, limit) + settings.max_wind
    acceleration = settings.speed * settings.max_turn_rate * TURN_SHARE
    return max(
        (settings.speed + drift) ** 2 / acceleration, CLEAR_OF_GUARD * settings.radius_floor
    )


def bandwidth(settings: EncirclementSettings) -> float:
    """Return the natural frequency of the orbit's filter, rad/s: as agile as the agent."""
    return min(settings.max_turn_rate, settings.rate / 4)


def cushion(settings: EncirclementSettings) -> float:
    """Return the metres added to the standoff, which a swerving target may use up."""
    return CUSHION * settings.max_target_speed / bandwidth(settings)


class TightFit:
    """`fit: tight`."""

    def __init__(self) -> None:
        self.solver_failures = 0
        self._goal = self._shape = self._rates = AT_REST
        self._change, self._time_left = AT_REST, 0.0  # what the goal has yet to do, and by when
        self._forcing, self._wishing = Solver(), Solver()
        self._held = np.zeros(MAX_TARGETS, bool)  # by id: inside the orbit at the last step

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Advance the orbit by `dt` seconds."""
        frequency = bandwidth(settings)
        drift = np.array([complex(targets.velocities.sum()) / len(targets.ids), 0, 0])
        if self._shape is AT_REST:
            self._shape, self._rates = self._first_shape(targets, settings), drift
            self._guard(targets, math.inf, settings)
            self._goal = self._shape + 2 / frequency * drift
        elif dt > 0:
            part = self._change * (dt / max(self._time_left, dt))
            self._change, self._time_left = self._change - part, self._time_left - dt
            self._follow(drift + part / dt, dt, frequency)
            self._guard(targets, dt, settings)
            if self._time_left < dt / 2:
                self._time_left = max(PLAN_TIME / frequency, settings.period)
                self._change = self._plan(targets, self._time_left, settings)
        return Orbit(Ellipse.from_harmonics(self._shape), self._rates)

    def _first_shape(self, targets: Targets, settings: EncirclementSettings) -> Harmonics:
        standoff, radius = _demands(targets, settings)
        box = paper_fit.bounding_box(targets.positions, None)
        ellipse = paper_fit.circumscribe(box, standoff, radius)
        try:
            ellipse = shorten(ellipse, targets.positions, standoff, radius)
        except SolverError:
            self.solver_failures += 1
        return _scaled_to_hold(ellipse.harmonics(), targets.positions, standoff, radius)

    def _plan(self, targets: Targets, span: float, settings: EncirclementSettings) -> Harmonics:
        """Return the goal's change over `span` seconds, besides drifting with the convoy.

        It is the whole change that the held targets force, and part of the one wished for.
        """
        frequency, (standoff, radius) = bandwidth(settings), _demands(targets, settings)
        lead = 2 / frequency + span
        soon = targets.positions + lead * targets.velocities - span * targets.velocities.mean()
        held = self._held[targets.ids]
        programme = Programme(Ellipse.from_harmonics(self._goal), standoff, radius)
        try:
            forced = programme.least_change(soon[held], self._forcing)
            wished = programme.descent(soon, self._wishing) - forced
        except SolverError:
            self.solver_failures += 1
            return _scaled_to_hold(self._goal, soon, standoff, radius) - self._goal
        travel = (SHRINK_SPEED if held.all() else GROWTH_SPEED) * settings.speed * span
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

    def _guard(self, targets: Targets, dt: float, settings: EncirclementSettings) -> None:
        """Keep held targets inside. One that joins or leaps outside is left to the goal."""
        rim = Rim(Ellipse.from_harmonics(self._shape))
        extents = rim.extents(targets.positions)
        intrusion = (extents - rim.reach).max(axis=1) + settings.standoff
        leap = 2 * (settings.top_speed + settings.max_target_speed) * dt
        held = intrusion <= np.where(self._held[targets.ids], leap, 0.0)
        self._held[:] = False
        self._held[targets.ids] = held
        scale = rim.scale_to_hold(extents[held], settings.standoff, settings.radius_floor)
        if scale > 1:
            growth = self._shape * np.array([0, scale - 1, scale - 1])
            self._shape = self._shape + growth
            self._rates = self._rates + growth * min(1 / dt, 2 * bandwidth(settings))


def _demands(targets: Targets, settings: EncirclementSettings) -> tuple[float, float]:
    """Return the standoff and the tightest radius that the goal must have, m."""
    convoy_speed = abs(complex(targets.velocities.mean()))
    standoff = settings.standoff + float(targets.margins.max()) + cushion(settings)
    return standoff, flyable_radius(settings, convoy_speed)


def _scaled_to_hold(
    shape: Harmonics, points: np.ndarray, standoff: float, radius: float
) -> Harmonics:
    """Scale an ellipse about its centre until it holds the points. This needs no solver."""
    rim = Rim(Ellipse.from_harmonics(shape))
    scale = max(1.0, (1 + 1e-9) * rim.scale_to_hold(rim.extents(points), standoff, radius))
    return shape * np.array([1, scale, scale])
