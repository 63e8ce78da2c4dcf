"""Predicts a timed-out teammate by simulating the law that it flies by."""

import cmath
import copy
import math
from typing import NamedTuple

from convoy_guidance_ros.core.laws.feedforward_law import desired_heading
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, clip, unit, wrap
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.radial_offset import RadialOffset
from convoy_guidance_ros.core.vehicle import speed_schedule

STRIDE = 0.2  # rad of turn at the limit: the longest step
MOST_STRIDES = 20  # at one time, however long it was left


class Course(NamedTuple):
    """What an agent steers by once it has given up its teammates."""

    orbit: Orbit
    lane: float  # m of radial offset
    wind: complex


class PredictedTeammate:
    """The teammate keeps its offset and speed until it `gives_up` on us, then flies a `Course`."""

    def __init__(self, last: Presence, time: float, gives_up: float, wind: complex) -> None:
        self.speed, heading = cmath.polar(last.velocity - wind)
        self.pose, self.turn_rate = Pose(last.position, heading), last.turn_rate
        self.velocity, self.time = last.velocity, time
        self.travelled = 0.0  # m since its last known state
        self._last, self._gives_up, self._offset = last, gives_up, RadialOffset()

    def fork(self) -> 'PredictedTeammate':
        """Return another in the same state."""
        other = copy.copy(self)
        other._offset = copy.copy(self._offset)
        return other

    def fly(self, now: float, course: Course, settings: GuidanceSettings) -> None:
        """Move on to `now`. `settings` must give its direction, and it turns as they say."""
        span = now - self.time
        strides = min(math.ceil(span * settings.max_turn_rate / STRIDE), MOST_STRIDES)
        for left in reversed(range(strides)):
            dt = span / strides
            self.time = now - left * dt
            self._stride(dt, course._replace(orbit=course.orbit.after(-left * dt)), settings)

    def _stride(self, dt: float, course: Course, settings: GuidanceSettings) -> None:
        (orbit, lane, wind), last, limit = course, self._last, settings.max_turn_rate
        if self.time < self._gives_up:
            lane, speed = last.lane, max(self.speed, last.slowest)
        else:
            # An offset orbit has no tight bend to slow down for.
            preferred = max(last.preferred, settings.speed) if lane else last.preferred
            keeping_up = abs(orbit.velocity - wind) / speed_schedule.BRISK
            speed = min(max(preferred, keeping_up), last.fastest)
        most_change = speed_schedule.acceleration_limit(settings) / limit
        self.speed += min(limit * dt, 1) * clip(speed - self.speed, most_change)
        self._offset.choose(lane, orbit.shape.nearest(self.pose.position).distance)
        ahead = self.pose.after_arc(self.speed * dt, self.turn_rate * dt).position + wind * dt
        orbit = self._offset.follow(orbit, dt, settings)
        desired = desired_heading(orbit, ahead, self.speed, wind, settings)
        self.turn_rate = clip(wrap(desired - self.pose.heading) / dt, limit)
        position, heading = self.pose.after_arc(self.speed * dt, self.turn_rate * dt)
        self.pose = Pose(position + wind * dt, heading)
        self.velocity = self.speed * unit(heading) + wind
        self.travelled += self.speed * dt
