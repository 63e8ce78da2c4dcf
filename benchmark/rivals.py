"""What the package is measured against. Each law gets our filtered pose and wind estimate."""

import cmath
import itertools
import math

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.paper_law import PaperLaw
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.planar import unit, wrap
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.targets import Targets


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


class EnclosingCircle:
    """The smallest circle that keeps the standoff and that the agent can fly."""

    def update(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Orbit:
        """Fit the targets now, and one step ahead for the rates."""
        now, later = (
            self._circle((targets.positions + ahead * targets.velocities).tolist(), settings)
            for ahead in (0, settings.period)
        )
        return Orbit(now, (later.harmonics() - now.harmonics()) / settings.period)

    @staticmethod
    def _circle(points: list[complex], settings: EncirclementSettings) -> Ellipse:
        """Try the centre of every pair and every triple, which is quick enough for a few."""
        centres = [(p + q) / 2 for p, q in itertools.combinations_with_replacement(points, 2)]
        for p, q, r in itertools.combinations(points, 3):
            if q != p and (ratio := (r - p) / (q - p)).imag:
                centres.append(p + (q - p) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag))
        radii = np.abs(np.subtract.outer(centres, points)).max(axis=1)
        centre = centres[radii.argmin()]
        radius = max(float(radii.min()) + settings.standoff, settings.radius_floor)
        return Ellipse(centre.real, centre.imag, radius, radius, 0.0)
