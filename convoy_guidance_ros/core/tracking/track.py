"""A track: the filtered state of a run of reports that pass each other's gates."""

import math

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.tracking.kalman import MEMORY, Kalman
from convoy_guidance_ros.core.tracking.speeding import SpeedingDetector

GATE = 6.0  # standard deviations of noise that a report may stray, beyond any real manoeuvre
SWITCH = 0.95  # another reading of the twist takes over when it misses by this much less
LONG_SPAN = 4.0  # s over three reports, beyond which a bend in the road can pass for noise
SCATTER_MEMORY = 200  # reports: the orbit is sized by the scatter, so it must be steady


class FilteredTrack:
    """Filters the reports three ways: with no twist, a body twist and a world twist."""

    def __init__(self, time: float, position: complex, settings: EncirclementSettings) -> None:
        self._started = self.time = time
        self.count = 1
        self._variance = settings.position_noise**2  # m^2 on each axis, starting from the guess
        self._scatter = 0.0  # m^2 on each axis, as measured alone
        self._recent, self.speeding = [(time, position)], SpeedingDetector()
        speed = typical_speed(settings)
        self._filters = [Kalman(position, self._variance, speed) for _ in range(3)]
        self.best = self._filters[0]

    @property
    def deviation(self) -> float:
        """The standard deviation, m on each axis, that noise leaves in the filtered position."""
        return math.sqrt(self._scatter * min(1.0, self.best.pp / self._variance))

    @property
    def smoothed(self) -> float:
        """The metres from the last report to the filtered position."""
        return abs(self._recent[-1][1] - self.best.position)

    @property
    def age(self) -> float:
        """Seconds from the first report to the last."""
        return self.time - self._started

    def at(self, time: float) -> complex:
        """Return the position at `time`, if the target keeps its velocity."""
        return self.best.position + self.best.velocity * (time - self.time)

    def in_gate(self, time: float, position: complex, settings: EncirclementSettings) -> bool:
        """Tell whether the target could have got there, even by reversing at full speed."""
        plain, dt = self._filters[0], max(time - self.time, 0.0)
        error = abs(position - plain.position - plain.velocity * dt)
        if error <= 2 * settings.speed * dt:  # The usual case, and quick to tell.
            return True
        speed = max(settings.top_speed, settings.max_target_speed, abs(plain.velocity))
        return error <= 2 * speed * dt + GATE * math.sqrt(self._variance + plain.pp)

    def is_step(self, time: float, position: complex, settings: EncirclementSettings) -> bool:
        """Tell whether neither noise nor a target within `max_target_speed` explains a report."""
        error = abs(position - self.at(time))
        speed = max(typical_speed(settings), abs(self.best.velocity))
        drivable = 2 * speed * max(time - self.time, 0.0)
        return error > drivable + GATE * math.sqrt(self._variance + self.best.pp)

    def update(
        self,
        time: float,
        position: complex,
        twists: tuple[complex, complex],
        settings: EncirclementSettings,
    ) -> None:
        """Take in a position, and the twist as read in the body's frame and in the world's."""
        dt = max(time - self.time, 0.0)
        self.time, self.count = time, self.count + 1
        self.speeding.update(time, position, self._variance, settings)
        self._learn_noise(time, position)
        speed = typical_speed(settings)
        process_noise = 0.03 * speed * speed * settings.max_turn_rate  # m^2/s^3
        for kalman, twist in zip(self._filters, (0j, *twists), strict=True):
            kalman.predict(dt, process_noise)
            if twist and is_bounded(twist) and abs(twist - kalman.velocity) < 4 * speed:
                kalman.update_velocity(twist, (0.05 * speed) ** 2)
            kalman.update_position(position, self._variance)
        rival = min(self._filters, key=lambda kalman: kalman.miss)
        if rival.miss < SWITCH * self.best.miss:
            self.best = rival

    def shift(self, by: complex) -> None:
        """Move with the map."""
        self._recent = [(time, position + by) for time, position in self._recent]
        self.speeding.forget()
        for kalman in self._filters:
            kalman.position += by

    def _learn_noise(self, time: float, position: complex) -> None:
        """Measure how far each position lies off the line between its neighbours."""
        self._recent = [*self._recent[-2:], (time, position)]
        if len(self._recent) == 3 and self._recent[0][0] < self._recent[1][0] < time:
            (first_time, first), (middle_time, middle), _ = self._recent
            share = (middle_time - first_time) / (time - first_time)
            off_line = abs(middle - first - share * (position - first))
            sample = off_line**2 / (2 * (1 + share**2 + (1 - share) ** 2))
            if time - first_time > LONG_SPAN:
                sample = min(sample, 4 * self._variance)
            self._variance += (sample + 1e-8 - self._variance) / min(self.count / 2, MEMORY)
            self._scatter += (sample - self._scatter) / min(self.count - 2, SCATTER_MEMORY)


def typical_speed(settings: EncirclementSettings) -> float:
    """Return the scale of a target's motion, m/s. Even a parked convoy may be nudged."""
    return max(settings.max_target_speed, 0.05 * settings.speed)
