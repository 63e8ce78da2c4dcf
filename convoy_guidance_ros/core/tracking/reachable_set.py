"""A target's reachable set: a disc that holds it until its next report, and moves smoothly.

A target last measured at p is within (top speed) x (age) of p. A disc on the predicted position
would need twice that radius, and would jump at each report. So the disc trails: it glides from
where it is to p, and gets there as the next report falls due. By the triangle inequality, a radius
of (top speed) x (interval + delay) then holds the target all the way, whatever it does.

In a fraction of a second a vehicle can do little but keep its velocity. So radius and trail are
scaled by a *share*, which is next to nothing for a quick sender and 1 for a slow one.
That serves for a dropout. In an outage of the link, `worst_case` assumes only the top speed.
"""

import math
from typing import NamedTuple

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.tracking.report_timing import LONGEST_DROPOUT
from convoy_guidance_ros.core.tracking.track import FilteredTrack

SWERVE_TIMES = 1.0, 2.5  # s to change velocity wholly: a radian of the agent's turn, within these
OVERDUE_SHARE = 0.2  # the least share during the first seconds that a report is overdue
QUICK = 0.05  # a share below which the disc need not glide
RESIZE = 8  # reports of such a sender between looks at its noise and speed
DEVIATIONS = 2.5  # of noise, which hold a position 19 times in 20


class BoundingDisc(NamedTuple):
    """A moving disc that holds one target."""

    centre: complex  # m
    velocity: complex  # m/s
    margin: float  # m

    def covering(self, other: complex) -> 'BoundingDisc':
        """Return the least disc that also holds this one moved by `other`."""
        return BoundingDisc(self.centre + other / 2, self.velocity, self.margin + abs(other) / 2)


class ReachableSet:
    """The disc of one track. A `horizon` is the age, s, by which the next report is due."""

    def __init__(
        self, track: FilteredTrack, horizon: float, settings: EncirclementSettings
    ) -> None:
        self.track, self._spread = track, 0.0
        self._size(horizon, settings)
        self._aim()

    def renew(self, horizon: float, now: float, settings: EncirclementSettings) -> None:
        """Follow the report that the track has just taken."""
        if self._share < QUICK and horizon == self._horizon and self.track.count % RESIZE:
            self._aim()
            return
        start = self.at(now).centre
        self._size(horizon, settings)
        self._aim()
        if self._share >= QUICK and self.due > now:
            glide = (self._goal - start) / (self.due - now)
            self._velocity += self._share * (glide - self._velocity)
            travel = self._speed * (now - self.track.time) + self._share * self.track.smoothed
            reach = abs(start - self.track.best.position) + travel
            self._spread = max(self._spread, self._share * reach)
            self._margin = math.hypot(self._spread, self.noise)

    def _size(self, horizon: float, settings: EncirclementSettings) -> None:
        quickest, slowest = SWERVE_TIMES
        swerve_time = min(max(1 / settings.max_turn_rate, quickest), slowest)
        seen = min(abs(self.track.best.velocity), settings.top_speed)
        self._horizon, self._speed = horizon, max(settings.max_target_speed, seen)
        self._share: float = min(1.0, horizon / swerve_time) ** 2 if horizon else 1.0
        # Between slow reports, a sharp turn passes for noise and is smoothed away.
        self._spread = self._share * (self._speed * horizon + self._share * self.track.smoothed)
        self.noise: float = DEVIATIONS * self.track.deviation  # m
        self._margin = math.hypot(self._spread, self.noise)

    def _aim(self) -> None:
        best = self.track.best
        self.due = self.track.time + self._horizon
        self._velocity, self._onward = best.velocity, best.velocity * (1 - self._share)
        self._goal = best.position + self._onward * self._horizon

    @property
    def unseen(self) -> float:
        """The seconds for which the target may manoeuvre without the disc allowing for it."""
        return (1 - self._share) * (self._horizon + abs(self.track.best.lag))

    def at(self, now: float, extra: float = 0.0) -> BoundingDisc:
        """Return the disc, with `extra` m added to its margin."""
        overdue = now - self.due
        if overdue <= 1e-6:
            return BoundingDisc(
                self._goal + self._velocity * overdue, self._velocity, self._margin + extra
            )
        early = min(overdue, LONGEST_DROPOUT)
        growth = self._speed * (max(self._share, OVERDUE_SHARE) * early + overdue - early)
        margin = math.hypot(self._spread + growth, self.noise) + extra
        velocity = self._velocity if self._share < QUICK else self._onward
        return BoundingDisc(self._goal + velocity * overdue, velocity, margin)

    def worst_case(self, age: float) -> BoundingDisc:
        """Return the disc that holds the target `age` s after its report, whatever it does."""
        best, error = self.track.best, max(self.noise, self.track.smoothed)
        return BoundingDisc(best.position, best.velocity, error + self._speed * age)

    def shift(self, by: complex) -> None:
        """Move with the map, and move the track."""
        self.track.shift(by)
        self._goal += by
