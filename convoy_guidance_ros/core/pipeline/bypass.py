"""Widens the orbit in good time round a target on its rim: one that is excluded, or lost.

The safety filter alone would meet that target head on, and could only loop away from it.
"""

import math

import numpy as np

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.team.radial_offset import SIDESTEP

PADDING = 0.25  # of the turn radius: the berth that is given beyond a disc
GRAZING = 0.25  # of a radius: past a disc that juts in by less, the filter swerves inside
LEAD = 2.0  # rad of turn at the limit: the time that the offset takes to start, and to settle


def bypass_offset(
    path: Orbit, discs: Discs | None, agent: AgentState, limits: GuidanceSettings
) -> float:
    """Return the metres outside the path that clear each disc, as it will lie on arrival."""
    if not (discs and (loose := discs.states != TrackStatus.TRACKED.value).any()):
        return 0.0
    positions, radii, here = discs.positions[loose], discs.radii[loose], agent.pose.position
    shape, drifts = path.shape, discs.velocities[loose] - path.velocity
    turns = limits.sense * np.angle((positions - shape.centre) / (here - shape.centre + 1e-9))
    way = np.maximum(np.abs(positions - here), turns / math.tau * shape.perimeter)
    arrival = np.maximum(way - radii, 0.0) / limits.speed
    depths = shape.distances(positions + drifts * arrival)
    offsets = depths + radii + PADDING * limits.turn_radius
    soon = arrival < offsets / (SIDESTEP * limits.speed) + LEAD / limits.max_turn_rate
    return float(offsets[(depths < (1 - GRAZING) * radii) & soon & (turns > 0)].max(initial=0.0))
