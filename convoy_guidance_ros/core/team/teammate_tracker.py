"""Estimates where each teammate is: by extrapolation or, once it times out, by hypotheses."""

import math
from collections.abc import Iterator

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.team.hypotheses import Hypotheses, most_uncertainty
from convoy_guidance_ros.core.team.predicted_teammate import STRIDE
from convoy_guidance_ros.core.team.presence import PRESENCE_PERIOD, Hypothesis, RelayedState
from convoy_guidance_ros.core.team.teammate_list import TeammateList

OVERDUE = 2.5 * PRESENCE_PERIOD  # s


class TeammateTracker:
    """Call `advance` in every step, after `TeammateList.classify`."""

    def __init__(self, mates: TeammateList) -> None:
        self._mates, self._now, self._predicted_at = mates, 0.0, -math.inf
        self._orbit: Orbit | None = None  # the live one, or else the last, held still
        self._live = -math.inf  # when it was last live
        self._swerved = False  # since it was cut off or isolated
        self._hypotheses: dict[str, Hypotheses] = {}
        self._predictions: dict[str, list[Hypothesis]] = {}  # as of `_predicted_at`

    def advance(
        self, now: float, orbit: Orbit | None, wind: complex, settings: GuidanceSettings
    ) -> None:
        """Move on to `now`. Prediction starts before a teammate times out."""
        self._now, self._orbit = now, orbit or (self._orbit and self._orbit.held_still())
        self._live = now if orbit else self._live
        before, self._hypotheses = self._hypotheses, {}
        for name, mate in self._mates.teammates.items():
            if now - mate.located > settings.teammate_timeout / 2:
                known = name in before and before[name].located_at == mate.located
                self._hypotheses[name] = (
                    before[name] if known else Hypotheses(mate, wind, settings)
                )
        self._swerved &= self._cut_off or self._mates.isolated
        recent = 0 <= now - self._predicted_at < STRIDE / settings.max_turn_rate / 2
        if self._hypotheses != before or not recent:
            self._predicted_at, stand_on = now, self._mates.isolated and not self._swerved
            self._predictions = {
                name: list(
                    hypotheses.hypotheses(
                        now, self._orbit, wind, stand_on, self._lost_with_our_link(name, settings)
                    )
                )
                for name, hypotheses in self._hypotheses.items()
            }

    @property
    def _cut_off(self) -> bool:
        return self._live < self._now and len(self._hypotheses) == len(self._mates.teammates)

    def _lost_with_our_link(self, name: str, settings: GuidanceSettings) -> bool:
        """Tell whether a teammate was orbiting until all timed out at once: our link failed."""
        mate = self._mates.teammates[name]
        since = self._live - settings.input_timeout - settings.teammate_timeout
        return self._cut_off and mate.located >= since and bool(mate.presence.sense)

    def swerve(self) -> None:
        """Note that the agent has left the course on which the others predict it."""
        self._swerved = True

    def received(self, settings: GuidanceSettings) -> Iterator[tuple[Hypothesis, float]]:
        """Yield each prediction of the teammates with a recent state, with its turn rate.

        One may go on turning, or straighten out. If it is overdue, it may have stopped.
        """
        for name, mate in self._mates.teammates.items():
            if name in self._hypotheses:
                continue
            last, age = mate.presence, self._now - mate.located
            swerve = abs(last.velocity) * settings.max_turn_rate * age * age / 2
            velocity = last.velocity * unit(last.turn_rate * age)
            way = age * (last.velocity + velocity) / 2
            uncertainty = min(swerve, most_uncertainty(last, settings))
            now = Hypothesis(last.position + way, velocity, uncertainty)
            yield now, last.turn_rate
            yield now, 0.0
            if last.can_stop and age > OVERDUE:
                yield Hypothesis(last.position + way / 2, 0j, abs(way) / 2), 0.0

    def hypothesised(self, settings: GuidanceSettings) -> list[Hypothesis]:
        """Return each place where one of the others may be, that the agent should give way to.

        If it hears nothing at all it stands on, so as to be where the others predict. It then
        gives way only to those that will not do so, until one of them has made it `swerve`.
        """
        names = [
            name
            for name in self._hypotheses
            if self._swerved or not self._lost_with_our_link(name, settings)
        ]
        told = self._mates.relayed.values()
        return [each for name in names for each in self._extrapolated(name)] + [
            each.after(self._now - time)
            for time, relayed_state in told
            for each in relayed_state.hypotheses
        ]

    def relayed_state(self) -> RelayedState | None:
        """Return our hypotheses for one timed-out teammate, to relay: each in turn."""
        names = [name for name in self._mates.timed_out if name in self._predictions]
        if not names:
            return None
        name = names[round(self._now / PRESENCE_PERIOD) % len(names)]
        age = self._now - self._hypotheses[name].located_at
        return RelayedState(name, age, tuple(self._extrapolated(name)))

    def _extrapolated(self, name: str) -> list[Hypothesis]:
        return [each.after(self._now - self._predicted_at) for each in self._predictions[name]]
