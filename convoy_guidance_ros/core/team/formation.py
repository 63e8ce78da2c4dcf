"""A group at one instant on its lap, and the speed and radial offset that the agent needs."""

import math
from statistics import fmean

import numpy as np

from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.radial_offset import ROOM, padded_separation
from convoy_guidance_ros.core.team.timetable import Timetable
from convoy_guidance_ros.core.vehicle import speed_schedule

# Times are in units of 1 / `max_turn_rate`.
CLOSING_TIME = 2.5  # the time constant of the spacing
BEND_TIME = 3.0  # how far ahead a bend limits the speed

LEAST_HEADWAY = 0.3  # of the team's speed beyond the orbit's: what one that waits must keep


class Formation:
    """The first of the `members` is the agent itself. `ages` are the seconds since each reported.

    They share a `shape` that is `base` metres outside the fitted one, and moves through the air
    at `velocity`.
    """

    def __init__(
        self,
        members: list[Presence],
        ages: list[float],
        shape: Shape,
        base: float,
        velocity: complex,
        settings: GuidanceSettings,
    ) -> None:
        self._members, self._settings, self._velocity = members, settings, velocity
        self._perimeter = shape.perimeter
        slowest = max(each.slowest for each in members)
        fastest = min(each.fastest for each in members)
        self._common = min(max(fmean(each.preferred for each in members), slowest), fastest)
        self.table = Timetable(shape, velocity, self._common, settings.sense)

        positions, velocities = np.array([(each.position, each.velocity) for each in members]).T
        shares, self.outside = self.table.locate(positions + velocities * ages)
        self._share, self._ahead = float(shares[0]), (shares[1:] - shares[0]) % 1
        self._passing = self.table.passing_at(self._share)
        self._offsets = np.array([each.lane for each in members]) - base

    def lane(self, named_before: list[bool], patient: bool) -> float:
        """Return the metres outside the shape at which the agent gives way.

        It does so to any teammate that is too near and further in, or level and `named_before` it.
        If it is `patient`, it waits for a gap that will do on the slow side of the lap too.
        """
        settings, table = self._settings, self.table
        spacing = ROOM * padded_separation(settings)
        gaps = ((self._ahead + 0.5) % 1 - 0.5) * table.period  # s
        passing = table.passing.min() if patient else self._passing
        near = padded_separation(settings) / passing  # s
        above = self.outside[0] - self.outside[1:]
        arrival = np.clip(above - spacing, 0, 3 * spacing) / settings.speed  # s
        along = np.minimum(np.maximum(gaps, -gaps - arrival).clip(0) / near, 1)
        yields = (along < 1) & (above > np.where(named_before, -spacing, spacing) / 4)
        # The offset tapers with the gap: at the full offset, the agent could never overtake.
        offsets = self._offsets[1:] + spacing * np.sqrt(1 - along**2)
        return min(float(offsets[yields].max(initial=0.0)), len(named_before) * spacing)

    def speed(self) -> float:
        """Return the airspeed that evens the gaps, m/s."""
        own, limit, common = self._members[0], self._settings.max_turn_rate, self._common
        # With the order kept, this is how far behind its place in the best even spacing it is.
        late = float((self._ahead - 0.5).sum()) / len(self._members) * self.table.period  # s
        hurry = late * limit / CLOSING_TIME * self._passing
        # An offset orbit is longer, so all slow down until the agents on one can keep up.
        stretch = 1 + math.tau * np.minimum(self._offsets, self.outside).clip(0) / self._perimeter
        kept_up = float(([each.fastest for each in self._members] / stretch).min(initial=common))
        turn_rate = speed_schedule.TURN_SHARE * limit
        flyable = self.table.flyable_speed(self._share, BEND_TIME / limit, turn_rate)
        nominal = min(kept_up + hurry, max(flyable, common)) * float(stretch[0])
        # With no headway it would hang astern, facing a target, until the filter loops it away.
        drift = abs(self._velocity)
        least = max(drift / speed_schedule.MOST_VELOCITY, drift + LEAST_HEADWAY * (common - drift))
        return min(max(nominal, min(least, common), own.slowest), own.fastest)
