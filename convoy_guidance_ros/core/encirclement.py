"""From targets' reports to the orbit round them."""

import math
from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.discs import NO_DISCS
from convoy_guidance_ros.core.fits.agent_limits import AgentLimits
from convoy_guidance_ros.core.fits.paper_fit import PaperFit
from convoy_guidance_ros.core.fits.tight_fit import TightFit
from convoy_guidance_ros.core.localization.localizer import Localizer
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.targets import Fit, Targets
from convoy_guidance_ros.core.tracking import Report, track_arrays, track_warnings
from convoy_guidance_ros.core.tracking.report_timing import LEAST_SILENCE
from convoy_guidance_ros.core.tracking.track_list import TrackList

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
        self.localizer, self._limits = Localizer(self.settings), AgentLimits()
        self._now = self._stepped = -math.inf
        self._forget_targets()

    def _forget_targets(self) -> None:
        self._track_list = TrackList(self.settings)
        self.trackers = self._track_list.trackers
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
        if self._track_list.update(
            index, report, now, self.localizer.position(now), self.settings
        ):
            self.localizer.accept_common_jump(self._track_list)

    def take_fix(
        self, index: int, latitude: float, longitude: float, stamp: float, now: float
    ) -> None:
        """Take a GNSS fix from target `index`, with `target_type: navsatfix`."""
        self._advance(now)
        self.take_report(index, Report(stamp, self.localizer.place(latitude, longitude)), now)

    def take_odometry(self, position: complex, stamp: float, now: float) -> None:
        """Take the agent's position. Only fixes with no `datum` cannot do without it."""
        self._advance(now)
        self.localizer.take_odometry(position, stamp, now, self._track_list, self.settings)

    def take_own_fix(self, latitude: float, longitude: float, stamp: float, now: float) -> None:
        """Take the agent's GNSS fix, which places the targets' when there is no `datum`."""
        self._advance(now)
        self.localizer.take_fix((latitude, longitude), stamp, now, self._track_list, self.settings)
        if (
            (alignment := self.localizer.alignment)
            and not alignment.placed
            and self._track_list.discs
        ):
            self._forget_targets()  # They were placed by a fix that has proved wrong.

    def take_ability(self, ability: Ability, now: float, agent: str = '') -> None:
        """Take what an agent has found that it can do, so that the orbit is sized for that."""
        self._advance(now)
        self._limits.add(ability, now, agent)

    def step(self, now: float) -> Orbit | None:
        """Return the orbit at `now`, or None while there is nothing to encircle."""
        self._advance(now)
        track_list, settings = self._track_list, self.settings
        wait = settings.target_timeout or LEAST_SILENCE
        dt, self._stepped = now - self._stepped, now
        track_list.step(
            now, self.localizer.position(now), self.localizer.uncertainty(settings), settings
        )
        self.discs = track_arrays.discs(track_list, now, settings)
        if not track_list.convoy or dt > wait + settings.period:
            self.fit, self._gathering_since = None, math.inf
        if not track_list.convoy:
            return None

        if self.fit is None:
            # Give every target a moment to report, so that the first orbit is round them all.
            self._gathering_since = min(self._gathering_since, now)
            if len(track_list.convoy) < len(self.trackers) and now - self._gathering_since < wait:
                return None
        if self.fit is None or track_list.needs_refit:
            self.fit, track_list.needs_refit = self._make_fit(), False
        if not isinstance(self.fit, TightFit):  # It was written for bare positions.
            return self.fit.update(track_arrays.estimates(track_list, now), dt, settings)
        ability = self._limits.least(now)
        discs_to_hold = track_arrays.discs_to_hold(track_list, ability)
        return self.fit.update(discs_to_hold, dt, self._limits.limit(settings, ability))

    @property
    def targets(self) -> Targets | None:
        """Where those that the last step encircled most likely were."""
        return (
            track_arrays.estimates(self._track_list, self._stepped)
            if self._track_list.convoy
            else None
        )

    @property
    def roll(self) -> dict[str, float]:
        """The seconds since each agent last said that it orbits, for a team to go by."""
        return self._limits.roll(self._now)

    @property
    def warnings(self) -> list[str]:
        """What is wrong as of the last step. Each keeps its text while its cause lasts."""
        uncertainty = self.localizer.uncertainty(self.settings)
        widens = self._make_fit is TightFit or isinstance(self.fit, TightFit)
        about_targets = track_warnings.warnings(
            self._track_list, uncertainty, widens, self.settings
        )
        return self.localizer.warnings + about_targets + [ONE_SPOT] * self.on_one_spot

    @property
    def lost(self) -> list[int]:
        """The indices of the targets that the last step had to leave out."""
        return [
            index for index in range(len(self.trackers)) if index not in self._track_list.convoy
        ]

    @property
    def on_one_spot(self) -> bool:
        """Whether several targets coincide, as when each reports from an origin of its own."""
        if len(self._track_list.convoy) < 2:
            return False
        positions = track_arrays.estimates(self._track_list, self._stepped).positions
        spread = np.abs(positions - positions.mean()).max()
        return bool(spread < min(2.0, 0.1 * self.settings.turn_radius))
