"""Where each teammate is, or is likely to be, as discs to keep out of."""

import cmath
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import clip, unit
from convoy_guidance_ros.core.team.lane import SIDESTEP
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.roster import Teammate
from convoy_guidance_ros.core.team.timetable import Timetable

Disc = tuple[complex, complex, float]  # position, velocity, and the metres that it may be off

# The error of a guess over the distance travelled: on a known course, and flying unsteered.
DRIFTS_OFF, VEERS_OFF = 0.05, 0.2
STOPS_IN = 1.5  # s of travel, for a vehicle that has lost its guidance
COMMAND_LASTS = 1.0  # s, at most, for which an aircraft obeys the last one
MOST_DOUBT = 1.0  # turn radii: any more would fill the orbit, and say nothing


class Whereabouts(NamedTuple):
    """What the agent knows at one instant, from which it places its teammates."""

    now: float
    timeout: float  # s of silence, after which each side gives up the other
    orbit: Orbit | None
    wind: complex
    turn_rate: float

    def discs(self, mate: Teammate, lane: float) -> Iterator[Disc]:
        """Yield one disc for a teammate that is heard, and one for each fate of a silent one.

        `lane` is the metres by which it would move out, if it has lost us too.
        """
        presence, age = mate.presence, self.now - mate.heard.time
        most = MOST_DOUBT * presence.preferred / self.turn_rate
        swerve = min(abs(presence.velocity) * self.turn_rate * age * age / 2, most)
        if age <= self.timeout / (1 if presence.can_stop else 2):
            yield presence.position + age * presence.velocity, presence.velocity, swerve
        if age <= self.timeout / 2:
            return
        if presence.sense and mate.orbit and not mate.outvoted:
            yield from self._orbiting(presence, age, most, mate.orbit, lane)
        if presence.sense and mate.unlinked:
            return
        if presence.can_stop:
            yield from self._stopped(presence, age, most)
        else:
            position, velocity, doubt = self._straight_on(presence, age)
            yield position, velocity, min(max(doubt, swerve), 2 * most)  # It leaves the orbit.

    def _stopped(self, presence: Presence, age: float, most: float) -> Iterator[Disc]:
        """It has lost its guidance, and stands, or drifts as a boat does."""
        stop = presence.position + STOPS_IN / 2 * presence.velocity
        doubt, drift = STOPS_IN / 2 * abs(presence.velocity), age * self.wind
        yield stop, 0j, doubt
        if abs(drift) > doubt / 4:
            yield stop + drift, self.wind, doubt + min(DRIFTS_OFF * abs(drift), most / 4)

    def _straight_on(self, presence: Presence, age: float) -> Disc:
        """It turns until its last command lapses, and then flies at any speed up to its own."""
        turned = unit(presence.turn_rate * COMMAND_LASTS / 2)
        airspeed, heading = cmath.polar((presence.velocity - self.wind) * turned)
        least, most = min(airspeed, presence.slowest), max(airspeed, presence.preferred)
        mean = self.wind + cmath.rect((least + most) / 2, heading)
        spread = (most - least) / 2 + airspeed * (abs(turned - 1) + VEERS_OFF)
        return presence.position + age * mean, mean, spread * age

    def _orbiting(
        self, presence: Presence, age: float, most: float, last: Orbit, lane: float
    ) -> Iterator[Disc]:
        """It has lost only us, and follows the orbit. Or it is an aircraft, and holds `last`."""
        speed, fates = presence.preferred, [self.orbit or last]
        if not presence.can_stop:
            fates.append(Orbit(last.ellipse))
        then = Timetable(last.ellipse, last.velocity - self.wind, speed, presence.sense)
        share, outside = then.locate(np.array([presence.position]))
        # It was on its lane, or on the way to it.
        before = float(outside[0]) + clip(presence.lane - outside[0], SIDESTEP * speed * age)
        moving = max(age - self.timeout - 1 / self.turn_rate, 0.0)  # s
        moved = min(lane, SIDESTEP * speed * moving)
        further = before + moved * (moving - moved / (2 * SIDESTEP * speed)) / age  # m, on average
        for orbit in fates:
            table = Timetable(orbit.ellipse, orbit.velocity - self.wind, speed, presence.sense)
            period = table.period + math.tau * further / speed
            if age < period:
                points, along = table.place(share + age / period, before + moved)
                doubt = min(DRIFTS_OFF * speed * age, most / 2)
                yield complex(points[0]), complex(along[0]) + orbit.velocity, doubt
