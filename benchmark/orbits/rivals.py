"""What the package is measured against. Each law gets our filtered pose and wind estimate."""

import cmath
import math

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.laws.paper_law import PaperLaw
from convoy_guidance_ros.core.orbit import Orbit, speed_plan
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.planar import unit, wrap
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.targets import Targets
from convoy_guidance_ros.core.vehicle.speed_schedule import speed_range


class FilteredPaperLaw(PaperLaw):
    """The paper's law, spared the noise that would limit its gains."""

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        return super().steer(orbit, agent._replace(measured=agent.pose), dt, settings)


class GuidingVectorField:
    """The law that Paparazzi flies. Its k_e is `k_gamma`, and its course gain `k_psi`."""

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Steer the ground course onto the field, and turn as the field does along that course."""
        position, velocity, step = agent.pose.position, agent.velocity, 1e-3
        course = self._course(orbit.ellipse, position, settings)
        ahead = self._course(orbit.ellipse, position + velocity * step, settings)
        correction = settings.k_psi * math.sin(course - cmath.phase(velocity))
        return Command(settings.speed, wrap(ahead - course) / step + correction)

    @staticmethod
    def _course(ellipse: Ellipse, position: complex, settings: GuidanceSettings) -> float:
        local = ellipse.to_local(position)
        normal = complex(local.real / ellipse.a**2, local.imag / ellipse.b**2) * unit(ellipse.tilt)
        level = ellipse.gamma(position) - 1
        return cmath.phase(normal * (1j * settings.sense - settings.k_gamma * level))


class SafeCircle:
    """The smallest circle on the convoy's centre that keeps the standoff and can be flown."""

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Fit the targets now, and one step ahead for the rates."""
        # Flying against the convoy and the wind, the agent passes the rim at the sum of all three.
        passing = settings.speed + abs(targets.velocities.mean()) + settings.max_wind
        flyable = float(passing**2 / (settings.speed * settings.max_turn_rate))

        def circle(ahead: float) -> Ellipse:
            points = targets.positions + ahead * targets.velocities
            centre = complex(points.mean())
            radius = max(float(np.abs(points - centre).max()) + settings.standoff, flyable)
            return Ellipse(centre.real, centre.imag, radius, radius, 0.0)

        now, later = circle(0), circle(settings.period)
        rates = (later.harmonics() - now.harmonics()) / settings.period
        _, cruise = speed_range(abs(rates[0]), settings.speed, settings)  # as a loiter holds
        return Orbit.of(now, rates, speed_plan.steady(cruise))
