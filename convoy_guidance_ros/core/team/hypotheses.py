"""Hypotheses for a silent teammate: still orbiting, stopped, or flying on unsteered."""

import cmath
import dataclasses
from collections.abc import Iterator
from typing import NamedTuple

from convoy_guidance_ros.core.ability import TEAM_PERIOD
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.safety.lost_convoy import widening
from convoy_guidance_ros.core.team.lane import STOPS_IN, lane_spacing
from convoy_guidance_ros.core.team.predicted_teammate import Course, PredictedTeammate
from convoy_guidance_ros.core.team.presence import Hypothesis, Presence
from convoy_guidance_ros.core.team.teammate_list import CONFIRMED_FOR, Teammate

# The error of a prediction over the distance travelled: on a known course, and unsteered.
DRIFTS_OFF, VEERS_OFF = 0.05, 0.1
WIND_ERROR = 0.5  # of a drift: our estimate of the wind is noisy, and the gusts there are not ours
COMMAND_LASTS = 1.0  # s, at most, for which an aircraft obeys the last one
MOST_UNCERTAINTY = 1.0  # turn radii: any more would fill the orbit, and say nothing


def most_uncertainty(last: Presence, settings: GuidanceSettings) -> float:
    """Return the most by which a hypothesis is taken to be off, m."""
    return MOST_UNCERTAINTY * last.preferred / settings.max_turn_rate


class LastState(NamedTuple):
    """A teammate's motion when it was last heard, or last confirmed by the roll."""

    time: float
    position: complex
    velocity: complex
    turn_rate: float
    uncertainty: float = 0.0  # m


class Hypotheses:
    """It may still orbit, or have lost its guidance or the ellipse since its last known state."""

    def __init__(self, mate: Teammate, wind: complex, settings: GuidanceSettings) -> None:
        last, self.heard_at = mate.presence, mate.heard.time
        if last.sense == -settings.sense:
            settings = dataclasses.replace(settings, direction='ccw' if last.sense > 0 else 'cw')
        self._mate, self._settings = mate, settings
        self._most = most_uncertainty(last, settings)
        self._last_state = LastState(self.heard_at, last.position, last.velocity, last.turn_rate)
        self._orbiting = self._predicted(wind) if last.sense else None
        self._holding: tuple[PredictedTeammate, Course] | None = None
        self._wind_drift, self._now = (
            0j,
            self.heard_at,
        )  # m that the air has moved since the last state

    def hypotheses(
        self, now: float, orbit: Orbit | None, wind: complex, stand_on: bool
    ) -> Iterator[Hypothesis]:
        """Move on to `now`, and yield each place where it may be.

        If we `stand_on`, one that keeps the ellipse gives way to us, and that place is left out.
        """
        mate, settings = self._mate, self._settings
        self._wind_drift, self._now = self._wind_drift + (now - self._now) * wind, now
        if mate.confirmed > self._last_state.time + TEAM_PERIOD:
            self._restart_from_roll(wind)
        if self._orbiting and orbit:
            self._orbiting.fly(
                now, Course(orbit, mate.lane * lane_spacing(settings), wind), settings
            )
            if not (mate.gone or (stand_on and not mate.lane)):
                yield self._at(self._orbiting)
        if self._last_state.time > self.heard_at and now - self._last_state.time < CONFIRMED_FOR:
            return
        if mate.presence.can_stop:
            yield from self._stopped(wind)
        else:
            yield from self._straight_on(now - self._last_state.time, wind)
        if self._orbiting and orbit and not self._holding:
            lane = mate.lane_alone * lane_spacing(settings)
            self._holding = self._orbiting.fork(), Course(Orbit(orbit.ellipse), lane, wind)
        if self._holding:
            predicted, course = self._holding
            silence, speed = now - self._last_state.time, settings.max_target_speed or 0.0
            pattern = widening(course.orbit.ellipse, silence, speed, settings)
            predicted.fly(now, Course(pattern, course.lane, wind), settings)
            yield self._at(predicted)

    def _predicted(self, wind: complex) -> PredictedTeammate:
        gives_up = self.heard_at + self._settings.teammate_timeout
        return PredictedTeammate(self._mate.presence, self.heard_at, gives_up, wind)

    def _restart_from_roll(self, wind: complex) -> None:
        """Restart every hypothesis from the state predicted for the time of the roll."""
        predicted = self._orbiting = self._orbiting or self._predicted(wind)
        position, velocity, uncertainty = self._at(predicted)
        time = self._mate.confirmed
        position += (time - predicted.time) * velocity
        self._last_state, self._holding = (
            LastState(time, position, velocity, predicted.turn_rate, uncertainty),
            None,
        )
        self._wind_drift = (self._now - time) * wind

    def _at(self, predicted: PredictedTeammate) -> Hypothesis:
        uncertainty = min(DRIFTS_OFF * predicted.travelled, self._most / 2)
        return Hypothesis(predicted.pose.position, predicted.velocity, uncertainty)

    def _stopped(self, wind: complex) -> Iterator[Hypothesis]:
        """It stands, or drifts as a boat does."""
        seen = self._last_state
        stop = seen.position + STOPS_IN / 2 * seen.velocity
        uncertainty, drift = (
            seen.uncertainty + STOPS_IN / 2 * abs(seen.velocity),
            self._wind_drift,
        )
        yield Hypothesis(stop, 0j, uncertainty)
        if abs(drift) > uncertainty / 4:
            yield Hypothesis(
                stop + drift, wind, uncertainty + min(WIND_ERROR * abs(drift), 2 * self._most)
            )

    def _straight_on(self, age: float, wind: complex) -> Iterator[Hypothesis]:
        """It turns until its last command lapses, and then flies at any speed up to its own."""
        seen, last = self._last_state, self._mate.presence
        turned = unit(seen.turn_rate * COMMAND_LASTS / 2)
        airspeed, heading = cmath.polar((seen.velocity - wind) * turned)
        least, most = min(airspeed, last.slowest), max(airspeed, last.preferred)
        spread = (most - least) / 4 + airspeed * (abs(turned - 1) + VEERS_OFF)
        uncertainty = seen.uncertainty + min(spread * age, self._most)
        for speed in (least, (least + most) / 2, most):
            own = cmath.rect(speed, heading)
            yield Hypothesis(seen.position + self._wind_drift + age * own, wind + own, uncertainty)
