"""A law that goes along the orbit to one bearing from the convoy, and stays there."""

import cmath
import math

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip, dot, unit, wrap
from convoy_guidance_ros.core.steering import AgentState, Command, PlannedCommand, heading_gain

SLOWER = 4  # times than the heading, a position's error is removed
CREEP = 0.05  # of cruise speed: below this, a direction is not worth a full turn


def closing_gain(settings: GuidanceSettings) -> float:
    """Return how fast an error of position is removed, 1/s."""
    gain = heading_gain(settings)
    return gain / SLOWER / (1 + gain * settings.speed_lag / 2)


def towards(
    velocity: complex, heading: float, agent: AgentState, settings: GuidanceSettings
) -> Command:
    """Return the command that turns to a velocity through the air, and flies its forward part."""
    error = wrap(cmath.phase(velocity) - heading)
    turn_rate = (
        heading_gain(settings) * error * min(abs(velocity) / (CREEP * settings.speed), 1.0) ** 2
    )
    return PlannedCommand(max(dot(velocity, unit(heading)), 0.0), turn_rate - agent.turn_bias)


class StationLaw:
    """With `station`. The convoy's heading swings like a trailer's, so a halt does not turn it."""

    def __init__(self) -> None:
        self._way = 0j

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Match the velocity of the orbit's rim, and close the errors along it and across it."""
        way = self._way + orbit.velocity * (dt or settings.period) / orbit.ellipse.b
        self._way = way / max(abs(way), 1.0)
        position, heading = agent.pose_after(settings.turn_lag)
        orbit, closing = orbit.after(settings.turn_lag), closing_gain(settings)
        rim, offset = orbit.shape.nearest(position), position - orbit.shape.centre
        arc = abs(offset) * wrap(
            cmath.phase(way) + (settings.station or 0.0) - cmath.phase(offset)
        )

        holding = (orbit.rim_velocity(rim) - agent.wind) / rim.normal  # outward + i along
        along = holding.imag + clip(closing * arc, settings.speed / 2)
        # Facing the convoy at a standstill leaves no escape, so it edges in only as it moves.
        edging = abs(complex(holding.real, along)) / 2
        coming = closing * max(rim.distance - settings.turn_radius, 0.0)
        outward = clip(
            holding.real - min(closing * rim.distance, edging + coming), settings.top_speed
        )
        along = clip(along, math.sqrt(settings.top_speed**2 - outward**2))
        return towards(complex(outward, along) * rim.normal, heading, agent, settings)
