"""Slows a vehicle that can stop, as it closes on a teammate.

The safety filter predicts a teammate straight on, so two that dodge at once can still meet.
If each closes only its own half of the gap, they cannot meet.
"""

import cmath
from collections.abc import Iterable

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip, unit
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.team.presence import Hypothesis

REACTION = 0.4  # s in which the other's new state arrives, and is acted on
HALTED = 0.05  # of cruise speed


def brake(
    command: Command, agent: AgentState, others: Iterable[Hypothesis], settings: GuidanceSettings
) -> Command:
    """Return the command, no faster than lets it stop short of each of the `others`.

    If that halts it, it turns on the spot to face away from those that are at hand.
    """
    speed, least = command.speed, 1.05 * (settings.separation or 0)
    halted, away = HALTED * settings.speed, 0j
    for position, _, uncertainty in others:
        offset = (position - agent.pose.position) * unit(-agent.pose.heading)
        closing = max(abs(offset) - least - uncertainty, 0.0) / 2 / (REACTION + settings.turn_lag)
        if offset.real > 0:
            speed = min(speed, closing * abs(offset) / offset.real)
        if closing < halted:
            away -= unit(cmath.phase(offset))
    if speed < halted <= command.speed:
        return Command(speed, clip(cmath.phase(away) / REACTION, settings.max_turn_rate))
    return command._replace(speed=speed)
