"""Steers a target of a physics simulator along its route, by pure pursuit."""

import numpy as np

from convoy_guidance_ros.core.planar import Pose, clip, unit
from convoy_guidance_ros.core.steering import STOP, Command
from convoy_guidance_ros.sim.routes import Route

STEP = 0.25  # s between the points of the route
AHEAD = 12  # points from the nearest to the one that is steered for
MOST_TURN = 1.0  # rad/s


class Driver:
    """It goes by the pose alone, so a pause, a reset or a push needs no care."""

    def __init__(self, route: Route, index: int, speed: float) -> None:
        times = np.linspace(0, route.duration, round(route.duration / STEP) + 2)
        self._points, self._speed = route.track(index, times), speed
        self._loops = abs(self._points[-1] - self._points[0]) < speed * STEP
        self._directions = np.exp(1j * np.angle(np.gradient(self._points)))

    def command(self, pose: Pose) -> Command:
        """Return the command for a vehicle at `pose`. It stops at the end of an open route."""
        points, heading = self._points, unit(pose.heading)
        reach = AHEAD * STEP * self._speed  # m
        # Where the route crosses itself, the branch that runs the vehicle's way is the nearer.
        costs = np.abs(points - pose.position) + reach / 2 * np.abs(self._directions - heading)
        aim = int(costs.argmin()) + AHEAD
        if aim >= len(points) and not self._loops:
            return STOP
        bearing = float(np.angle((points[aim % len(points)] - pose.position) / heading))
        return Command(self._speed, clip(2 * self._speed * bearing / reach, MOST_TURN))
