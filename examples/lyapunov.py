"""A steering law of your own: a Lyapunov vector field, after Frew, Lawrence and Morris (2008).

PYTHONPATH=examples convoy_guidance evaluate road_convoy \\
    --set law=lyapunov:LyapunovField --set law_parameters.reach=1.5
"""

import cmath
import math

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState, Command, PlannedCommand


class LyapunovField:
    """The field runs along the orbit, and down the slope of the squared distance from it."""

    def __init__(self, reach: float = 1.0, gain: float = 2.0) -> None:
        if reach <= 0 or gain <= 0:
            raise ValueError('reach and gain must be above 0')
        self.reach = reach  # turn radii off the orbit, at which the field leans in by 45 degrees
        self.gain = gain  # of the turn limit, for each radian of heading error

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Turn as fast as the field turns, and towards it."""
        position, heading = agent.pose_after(settings.turn_lag)
        speed = orbit.speed_at(position) or settings.speed
        moment = settings.period
        here = self._heading(orbit, position, speed, agent.wind, settings)
        ahead = position + moment * agent.velocity
        next_ = self._heading(orbit.after(moment), ahead, speed, agent.wind, settings)
        field_rate = math.remainder(next_ - here, math.tau) / moment
        error = math.remainder(here - heading, math.tau)
        return PlannedCommand(speed, field_rate + self.gain * settings.max_turn_rate * error)

    def _heading(
        self, orbit: Orbit, at: complex, speed: float, wind: complex, settings: GuidanceSettings
    ) -> float:
        """Return the heading at which the agent moves along the field, seen from the orbit."""
        nearest = orbit.shape.nearest(at)
        field = 1j * settings.sense - nearest.distance / (self.reach * settings.turn_radius)
        along = nearest.normal * field / abs(field)
        sideways = ((orbit.velocity - wind) / along).imag  # m/s that the agent must crab against
        return cmath.phase(along) + math.asin(max(-1.0, min(1.0, sideways / speed)))
