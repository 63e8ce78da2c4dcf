"""One target's position and velocity, from reports that are noisy, late and sometimes wild."""

import math
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import check_position, is_bounded
from convoy_guidance_ros.core.timing import SenderClock

MEMORY = 40  # reports over which noise, and the merit of each twist reading, are averaged
GATE = 6.0  # standard deviations of noise that a report may stray, beyond any real manoeuvre
LASTING = 1.0  # s for which a jump must hold before it is believed
SWITCH = 0.95  # another reading of the twist takes over when it misses by this much less


class Report(NamedTuple):
    """What a target says of itself.

    Senders disagree on the frame of a twist, and some leave it empty, so it is offered both ways
    and used only while it predicts the positions better than they predict themselves.
    """

    stamp: float  # s on the sender's clock, or 0
    position: complex  # m
    body_twist: complex = 0j  # m/s in our frame, if the twist is in the child frame; 0 is absent
    world_twist: complex = 0j  # m/s in our frame, if the twist is in the header's frame


class _Kalman:
    """A constant-velocity filter. Both axes share one covariance, so the state is complex."""

    def __init__(self, position: complex, variance: float, speed: float) -> None:
        self.position, self.velocity = position, 0j
        self.pp, self.pv, self.vv = variance, 0.0, speed * speed
        self.miss = 0.0  # m^2, mean squared error in predicting the next position

    def predict(self, dt: float, agility: float) -> None:
        self.position += self.velocity * dt
        self.pp += dt * (2 * self.pv + dt * (self.vv + agility * dt / 3))
        self.pv += dt * (self.vv + agility * dt / 2)
        self.vv += agility * dt

    def see_position(self, position: complex, variance: float) -> None:
        error, total = position - self.position, self.pp + variance
        self.miss += (abs(error) ** 2 - self.miss) / MEMORY
        self.position += error * (self.pp / total)
        self.velocity += error * (self.pv / total)
        self.vv -= self.pv * self.pv / total
        self.pp, self.pv = self.pp * variance / total, self.pv * variance / total

    def see_velocity(self, velocity: complex, variance: float) -> None:
        error, total = velocity - self.velocity, self.vv + variance
        self.position += error * (self.pv / total)
        self.velocity += error * (self.vv / total)
        self.pp -= self.pv * self.pv / total
        self.vv, self.pv = self.vv * variance / total, self.pv * variance / total


class _Track:
    """A run of reports that agree, filtered three ways: no twist, body twist and world twist."""

    def __init__(self, time: float, position: complex, settings: EncirclementSettings) -> None:
        self.started = self.time = time
        self.count = 1
        self._variance = settings.position_noise**2
        self._recent = [(time, position)]
        speed = _typical_speed(settings)
        self._filters = [_Kalman(position, self._variance, speed) for _ in range(3)]
        self.best = self._filters[0]

    def admits(self, time: float, position: complex, settings: EncirclementSettings) -> bool:
        """Tell whether the target could have got there, even by reversing at full speed."""
        plain, dt = self._filters[0], max(time - self.time, 0.0)
        speed = max(settings.top_speed, settings.max_target_speed, abs(plain.velocity))
        reach = 2 * speed * dt + GATE * math.sqrt(self._variance + plain.pp)
        return abs(position - plain.position - plain.velocity * dt) <= reach

    def update(self, time: float, report: Report, settings: EncirclementSettings) -> None:
        dt = max(time - self.time, 0.0)
        self.time, self.count = time, self.count + 1
        self._learn_noise(time, report.position)
        speed = _typical_speed(settings)
        agility = 0.03 * speed * speed * settings.max_turn_rate  # m^2/s^3
        twists = (0j, report.body_twist, report.world_twist)
        for kalman, twist in zip(self._filters, twists, strict=True):
            kalman.predict(dt, agility)
            if twist and is_bounded(twist) and abs(twist - kalman.velocity) < 4 * speed:
                kalman.see_velocity(twist, (0.05 * speed) ** 2)
            kalman.see_position(report.position, self._variance)
        rival = min(self._filters, key=lambda kalman: kalman.miss)
        if rival.miss < SWITCH * self.best.miss:
            self.best = rival

    def _learn_noise(self, time: float, position: complex) -> None:
        """Measure how far each position lies off the line between its neighbours."""
        self._recent = [*self._recent[-2:], (time, position)]
        if len(self._recent) == 3 and self._recent[0][0] < self._recent[1][0] < time:
            (first_time, first), (middle_time, middle), _ = self._recent
            share = (middle_time - first_time) / (time - first_time)
            off_line = abs(middle - first - share * (position - first))
            sample = off_line**2 / (2 * (1 + share**2 + (1 - share) ** 2))
            self._variance += (sample + 1e-8 - self._variance) / min(self.count / 2, MEMORY)


def _typical_speed(settings: EncirclementSettings) -> float:
    """Return the scale of a target's motion, m/s. Even a parked convoy may be nudged."""
    return max(settings.max_target_speed, 0.05 * settings.speed)


class TargetTracker:
    """Follows one target through noise, jumps and silences."""

    def __init__(self, max_latency: float) -> None:
        self.heard = -math.inf  # s: arrival of the last report that the track took
        self._clock = SenderClock(max_latency)
        self._track: _Track | None = None
        self._candidate: _Track | None = None  # reports that the track did not admit

    def take(self, report: Report, now: float, settings: EncirclementSettings) -> None:
        """Use a report that arrives `now`, or raise InputError to say why it is left out."""
        check_position(report.position)
        time = self._clock.measured_at(report.stamp, now)
        if self._track and now - self.heard > settings.target_timeout:
            self._track = None
        if self._track and self._track.admits(time, report.position, settings):
            self._track.update(time, report, settings)
            self._candidate, self.heard = None, now
            return

        # A track starts, or starts again elsewhere, only on reports that agree with each other.
        candidate = self._candidate
        if candidate and candidate.admits(time, report.position, settings):
            candidate.update(time, report, settings)
            if not self._track or (candidate.count > 2 and time - candidate.started >= LASTING):
                self._track, self._candidate, self.heard = candidate, None, now
                return
        else:
            self._candidate = _Track(time, report.position, settings)
        if self._track:
            raise InputError('position jumped further than a target can move')

    def state(self, now: float, timeout: float) -> tuple[complex, complex] | None:
        """Return position and velocity at `now`, or None after `timeout` seconds of silence."""
        if self._track is None or now - self.heard > timeout:
            return None
        best = self._track.best
        return best.position + best.velocity * (now - self._track.time), best.velocity
