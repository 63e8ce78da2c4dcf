"""The point that a law steers, so that the point which is reported keeps to the orbit.

A point behind the axle swings left when the vehicle turns right, so steering by it is unstable.
The laws steer the axle, beside the orbit by as much as the reported point overhangs.
"""

import math

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, clip, dot, unit
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.vehicle.speed_schedule import slowest_speed


def axle(agent: AgentState) -> AgentState:
    """Return the state of the agent's axle."""
    if not agent.arm:
        return agent
    measured, pose = (
        Pose(position - agent.arm * unit(heading), heading)
        for position, heading in (agent.measured, agent.pose)
    )
    return agent._replace(measured=measured, pose=pose).with_arm(0j)


def guarded_point(
    agent: AgentState, orbit: Orbit | None, settings: GuidanceSettings
) -> AgentState:
    """Return the state for the safety filter: the reported point's, unless that is a tail.

    Every turn away from a hazard first swings a tail towards it, so none would count as an escape.
    """
    if agent.arm.real >= 0:
        return agent
    return steering_point(agent, orbit, settings) if orbit else axle(agent)


def steering_point(agent: AgentState, orbit: Orbit, settings: GuidanceSettings) -> AgentState:
    """Return the axle's state, moved outward by the overhang. Its change is given as a wind."""
    if not agent.arm:
        return agent
    state, speed = axle(agent), max(agent.speed, slowest_speed(settings))
    rim = orbit.shape.nearest(state.pose.position)

    def overhang(seconds: float) -> float:
        """Return how far outside the orbit the point is, m, if the axle runs along it."""
        then = orbit.after(seconds)
        position = state.pose.position - rim.distance * rim.normal + seconds * state.velocity
        near = then.shape.nearest(position)
        crab = math.asin(clip(dot(then.rim_velocity(near) - agent.wind, near.normal) / speed, 1))
        heading = near.normal * unit(settings.sense * (math.pi / 2 - crab))
        point = position - near.distance * near.normal + agent.arm * heading
        return then.shape.nearest(point).distance

    # A change of overhang turns the vehicle. Taking it from an arm's length back allows for that.
    back = -agent.arm.real / settings.speed
    outward = overhang(back)
    rate = (overhang(back + settings.period) - outward) / settings.period
    measured, pose = (
        Pose(position + outward * rim.normal, heading)
        for position, heading in (state.measured, state.pose)
    )
    wind = state.wind + clip(rate, speed / 4) * rim.normal
    return state._replace(measured=measured, pose=pose, wind=wind)
