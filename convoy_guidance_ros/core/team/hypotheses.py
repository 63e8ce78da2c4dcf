"""Hypotheses for a timed-out teammate: still orbiting, stopped, or flying on unsteered."""

import cmath
import dataclasses
from collections.abc import Iterator

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.safety.lost_convoy import widening
from convoy_guidance_ros.core.team.predicted_teammate import Course, PredictedTeammate
from convoy_guidance_ros.core.team.presence import Hypothesis, Presence
from convoy_guidance_ros.core.team.radial_offset import STOPS_IN, offset_spacing
from convoy_guidance_ros.core.team.teammate_list import CONFIRMED_FOR, Teammate

# The error of a prediction over the distance travelled: steered, as it may swerve, and unsteered.
DRIFTS_OFF, VEERS_OFF = 0.25, 0.1
WIND_ERROR = 0.7  # of the wind's run: our estimate is noisy, and the gusts there are not ours
COMMAND_LASTS = 1.0  # s, at most, for which an aircraft keeps flying its last command
MOST_UNCERTAINTY = 1.0  # turn radii: any more would fill the orbit, and say nothing


def most_uncertainty(last: Presence, settings: GuidanceSettings) -> float:
    """Return the most by which a hypothesis is taken to be off, m."""
    return MOST_UNCERTAINTY * last.preferred / settings.max_turn_rate


class Hypotheses:
    """The teammate may still orbit, or may have lost its guidance or the ellipse since."""

    def __init__(self, mate: Teammate, wind: complex, settings: GuidanceSettings) -> None:
        last, self.located_at = mate.presence, mate.located
        if last.sense == -settings.sense:
            settings = dataclasses.replace(settings, direction='ccw' if last.sense > 0 else 'cw')
        self._mate, self._last, self._settings = mate, last, settings
        self._most = most_uncertainty(last, settings)
        gives_up = mate.latest.time + settings.teammate_timeout
        self._orbiting = (
            PredictedTeammate(last, self.located_at, gives_up, wind) if last.sense else None
        )
        self._holding: tuple[PredictedTeammate, Course] | None = None
        self._now = self.located_at
        self._wind_drift, self._wind_run = 0j, 0.0  # m that the air has moved: net, and in all

    def hypotheses(
        self, now: float, orbit: Orbit | None, wind: complex, stand_on: bool, steered: bool
    ) -> Iterator[Hypothesis]:
        """Move on to `now`, and yield each place where it may be.

        If we `stand_on`, one that keeps the ellipse gives way to us, and that place is left out.
        So are those of a vehicle with no guidance, if it is taken to be `steered`.
        """
        mate, settings = self._mate, self._settings
        self._wind_drift += (now - self._now) * wind
        self._wind_run += (now - self._now) * abs(wind)
        self._now, age = now, now - self.located_at
        if self._orbiting and orbit:
            course = Course(orbit, mate.lane * offset_spacing(settings), wind)
            self._orbiting.fly(now, course, settings)
            if not (mate.gone or (stand_on and not mate.lane)):
                yield self._at(self._orbiting)
        if now - CONFIRMED_FOR < mate.confirmed > self.located_at + CONFIRMED_FOR / 2:
            return
        if not steered:
            yield from (
                self._stopped(wind) if self._last.can_stop else self._straight_on(age, wind)
            )
        if self._orbiting and orbit and not self._holding:
            lane = mate.lane_alone * offset_spacing(settings)
            self._holding = self._orbiting.fork(), Course(orbit.held_still(), lane, wind)
        if self._holding:
            predicted, course = self._holding
            speed = settings.max_target_speed or 0.0
            pattern = widening(course.orbit, age, speed, settings)
            predicted.fly(now, Course(pattern, course.lane, wind), settings)
            yield self._at(predicted)

    def _at(self, predicted: PredictedTeammate) -> Hypothesis:
        uncertainty = min(DRIFTS_OFF * predicted.travelled, 1.5 * self._most)
        return Hypothesis(predicted.pose.position, predicted.velocity, uncertainty)

    def _stopped(self, wind: complex) -> Iterator[Hypothesis]:
        """The vehicle stands still, or drifts as a boat does."""
        coasted = STOPS_IN / 2 * self._last.velocity
        stop = self._last.position + coasted
        error = min(WIND_ERROR * self._wind_run, 3 * self._most)
        yield Hypothesis(stop, 0j, abs(coasted))
        yield Hypothesis(stop + self._wind_drift, wind, abs(coasted) + error)

    def _straight_on(self, age: float, wind: complex) -> Iterator[Hypothesis]:
        """The aircraft turns until its last command lapses, then flies straight at any speed."""
        last = self._last
        turned = unit(last.turn_rate * COMMAND_LASTS / 2)
        airspeed, heading = cmath.polar((last.velocity - wind) * turned)
        least, most = min(airspeed, last.slowest), max(airspeed, last.preferred)
        spread = (most - least) / 4 + airspeed * (abs(turned - 1) + VEERS_OFF)
        uncertainty = min(spread * age, self._most)
        for speed in (least, (least + most) / 2, most):
            own = cmath.rect(speed, heading)
            yield Hypothesis(last.position + self._wind_drift + age * own, wind + own, uncertainty)
