"""Lets a multicopter face the point to look at, while guidance steers its direction of travel."""

import cmath
import math

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT
from convoy_guidance_ros.core.planar import Pose, clip, shorten, unit, wrap
from convoy_guidance_ros.core.steering import STOP, Command, heading_gain
from convoy_guidance_ros.core.timing import Latest
from convoy_guidance_ros.core.vehicle.state_observer import lagged

OVERHEAD = 0.1  # of the turn radius: nearer than this, a point has no steady bearing


class Nose:
    """Stands between guidance and the vehicle, and shows guidance a vehicle that points its way.

    A multicopter flies whatever velocity it is sent, however it faces. So its course is the sum of
    the turns that guidance has commanded, and its yaw is free. The velocity that is sent depends
    neither on the yaw nor on the point, so nothing that the camera does can bend the orbit.
    """

    def __init__(self, max_latency: float) -> None:
        self._point: Latest[complex] = Latest(max_latency)
        self._point_velocity = 0j
        self._pose = Pose(0j, 0.0)  # as reported
        self._course, self._turn_rate = 0.0, 0.0
        self._sent: Command | None = None  # None until guidance drives, and once it has let go
        self._time = -math.inf

    def take_point(self, point: complex, stamp: float, now: float) -> None:
        """Take the point to face, or raise InputError to say why it is skipped."""
        before, then = self._point.fresh(now, INPUT_TIMEOUT), self._point.time
        self._point.update(point, stamp, now)
        dt = self._point.time - then
        self._point_velocity = (point - before) / dt if before is not None and dt > 0 else 0j

    def has_point(self, now: float) -> bool:
        """Tell whether there is a point to face."""
        return self._point.fresh(now, INPUT_TIMEOUT) is not None

    def travelling(self, pose: Pose, now: float, settings: GuidanceSettings) -> Pose:
        """Take the reported pose, and return it with the course in place of the yaw."""
        self._pose = pose
        self._advance(now, settings)
        return Pose(pose.position, self._course)

    def let_go(self) -> None:
        """Note that someone else has the vehicle. It will next set off along its nose."""
        self._sent = None

    def yaw_rate(self, command: Command, now: float, settings: GuidanceSettings) -> float:
        """Take a command of guidance's, and return the yaw rate to send with it, rad/s.

        With no point to face, the nose returns to the course.
        """
        self._advance(now, settings)
        if command == STOP:  # The course is kept, or it would resume towards the convoy.
            self._sent = self._sent and STOP
            return 0.0
        self._sent = command
        bearing, rate = self._course, command.turn_rate
        if (point := self._point.fresh(now, INPUT_TIMEOUT)) is not None:
            sight = point - self._pose.position
            if abs(sight) < OVERHEAD * settings.turn_radius:
                return 0.0
            # A change of subject is a jump, not a speed.
            theirs = shorten(self._point_velocity, settings.top_speed)
            bearing = cmath.phase(sight)
            rate = ((theirs - command.speed * unit(self._course)) / sight).imag
        error = wrap(bearing - self._pose.heading)
        return clip(rate + heading_gain(settings) * error, settings.max_yaw_rate)

    def _advance(self, now: float, settings: GuidanceSettings) -> None:
        dt, self._time = now - self._time, now
        if self._sent is None:
            self._course, self._turn_rate = self._pose.heading, 0.0
        elif 0 < dt <= settings.input_timeout:
            goal = self._sent.turn_rate
            self._turn_rate, mean = lagged(self._turn_rate, goal, settings.turn_lag, dt)
            self._course = wrap(self._course + mean * dt)
