"""The paper's law: a vector field, and proportional control of heading (its section III)."""

import math

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import wrap
from convoy_guidance_ros.core.steering import AgentState, Command


def desired_heading(ellipse: Ellipse, position: complex, settings: GuidanceSettings) -> float:
    """Return the field's direction psi_D at a position, rad."""
    local, sense = ellipse.to_local(position), settings.sense
    rise, run = sense * ellipse.b**2 * local.real, -sense * ellipse.a**2 * local.imag
    tangent = math.atan2(rise, run) if local else 0.0  # psi_T, which is zero at the centre
    offset = math.atan(settings.k_gamma * (ellipse.gamma(position) - 1))  # psi_O
    return ellipse.tilt + tangent + sense * offset


class PaperLaw:
    """`law: paper`. It steers by the pose as reported, and takes the ellipse as fixed."""

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Turn towards the field at constant speed."""
        position, heading = agent.measured
        error = wrap(desired_heading(orbit.ellipse, position, settings) - heading)
        return Command(settings.speed, settings.k_psi * error)
