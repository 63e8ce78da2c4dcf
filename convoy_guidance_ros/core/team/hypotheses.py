"""What may have become of one silent teammate: each fate is a place to keep clear of."""

import cmath
import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

from convoy_guidance_ros.core.ability import TEAM_PERIOD
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.team.lane import STOPS_IN, lane_spacing
from convoy_guidance_ros.core.team.predicted_teammate import Course, PredictedTeammate
from convoy_guidance_ros.core.team.presence import Hypothesis, Presence
from convoy_guidance_ros.core.team.teammate_list import VOUCHED_FOR, Teammate

# The error of a guess over the distance travelled: on a known course, and unsteered.
DRIFTS_OFF, VEERS_OFF = 0.05, 0.1
COMMAND_LASTS = 1.0  # s, at most, for which an aircraft obeys the last one
MOST_DOUBT = 1.0  # turn radii: any more would fill the orbit, and say nothing


def most_doubt(last: Presence, settings: GuidanceSettings) -> float:
    """Return the most by which a guess at a teammate is taken to be off, m."""
    return MOST_DOUBT * last.preferred / settings.max_turn_rate


class Sign(NamedTuple):
    """A teammate's motion at its last sign of life."""

    time: float
    position: complex
    velocity: complex
    turn_rate: float
    doubt: float = 0.0  # m


class Hypotheses:
    """It may still orbit. Or it has lost its guidance, or the ellipse, since its last sign."""

    def __init__(self, mate: Teammate, wind: complex, settings: GuidanceSettings) -> None:
        last, self.spoke = mate.presence, mate.heard.time
        if last.sense == -settings.sense:
            settings = dataclasses.replace(settings, direction='ccw' if last.sense > 0 else 'cw')
        self._mate, self._settings = mate, settings
        self._most = most_doubt(last, settings)
        self._sign = Sign(self.spoke, last.position, last.velocity, last.turn_rate)
        self._orbiting = self._predicted(wind) if last.sense else None
        self._holding: tuple[PredictedTeammate, Course] | None = None
        self._blown, self._now = 0j, self.spoke  # m that the air has moved since the sign

    def guesses(
        self, now: float, orbit: Orbit | None, wind: complex, stand_on: bool
    ) -> Iterator[Hypothesis]:
        """Move on to `now`, and yield each place where it may be.

        If we `stand_on`, one that keeps the ellipse gives way to us, and that place is left out.
        """
        mate, settings = self._mate, self._settings
        self._blown, self._now = self._blown + (now - self._now) * wind, now
        if mate.vouched > self._sign.time + TEAM_PERIOD:
            self._revive(wind)
        if self._orbiting and orbit:
            self._orbiting.fly(
                now, Course(orbit, mate.lane * lane_spacing(settings), wind), settings
            )
            if not (mate.gone or (stand_on and not mate.lane)):
                yield self._at(self._orbiting)
        if self._sign.time > self.spoke and now - self._sign.time < VOUCHED_FOR:
            return
        if mate.presence.can_stop:
            yield from self._stopped(wind)
            return
        yield from self._straight_on(now - self._sign.time, wind)
        if self._orbiting and orbit and not self._holding:
            lane = mate.lane_alone * lane_spacing(settings)
            self._holding = self._orbiting.fork(), Course(Orbit(orbit.ellipse), lane, wind)
        if self._holding:
            predicted, course = self._holding
            predicted.fly(now, course._replace(wind=wind), settings)
            yield self._at(predicted)

    def _predicted(self, wind: complex) -> PredictedTeammate:
        gives_up = self.spoke + self._settings.teammate_timeout
        return PredictedTeammate(self._mate.presence, self.spoke, gives_up, wind)

    def _revive(self, wind: complex) -> None:
        """Encirclement has heard that it still orbits, so all else starts from there."""
        predicted = self._orbiting = self._orbiting or self._predicted(wind)
        position, velocity, doubt = self._at(predicted)
        time = self._mate.vouched
        position += (time - predicted.time) * velocity
        self._sign, self._holding = (
            Sign(time, position, velocity, predicted.turn_rate, doubt),
            None,
        )
        self._blown = (self._now - time) * wind

    def _at(self, predicted: PredictedTeammate) -> Hypothesis:
        doubt = min(DRIFTS_OFF * predicted.travelled, self._most / 2)
        return Hypothesis(predicted.pose.position, predicted.velocity, doubt)

    def _stopped(self, wind: complex) -> Iterator[Hypothesis]:
        """It stands, or drifts as a boat does."""
        sign = self._sign
        stop = sign.position + STOPS_IN / 2 * sign.velocity
        doubt, drift = sign.doubt + STOPS_IN / 2 * abs(sign.velocity), self._blown
        yield Hypothesis(stop, 0j, doubt)
        if abs(drift) > doubt / 4:
            yield Hypothesis(
                stop + drift, wind, doubt + min(VEERS_OFF * abs(drift), self._most / 2)
            )

    def _straight_on(self, age: float, wind: complex) -> Iterator[Hypothesis]:
        """It turns until its last command lapses, and then flies at any speed up to its own."""
        sign, last = self._sign, self._mate.presence
        turned = unit(sign.turn_rate * COMMAND_LASTS / 2)
        airspeed, heading = cmath.polar((sign.velocity - wind) * turned)
        least, most = min(airspeed, last.slowest), max(airspeed, last.preferred)
        spread = (most - least) / 4 + airspeed * (abs(turned - 1) + VEERS_OFF)
        doubt = sign.doubt + min(spread * age, self._most)
        for speed in (least, (least + most) / 2, most):
            own = cmath.rect(speed, heading)
            yield Hypothesis(sign.position + self._blown + age * own, wind + own, doubt)
