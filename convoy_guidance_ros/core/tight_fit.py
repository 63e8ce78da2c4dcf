"""The shortest ellipse that keeps the standoff and that the agent can follow.

Three stages, each step:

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
from convoy_guidance_ros.core.orbit import AT_REST, Orbit
from convoy_guidance_ros.core.parameters import MAX_TARGETS, EncirclementSettings
from convoy_guidance_ros.core.shortest import Programme, Rim, SolverError, shorten
from convoy_guidance_ros.core.targets import Targets

TURN_SHARE = 0.85  # of the turn limit goes to the orbit's bends; the rest is for corrections
SHRINK_SPEED = 0.15  # of the agent's speed: how fast the rim moves to get shorter
GROWTH_SPEED = 0.3  # of the agent's speed: how fast the rim moves to take in a newcomer
CUSHION = 0.5  # of target speed / bandwidth; a start from rest gains 1 / e of that on the filter


def flyable_radius(settings: EncirclementSettings, convoy_speed: float = 0.0) -> float:
    """Return the tightest bend that the agent can hold while the orbit moves against it, m.

    It then passes the rim at its own speed plus the drift, and needs that squared over the radius
    as sideways acceleration. It has its speed times its turn rate.
    """
    drift = max(settings.max_target_speed, convoy_speed) + settings.max_wind
    acceleration = settings.speed * settings.max_turn_rate * TURN_SHARE
    return max((settings.speed + drift) ** 2 / acceleration, settings.radius_floor / TURN_SHARE)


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
        self._goal: Harmonics | None = None
        self._shape = self._rates = AT_REST
        self._held = np.zeros(MAX_TARGETS, bool)  # by id: inside the orbit at the last step

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Advance the orbit by `dt` seconds."""
        frequency = bandwidth(settings)
        lead = 2 / frequency
        velocity = complex(targets.velocities.sum()) / len(targets.ids)
        drift = np.array([velocity, 0, 0])
        standoff = settings.standoff + cushion(settings)
        radius = flyable_radius(settings, abs(velocity))

        if self._goal is None:
            self._shape, self._rates = self._first_shape(targets, standoff, radius), drift
            self._guard(targets, math.inf, settings)
            self._goal = self._shape + lead * drift
        elif dt > 0:
            self._follow(self._goal, drift, dt, frequency)
            self._guard(targets, dt, settings)
            self._goal = self._goal + dt * drift
            soon = targets.positions + lead * targets.velocities
            held = self._held[targets.ids]
            programme = Programme(Ellipse.from_harmonics(self._goal), standoff, radius)
            try:
                self._goal = self._goal + self._goal_change(programme, soon, held, dt, settings)
            except SolverError:
                self.solver_failures += 1
                self._goal = _scaled_to_hold(self._goal, soon[held], standoff, radius)
        return Orbit(Ellipse.from_harmonics(self._shape), self._rates)

    def _first_shape(self, targets: Targets, standoff: float, radius: float) -> Harmonics:
        box = paper_fit.bounding_box(targets.positions, None)
        ellipse = paper_fit.circumscribe(box, standoff, radius)
        try:
            ellipse = shorten(ellipse, targets.positions, standoff, radius)
        except SolverError:
            self.solver_failures += 1
        return _scaled_to_hold(ellipse.harmonics(), targets.positions, standoff, radius)

    @staticmethod
    def _goal_change(
        programme: Programme,
        soon: np.ndarray,
        held: np.ndarray,
        dt: float,
        settings: EncirclementSettings,
    ) -> Harmonics:
        """Make the whole change that the held targets force, and part of the one wished for."""
        forced = programme.least_change(soon[held])
        wished = programme.descent(soon) - forced
        travel = (SHRINK_SPEED if held.all() else GROWTH_SPEED) * settings.speed * dt
        rim_distance = float(np.abs(wished).sum())  # No point of the rim moves further.
        share = min(travel / max(rim_distance, travel), bandwidth(settings) * dt, 0.5)
        return forced + share * wished

    def _follow(self, goal: Harmonics, drift: Harmonics, dt: float, frequency: float) -> None:
        """Step the filter exactly, for a goal that moves at `drift` meanwhile."""
        rest = goal - 2 / frequency * drift
        offset, excess = self._shape - rest, self._rates - drift
        pull = (excess + frequency * offset) * dt
        decay = math.exp(-frequency * dt)
        self._shape = rest + dt * drift + (offset + pull) * decay
        self._rates = drift + (excess - frequency * pull) * decay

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


def _scaled_to_hold(
    shape: Harmonics, points: np.ndarray, standoff: float, radius: float
) -> Harmonics:
    """Scale an ellipse about its centre until it holds the points. This needs no solver."""
    rim = Rim(Ellipse.from_harmonics(shape))
    scale = max(1.0, (1 + 1e-9) * rim.scale_to_hold(rim.extents(points), standoff, radius))
    return shape * np.array([1, scale, scale])
