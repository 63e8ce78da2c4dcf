"""Slows a vehicle that can stop, as it closes on a teammate.

The guard takes a teammate to keep its course, so two that dodge at once can dodge into each other.
If each closes only its own half of the gap, they cannot meet.
"""

from collections.abc import Iterable

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.team.presence import Guess

REACTION = 0.4  # s in which word of the other's move arrives, and is acted on


def brake(
    command: Command, agent: AgentState, others: Iterable[Guess], settings: GuidanceSettings
) -> Command:
    """Return the command, no faster than lets it stop short of each of the `others`."""
    speed, least = command.speed, 1.05 * (settings.separation or 0)
    for position, _, doubt in others:
        offset = (position - agent.pose.position) * unit(-agent.pose.heading)
        if offset.real > 0:
            closing = max(abs(offset) - least - doubt, 0.0) / 2 / (REACTION + settings.turn_lag)
            speed = min(speed, closing * abs(offset) / offset.real)
    return command._replace(speed=speed)
