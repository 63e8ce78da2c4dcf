"""Where the agent will be in the next minutes, as the orbit moves on with the convoy."""

import numpy as np

from convoy_guidance_ros.core.airspace.route import RoutePlan
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.team.timetable import Timetable

GAINING = 1.1  # times the drift: the least speed at which a lap can be timed


def predicted_path(
    times: np.ndarray,
    agent: AgentState,
    orbit: Orbit | None,
    route: RoutePlan,
    settings: GuidanceSettings,
) -> np.ndarray:
    """Return complex points at `times` from now: along a route, or to an orbit and round it."""
    here, speed = agent.pose.position, max(agent.speed, settings.min_speed, settings.speed / 2)
    if route.follower:
        return route.follower.at((speed + abs(agent.wind)) * times)
    if not (orbit := route.circle or orbit):
        return here + agent.velocity * np.minimum(times, 1 / settings.max_turn_rate)
    drift = orbit.velocity - agent.wind
    table = Timetable(orbit.shape, drift, max(speed, GAINING * abs(drift)), settings.sense)
    share = float(table.locate(np.array([here]))[0][0])
    off = here - table.points_at(np.array([share]))[0]
    arrival = abs(off) / speed + 1e-6
    rim = table.points_at(share + np.maximum(times - arrival, 0) / table.period)
    return rim + off * np.maximum(1 - times / arrival, 0) + orbit.velocity * times
