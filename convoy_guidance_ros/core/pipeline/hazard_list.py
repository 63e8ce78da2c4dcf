"""Every hazard that the safety filter heeds. A new one is a `Hazard`, and a line in the list."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Estimate, Reference
from convoy_guidance_ros.core.safety.hazards import Hazard
from convoy_guidance_ros.core.safety.surroundings import Surroundings
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.terrain.altimeter import Altimeter
from convoy_guidance_ros.core.terrain.terrain_hazard import terrain_hazards
from convoy_guidance_ros.core.vehicle.steering_point import guarded_point


class HazardQuery(NamedTuple):
    """What a source of hazards may go by."""

    inputs: Inputs
    altimeter: Altimeter
    agent: AgentState  # at the point that is guarded
    off: float  # m from flying along the orbit
    swing: float  # m by which an unknown lever arm may move it
    followed: Orbit | None  # encirclement's orbit, while the agent steers by it
    limits: GuidanceSettings


SOURCES: list[Callable[[HazardQuery], Sequence[Hazard]]] = [
    lambda at: at.inputs.targets.hazards(at.off, at.swing, at.limits),
    lambda at: at.inputs.targets.reachable(at.agent.wind, at.limits),
    lambda at: at.inputs.targets.kept_for_the_lost(at.followed) if at.followed else [],
    lambda at: at.inputs.team.hazards(at.inputs.settings),
    lambda at: at.inputs.space.hazards(at.agent, at.limits) if at.inputs.space else [],
    lambda at: terrain_hazards(at.altimeter, at.limits),
]


def surroundings(
    inputs: Inputs, altimeter: Altimeter, state: Estimate, reference: Reference
) -> Surroundings | None:
    """Return the hazards of a step, or None if it is not known where the agent is."""
    if state.agent is None:
        return None
    agent = guarded_point(state.agent, reference.orbit if reference.path else None, state.limits)
    followed = None if state.faults or reference.faults or reference.task.orbit else state.orbit
    query = HazardQuery(
        inputs, altimeter, agent, reference.off, state.swing, followed, state.limits
    )
    return Surroundings(
        agent,
        lambda: (each for source in SOURCES for each in source(query)),
        state.now,
        state.limits,
    )
