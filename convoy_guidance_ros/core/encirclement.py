"""From targets' reports to the orbit round them."""

import math
from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.belief import views, words
from convoy_guidance_ros.core.belief.abilities import Abilities
from convoy_guidance_ros.core.belief.cadence import SHORTEST_PATIENCE
from convoy_guidance_ros.core.belief.roster import Roster
from convoy_guidance_ros.core.belief.whereabouts import Whereabouts
from convoy_guidance_ros.core.discs import NO_DISCS
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.paper_fit import PaperFit
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.supervision.ability import Ability
from convoy_guidance_ros.core.targets import Fit, Targets
from convoy_guidance_ros.core.tight_fit import TightFit
from convoy_guidance_ros.core.tracking import Report

FITS: dict[str, Callable[[], Fit]] = {'tight': TightFit, 'paper': PaperFit}
ONE_SPOT = 'all targets are on one spot: does each report from an origin of its own?'


class Encirclement:
    """Give it reports as they arrive, and call `step` at `settings.rate`.

    `settings` may be replaced between calls. `make_fit` stands in for the fit that they name.
    Each `take_` method raises InputError to say why it skips what it is given.
    """

    def __init__(
        self, settings: EncirclementSettings, make_fit: Callable[[], Fit] | None = None
    ) -> None:
        self.settings = settings
        self._make_fit = make_fit or FITS[settings.fit]
        self._restart()

    def _restart(self) -> None:
        self.whereabouts, self._abilities = Whereabouts(self.settings), Abilities()
        self._now = self._stepped = -math.inf
        self._forget_targets()

    def _forget_targets(self) -> None:
        self._roster = Roster(self.settings)
        self.trackers = self._roster.trackers
        self.discs = NO_DISCS  # what to keep out of, as of the last step
        self.fit: Fit | None = None
        self._gathering_since = math.inf

    def _advance(self, now: float) -> None:
        if now < self._now:  # The clock jumped back, so all that we know is from the future.
            self._restart()
        self._now = now

    def take_report(self, index: int, report: Report, now: float) -> None:
        """Take a report from target `index`."""
        self._advance(now)
        if self._roster.take(index, report, now, self.whereabouts.position(now), self.settings):
            self.whereabouts.targets_leapt_too(self._roster)

    def take_fix(
        self, index: int, latitude: float, longitude: float, stamp: float, now: float
    ) -> None:
        """Take a GNSS fix from target `index`, with `target_type: navsatfix`."""
        self._advance(now)
        self.take_report(index, Report(stamp, self.whereabouts.place(latitude, longitude)), now)

    def take_odometry(self, position: complex, stamp: float, now: float) -> None:
        """Take the agent's position. Only fixes with no `datum` cannot do without it."""
        self._advance(now)
        self.whereabouts.take_odometry(position, stamp, now, self._roster, self.settings)

    def take_own_fix(self, latitude: float, longitude: float, stamp: float, now: float) -> None:
        """Take the agent's GNSS fix, which places the targets' when there is no `datum`."""
        self._advance(now)
        self.whereabouts.take_fix((latitude, longitude), stamp, now, self._roster, self.settings)
        if (anchor := self.whereabouts.anchor) and not anchor.placed and self._roster.spots:
            self._forget_targets()  # They were placed by a fix that has proved wrong.

    def take_ability(self, ability: Ability, now: float, agent: str = '') -> None:
        """Take what an agent has found that it can do, so that the orbit is sized for that."""
        self._advance(now)
        self._abilities.take(ability, now, agent)

    def step(self, now: float) -> Orbit | None:
        """Return the orbit at `now`, or None while there is nothing to encircle."""
        self._advance(now)
        roster, settings = self._roster, self.settings
        wait = settings.target_timeout or SHORTEST_PATIENCE
        dt, self._stepped = now - self._stepped, now
        roster.step(
            now, self.whereabouts.position(now), self.whereabouts.doubt(settings), settings
        )
        self.discs = views.discs(roster, now, settings)
        if not roster.convoy or dt > wait + settings.period:
            self.fit, self._gathering_since = None, math.inf
        if not roster.convoy:
            return None

        if self.fit is None:
            # Give every target a moment to report, so that the first orbit is round them all.
            self._gathering_since = min(self._gathering_since, now)
            if len(roster.convoy) < len(self.trackers) and now - self._gathering_since < wait:
                return None
        if self.fit is None or roster.upset:
            self.fit, roster.upset = self._make_fit(), False
        if not isinstance(self.fit, TightFit):  # It was written for bare positions.
            return self.fit.update(views.estimates(roster, now), dt, settings)
        ability = self._abilities.least(now)
        room = views.room(roster, ability)
        return self.fit.update(room, dt, self._abilities.limit(settings, ability))

    @property
    def targets(self) -> Targets | None:
        """Where those that the last step encircled most likely were."""
        return views.estimates(self._roster, self._stepped) if self._roster.convoy else None

    @property
    def roll(self) -> dict[str, float]:
        """The seconds since each agent last said that it orbits, for a team to go by."""
        return self._abilities.roll(self._now)

    @property
    def warnings(self) -> list[str]:
        """What is wrong as of the last step, in words that stay the same while it lasts."""
        doubt = self.whereabouts.doubt(self.settings)
        widens = self._make_fit is TightFit or isinstance(self.fit, TightFit)
        about_targets = words.warnings(self._roster, doubt, widens, self.settings)
        return self.whereabouts.warnings + about_targets + [ONE_SPOT] * self.on_one_spot

    @property
    def lost(self) -> list[int]:
        """The indices of the targets that the last step had to leave out."""
        return [index for index in range(len(self.trackers)) if index not in self._roster.convoy]

    @property
    def on_one_spot(self) -> bool:
        """Whether several targets coincide, as when each reports from an origin of its own."""
        if len(self._roster.convoy) < 2:
            return False
        positions = views.estimates(self._roster, self._stepped).positions
        spread = np.abs(positions - positions.mean()).max()
        return bool(spread < min(2.0, 0.1 * self.settings.turn_radius))
