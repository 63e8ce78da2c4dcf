"""A disc that holds a target until its next report, and moves smoothly from one to the next.

A target last measured at p is within (top speed) x (age) of p. A disc on the predicted position
would need twice that radius, and would leap at each report. So the disc trails: it glides from
where it is to p, and gets there as the next report falls due. By the triangle inequality, a radius
of (top speed) x (interval + delay) then holds the target all the way, whatever it does.

In a fraction of a second a vehicle can do little but keep its velocity. So radius and trail are
scaled by a *share*, which is next to nothing for a quick sender and 1 for a slow one.
"""

import math

from convoy_guidance_ros.core.belief.cadence import SHORTEST_PATIENCE
from convoy_guidance_ros.core.belief.track import Track
from convoy_guidance_ros.core.parameters import EncirclementSettings

SWERVE_TIMES = 1.0, 2.5  # s to change velocity wholly: a radian of the agent's turn, within these
OVERDUE_SHARE = 0.25  # the least share during the first seconds that a report is overdue
DEVIATIONS = 2.5  # of noise, which hold a position 19 times in 20


class Reach:
    """The disc from one report on. `horizon` is the age, s, by which the next is due."""

    def __init__(
        self,
        track: Track,
        horizon: float,
        now: float,
        previous: 'Reach | None',
        settings: EncirclementSettings,
    ) -> None:
        position, velocity = track.best.position, track.best.velocity
        quickest, slowest = SWERVE_TIMES
        swerve_time = min(max(1 / settings.max_turn_rate, quickest), slowest)
        self._share = share = min(1.0, horizon / swerve_time) ** 2 if horizon else 1.0
        self._due = track.time + horizon
        self._goal = position + velocity * (1 - share) * horizon
        self._onward = velocity * (1 - share)
        self._velocity = velocity
        self._speed = max(settings.max_target_speed, min(abs(velocity), settings.top_speed))
        spread = self._speed * horizon
        if previous and self._due > now:
            start = previous.at(now)[0]
            self._velocity += share * ((self._goal - start) / (self._due - now) - velocity)
            spread = max(spread, abs(start - position))
        self._spread, self.noise = share * spread, DEVIATIONS * track.deviation

    def at(self, now: float) -> tuple[complex, complex, float]:
        """Return the disc's centre, its velocity and its radius."""
        overdue = now - self._due
        if overdue <= 1e-6:
            radius = math.hypot(self._spread, self.noise)
            return self._goal + self._velocity * overdue, self._velocity, radius
        early = min(overdue, SHORTEST_PATIENCE)
        growth = self._speed * (max(self._share, OVERDUE_SHARE) * early + overdue - early)
        radius = math.hypot(self._spread + growth, self.noise)
        return self._goal + self._onward * overdue, self._onward, radius

    def shift(self, by: complex) -> None:
        """Move with the map."""
        self._goal += by
