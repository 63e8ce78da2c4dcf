"""Widens the orbit in good time round what stands on its rim.

That is a target that is excluded or lost, or a teammate that has stopped and timed out. The safety
filter alone would meet it head on, and could only loop away.
"""

import math

import numpy as np

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.team.radial_offset import SIDESTEP, padded_separation
from convoy_guidance_ros.core.team.team_picture import TeamPicture

PADDING = 0.25  # of the turn radius: the berth that is given beyond a disc
GRAZING = 0.25  # of a radius: past a disc that juts in by less, the filter swerves inside
LEAD = 2.0  # turn radii that are flown while the offset starts, and settles
STOPPED = 0.1  # of cruise speed

Obstacle = tuple[complex, complex, float]  # position, velocity and radius


def obstacles(discs: Discs | None, team: TeamPicture, limits: GuidanceSettings) -> list[Obstacle]:
    """Return what the orbit was not fitted round, and does not go round with the agent."""
    found: list[Obstacle] = []
    if discs and (loose := discs.states != TrackStatus.TRACKED.value).any():
        found += zip(
            discs.positions[loose], discs.velocities[loose], discs.radii[loose], strict=True
        )
    for position, velocity, doubt in team.tracker.hypothesised(limits) if team.has_strays else ():
        if abs(velocity) < STOPPED * limits.speed:
            found.append((position, velocity, padded_separation(limits) + doubt))
    return found


def bypass_offset(
    path: Orbit, loose: list[Obstacle], agent: AgentState, limits: GuidanceSettings
) -> float:
    """Return the metres outside the path that clear each obstacle, as it will lie on arrival."""
    if not loose:
        return 0.0
    positions, velocities, radii = map(np.array, zip(*loose, strict=True))
    shape, drifts, here = path.shape, velocities - path.velocity, agent.pose.position
    turns = limits.sense * np.angle((positions - shape.centre) / (here - shape.centre + 1e-9))
    way = np.maximum(np.abs(positions - here), turns / math.tau * shape.perimeter)
    depths = shape.distances(positions + drifts * way / limits.speed)
    offsets = depths + radii + PADDING * limits.turn_radius
    soon = way - radii < offsets / SIDESTEP + LEAD * limits.turn_radius
    # An agent that is on its way round the outside of one does not cut back inside.
    blocks = depths - max(shape.nearest(here).distance, 0.0) < (1 - GRAZING) * radii
    return float(offsets[blocks & soon & (turns > 0)].max(initial=0.0))
