"""A simulated agent: a unicycle with limits, lag, wind, noisy odometry and faults."""

import math
import random
from collections import deque

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import Motion, Pose, clip, unit
from convoy_guidance_ros.core.steering import Command, swing
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode
from convoy_guidance_ros.core.vehicle.state_observer import lagged
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings

LOITER = 0.5  # of the turn limit: how an aircraft circles while it takes no commands


class Unicycle:
    """Moves on exact arcs, each at the mean turn rate of its interval.

    `pose` is that of the point which it reports, on its axle or at a lever arm from it.
    """

    def __init__(self, settings: UnicycleSettings, now: float = 0.0) -> None:
        self.settings = settings
        self.time = self._started = now
        x, y, heading = settings.start or (0.0, 0.0, 0.0)
        self.pose = Pose(complex(x, y), heading)
        self._arm = complex(*(settings.odom_lever_arm or settings.lever_arm))
        self._idle = self._command = Command(settings.min_speed, 0.0)
        self._expires = math.inf
        self._pending: deque[tuple[float, Command]] = deque()
        self._speed, self._turn_rate = settings.min_speed, 0.0
        self._frozen: Motion | None = None
        self._steady_wind, self._gust = complex(*settings.wind), 0j
        self._random = random.Random(settings.seed)

    def command(self, command: Command) -> None:
        """Take a command, as of the time last advanced to."""
        if not all(map(math.isfinite, command)):
            raise InputError(f'{command} is not finite')
        settings = self.settings
        slowest = settings.min_speed or -settings.top_speed
        speed = min(max(command.speed, slowest), settings.top_speed)
        limited = Command(speed, clip(command.turn_rate, settings.max_turn_rate))
        self._pending.append((self.time + settings.command_delay, limited))

    def advance(self, now: float) -> None:
        """Move on to `now`. If the clock has jumped back, carry on from there."""
        if now < self.time:
            self._pending.clear()
            self.time = self._expires = now
        while self.time < now:
            while self._pending and self._pending[0][0] <= self.time + 1e-9:
                due, self._command = self._pending.popleft()
                self._expires = due + self.settings.command_timeout
            if self._expires <= self.time:
                self._command, self._expires = self._idle, math.inf
            until = min(now, self._expires, self._pending[0][0] if self._pending else now)
            self._move(until - self.time)
            self.time = until

    def _during(self, span: tuple[float, ...]) -> bool:
        return bool(span) and span[0] <= self.time - self._started < span[1]

    def _response(self) -> Command:
        """Return what it makes of the command in force."""
        settings, (speed, turn_rate) = self.settings, self._command
        if self._during(settings.ignores_commands):
            loiter = Command(settings.speed, LOITER * settings.max_turn_rate)
            return self._idle if settings.can_stop else loiter
        share = 0.0 if self._during(settings.ignores_turns) else settings.turn_share
        return Command(speed, share * turn_rate)

    def _move(self, dt: float) -> None:
        settings, (speed, wanted) = self.settings, self._response()
        self._speed, speed = lagged(self._speed, speed, settings.speed_lag, dt)
        self._turn_rate, mean = lagged(self._turn_rate, wanted, settings.response_time, dt)
        position, heading = self.pose.after_arc(speed * dt, mean * dt)
        position += swing(self._arm, self.pose.heading, mean * dt)
        self.pose = Pose(position + (self._steady_wind + self._gust) * dt, heading)
        kept = math.exp(-dt / settings.gust_time)  # Gusts are a first-order Gauss-Markov process.
        self._gust = kept * self._gust + self._noise(settings.gust * math.sqrt(1 - kept * kept))

    def odometry(self) -> Motion:
        """Measure the present state, with noise and faults."""
        settings = self.settings
        if not self._during(settings.odom_frozen):
            self._frozen = None
            return self._measure()
        self._frozen = self._frozen or self._measure()
        return self._frozen

    @property
    def mode(self) -> Mode | None:
        """What it says of its autopilot, if it says anything."""
        if not self.settings.reports_mode:
            return None
        obeying = not self._during(self.settings.ignores_commands)
        return Mode(obeying, 'GUIDED' if obeying else 'LOITER')

    @property
    def odom_offset(self) -> complex:
        """How far the frame of its odometry has jumped, m."""
        jump = self.settings.odom_jump
        return complex(*jump[2:]) if self._during(jump) else 0j

    def _measure(self) -> Motion:
        settings, (position, heading) = self.settings, self.pose
        velocity = (self._speed + 1j * self._turn_rate * self._arm) * unit(heading)
        velocity = velocity + self._steady_wind + self._gust
        position += self.odom_offset
        if settings.yaw_from_north:
            heading = math.pi / 2 - heading
        heading += settings.yaw_offset
        pose = Pose(
            position + self._noise(settings.odom_noise),
            heading + self._noise(settings.odom_heading_noise).real,
        )
        return Motion(pose, velocity + self._noise(settings.odom_twist_noise), self._turn_rate)

    def _noise(self, deviation: float) -> complex:
        gauss = self._random.gauss
        return complex(gauss(0, deviation), gauss(0, deviation)) if deviation else 0j
