"""Steers along a line of points, by making for one a little way ahead."""

import cmath
import math

import numpy as np

from convoy_guidance_ros.core.laws.feedforward_law import CHASE, MAX_CRAB
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip, unit, wrap
from convoy_guidance_ros.core.steering import AgentState, Command, heading_gain

LOOKAHEAD = 1.5  # turn radii


class PathFollower:
    """The path starts at the agent, and is replaced before the agent has gone far along it."""

    def __init__(self, path: np.ndarray, convoy_velocity: complex) -> None:
        self.path, self._convoy_velocity = path, convoy_velocity
        self._along = np.append(0, np.abs(np.diff(path)).cumsum())  # m

    def at(self, metres: np.ndarray) -> np.ndarray:
        """Return the points that are so far along."""
        return np.interp(metres, self._along, self.path)

    def steer(self, agent: AgentState, settings: GuidanceSettings) -> Command:
        """Return the nominal command."""
        position, heading = agent.pose_after(settings.turn_lag)
        chasing = abs(self._convoy_velocity - agent.wind) / CHASE
        speed = min(max(settings.speed, chasing), settings.top_speed)
        lookahead = LOOKAHEAD * speed / settings.max_turn_rate
        stations = np.linspace(0, lookahead + speed * settings.turn_lag, 24)
        passed = stations[np.abs(self.at(stations) - position).argmin()]
        course = cmath.phase(self.at(passed + lookahead) - position)
        crab = math.asin(clip((agent.wind / unit(course)).imag / speed, MAX_CRAB))
        error = wrap(course - crab - heading)
        return Command(speed, heading_gain(settings) * error - agent.turn_bias)
