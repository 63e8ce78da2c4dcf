"""Finds a hold point out of the convoy's way, for a vehicle that has no orbit to follow."""

import cmath
import math

import numpy as np

from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import wrap
from convoy_guidance_ros.core.safety.escapes import Hazards
from convoy_guidance_ros.core.steering import AgentState, Command, heading_gain

IN_THE_WAY, OUT_OF_THE_WAY = 0.15, 0.4  # of the radius, beyond it: to set off, and to stand again
NOTICE = 3.0  # times as long as it takes to turn round and drive clear
REPLAN = 0.5  # s
DIRECTIONS = np.exp(1j * np.linspace(0, math.tau, 16, endpoint=False))
DISTANCES = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0)  # of the largest radius


class HoldPoint:
    """Leads a standing vehicle aside when a disc is coming for it, and otherwise leaves it."""

    def __init__(self, fence: Geofence) -> None:
        self.goal: complex | None = None  # m
        self._fence = fence
        self._planned_at = -math.inf

    def plan(
        self, agent: AgentState, hazards: Hazards, now: float, settings: GuidanceSettings
    ) -> None:
        """Set `goal`, or clear it if the agent may stand where it is."""
        if 0 <= now - self._planned_at < REPLAN:
            return
        self._planned_at, reach = now, float(hazards.radii.max())
        notice = NOTICE * (math.pi / settings.max_turn_rate + 2 * reach / settings.speed)
        room = IN_THE_WAY if self.goal is None else OUT_OF_THE_WAY
        gaps = hazards.gaps(0j, 0j, 0.0, notice)
        # A disc that comes no nearer is no reason to move, even if it has grown over the agent.
        nearing = gaps < np.abs(hazards.positions) - 1.05 * hazards.radii
        inside = 0.0 if self.goal is None else settings.turn_radius / 4
        fenced_in = self._fence.room(agent.pose.position) >= inside
        if fenced_in and not (nearing & (gaps < room * hazards.radii)).any():
            self.goal = None
        else:
            self.goal = self._nearest_clear(agent, hazards, 2 * notice, settings)

    def _nearest_clear(
        self, agent: AgentState, hazards: Hazards, notice: float, settings: GuidanceSettings
    ) -> complex | None:
        """Return the place inside the fence that is soonest reached and clear, or the clearest."""
        position, heading = agent.pose
        reach = float(hazards.radii.max())
        offsets = np.outer(DISTANCES, reach * DIRECTIONS).ravel()
        offsets = offsets[self._fence.rooms(position + offsets) >= settings.turn_radius / 2]
        turns = np.abs(np.angle(offsets * cmath.rect(1, -heading))) / settings.max_turn_rate
        times = np.abs(offsets) / settings.speed + turns / 2
        best, most = None, -math.inf
        for index in np.argsort(times):
            offset, time = complex(offsets[index]), float(times[index])
            through_air = offset - agent.wind * time
            on_the_way = hazards.gaps(0j, through_air / time, 0.0, time)
            now = np.minimum(np.abs(hazards.positions) - hazards.radii, 0.0)
            there = hazards.gaps(through_air, 0j, time, notice)
            spare = min(
                (on_the_way - now).min(), (there - 1.5 * OUT_OF_THE_WAY * hazards.radii).min()
            )
            if spare > most:
                best, most = position + offset, spare
            if spare >= -1e-9:
                break
        return best

    def steer(self, agent: AgentState, settings: GuidanceSettings) -> Command:
        """Head for the goal, slowly until it is ahead, so that the turn takes little room."""
        assert self.goal is not None
        position, heading = agent.pose_after(settings.turn_lag)
        error = wrap(cmath.phase(self.goal - position) - heading)
        return Command(settings.speed * max(0.2, math.cos(error)), heading_gain(settings) * error)
