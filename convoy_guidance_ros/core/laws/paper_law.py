"""The paper's law: a vector field, and proportional control of heading (its section III)."""

import cmath
import math

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import wrap
from convoy_guidance_ros.core.steering import AgentState, Command


def desired_heading(shape: Shape, position: complex, settings: GuidanceSettings) -> float:
    """Return the field's direction psi_D at a position, rad."""
    (gamma, outward), sense = shape.level(position), settings.sense
    # psi_T, which at the centre is along the major axis
    tangent = cmath.phase(1j * sense * outward) if outward else shape.holding_ellipse().tilt
    return tangent + sense * math.atan(settings.k_gamma * (gamma - 1))  # plus psi_O


class PaperLaw:
    """`law: paper`. It steers by the pose as reported, and takes the orbit as fixed."""

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Turn towards the field at constant speed."""
        position, heading = agent.measured
        error = wrap(desired_heading(orbit.shape, position, settings) - heading)
        return Command(settings.speed, settings.k_psi * error)
