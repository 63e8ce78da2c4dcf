"""Where each teammate is, or is likely to be."""

import math

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.team.hypotheses import Hypotheses, most_doubt
from convoy_guidance_ros.core.team.predicted_teammate import STRIDE
from convoy_guidance_ros.core.team.presence import PRESENCE_PERIOD, Hypothesis, Missed
from convoy_guidance_ros.core.team.teammate_list import TeammateList


class TeammateTracker:
    """Call `look` in every step, after the roster has counted."""

    def __init__(self, mates: TeammateList) -> None:
        self._mates, self._now, self._guessed = mates, 0.0, -math.inf
        self._orbit: Orbit | None = None  # the live one, or else the last, held still
        self._live = -math.inf  # when it was last live
        self._swerved = False  # since it was cut off or exiled
        self._hypotheses: dict[str, Hypotheses] = {}
        self._guesses: dict[str, list[Hypothesis]] = {}  # as of `_guessed`

    def look(
        self, now: float, orbit: Orbit | None, wind: complex, settings: GuidanceSettings
    ) -> None:
        """Move on to `now`. Guessing starts before a teammate is called silent."""
        self._now, self._orbit = now, orbit or (self._orbit and Orbit(self._orbit.ellipse))
        self._live = now if orbit else self._live
        before, self._hypotheses = self._hypotheses, {}
        for name, mate in self._mates.teammates.items():
            if now - mate.heard.time > settings.teammate_timeout / 2:
                known = name in before and before[name].spoke == mate.heard.time
                self._hypotheses[name] = (
                    before[name] if known else Hypotheses(mate, wind, settings)
                )
        self._swerved &= self._cut_off or self._mates.isolated
        if (
            self._hypotheses != before
            or not 0 <= now - self._guessed < STRIDE / settings.max_turn_rate / 2
        ):
            self._guessed, stand_on = now, self._mates.isolated and not self._swerved
            self._guesses = {
                name: list(hypotheses.guesses(now, self._orbit, wind, stand_on))
                for name, hypotheses in self._hypotheses.items()
            }

    @property
    def _cut_off(self) -> bool:
        return self._live < self._now and len(self._hypotheses) == len(self._mates.teammates)

    def swerve(self) -> None:
        """Note that the agent has left the course on which the others would look for it."""
        self._swerved = True

    def heard(self, names: list[str], settings: GuidanceSettings) -> list[Hypothesis]:
        """Return where those of `names` are that have just spoken, and may have turned since."""
        found, turn_rate = [], settings.max_turn_rate
        for mate in (
            self._mates.teammates[name] for name in names if name not in self._hypotheses
        ):
            last, age = mate.presence, self._now - mate.heard.time
            most = most_doubt(last, settings)
            swerve = min(abs(last.velocity) * turn_rate * age * age / 2, most)
            found.append(Hypothesis(last.position + age * last.velocity, last.velocity, swerve))
        return found

    def guessed(self, settings: GuidanceSettings) -> list[Hypothesis]:
        """Return each place where one of the others may be, that the agent should give way to.

        If it hears nothing at all it stands on, so as to be where the others guess. An aircraft
        then gives way only to those that will not do so, until one of them has made it `swerve`.
        """
        if self._cut_off and settings.can_stop:
            return []
        names = list(self._hypotheses)
        if self._cut_off and not self._swerved:
            since = self._live - settings.input_timeout - settings.teammate_timeout
            mates = self._mates.teammates
            names = [
                n for n in names if mates[n].heard.time < since or not mates[n].presence.sense
            ]
        told = self._mates.relayed.values()
        return [each for name in names for each in self._guesses_at(name)] + [
            each.after(self._now - time) for time, missed in told for each in missed.guesses
        ]

    def missed(self) -> Missed | None:
        """Return our guesses at one silent teammate, to pass on: each in turn."""
        names = [name for name in self._mates.silent if name in self._guesses]
        if not names:
            return None
        name = names[round(self._now / PRESENCE_PERIOD) % len(names)]
        return Missed(
            name, self._now - self._hypotheses[name].spoke, tuple(self._guesses_at(name))
        )

    def _guesses_at(self, name: str) -> list[Hypothesis]:
        return [each.after(self._now - self._guessed) for each in self._guesses[name]]
