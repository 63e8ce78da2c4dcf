"""Measures the tracking error, and detects an orbit that cannot be flown."""

import math

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import dot, unit
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.vehicle import speed_schedule

CHECK_PERIOD = 0.25  # s between looks
ON_ORBIT, OFF_ORBIT = 0.1, 0.5  # of the turn radius: to have joined, and to have left again
MEMORY = 4 * math.pi  # rad of turn at the limit over which the error is averaged
TOO_TIGHT = 1.1  # of the turn limit
CAUGHT_UP = 0.9  # drift over top speed that ends being outrun: below 1, so as not to flicker

OUTRUN = "convoy and wind together are faster than 'max_speed'"
STALLED = 'the vehicle is off the orbit, and has come no nearer to it for a lap'
TIGHT = 'the ellipse is too tight to fly at this speed and turn rate, so the agent swings wide'


class OrbitMonitor:
    """`settings` must give the turn rate that the vehicle achieves."""

    def __init__(self) -> None:
        self._mean_square = 0.0  # m^2
        self.restart()

    def restart(self) -> None:
        """Note that the agent has yet to join the orbit."""
        self.off = math.inf  # m that it is, or lately was, from flying along the orbit
        self.cause = ''  # why it is not going round, if it is not
        self.warning = ''
        self.running_away = False  # whether it leaves, for longer than it takes to turn round
        self._outrun = False
        self._receding = self._tight = 0.0  # s
        self._stalled = 0.0  # s for which it has been off the orbit, and got no nearer
        self._distance = self._nearest = self._lap = math.inf
        self._settled, self._since = 0.0, math.inf

    def excuse(self) -> None:
        """Note that the agent has been told to leave the orbit, so it is not running away."""
        self._receding = 0.0

    @property
    def error(self) -> float:
        """The RMS distance from the orbit of late, m, leaving out the way onto it."""
        return math.sqrt(self._mean_square)

    def update(
        self,
        orbit: Orbit,
        agent: AgentState,
        wind: complex,
        follows_plan: bool,
        dt: float,
        settings: GuidanceSettings,
    ) -> None:
        """Take the orbit and the agent, `dt` seconds after the last.

        A law that `follows_plan` uses the vehicle's whole range of speeds.
        """
        available = settings.top_speed if follows_plan else settings.speed
        drift = orbit.velocity - wind
        self._outrun = abs(drift) >= available * (CAUGHT_UP if self._outrun else 1)
        self.cause = OUTRUN if self._outrun else STALLED if self._stalled > self._lap else ''
        self._since += dt
        if self._since < CHECK_PERIOD - 1e-6:
            return
        dt, self._since = min(self._since, 2 * max(dt, CHECK_PERIOD)), 0.0
        rim, radius = orbit.shape.nearest(agent.pose.position), settings.turn_radius
        distance, turned = abs(rim.distance), settings.max_turn_rate * dt

        passing = agent.velocity - orbit.rim_velocity(rim)
        circling = settings.station is None
        lined_up = (
            dot(unit(np.angle(passing)), 1j * settings.sense * rim.normal) if circling else 1
        )
        lately = min(self.off, 2 * radius) * math.exp(-turned) if self._distance < math.inf else 0
        self.off = max(distance + radius * (1 - lined_up), lately)

        speed = agent.speed or settings.speed
        if follows_plan:
            slowest = speed_schedule.slowest_speed(settings)
            speed, _ = speed_schedule.speed_range(abs(drift), slowest, settings)
        hardest = speed_schedule.hardest_turn(orbit.shape, drift, speed, settings.sense)
        needed = float(hardest) / settings.max_turn_rate
        # A slight excess must last, for the orbit lags a convoy that is speeding up.
        tight = circling and needed > TOO_TIGHT
        self._tight = (
            self._tight + turned * min(needed - 1, 1) if tight and not self._outrun else 0.0
        )
        self.warning = TIGHT if self._tight > 1 else ''
        self._lap = max(orbit.shape.perimeter, 2 * math.tau * radius) / settings.speed

        going = rim.distance > max(2 * radius, self._distance) and abs(drift) < 0.7 * available
        self._receding, self._distance = self._receding + dt if going else 0.0, distance
        turning_round = 1.5 * math.pi / settings.max_turn_rate + 2 * settings.turn_lag
        self.running_away = self._receding > turning_round + settings.answer_timeout
        if distance < (OFF_ORBIT + (2 if tight or not circling else 0)) * radius:
            self._stalled, self._nearest = 0.0, math.inf
        elif distance < self._nearest - ON_ORBIT * radius:
            self._stalled, self._nearest = 0.0, distance
        else:
            self._stalled += dt

        joined = self._settled >= math.tau
        self._settled += turned
        if distance > (OFF_ORBIT if joined else ON_ORBIT) * radius:
            self._settled = 0.0
        elif joined:
            self._mean_square += (distance**2 - self._mean_square) * min(1.0, turned / MEMORY)
