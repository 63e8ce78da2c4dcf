"""From targets' reports to the orbit round them."""

import math
from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.discs import NO_DISCS, Belief, Discs
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.paper_fit import PaperFit
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.targets import Fit, Targets
from convoy_guidance_ros.core.tight_fit import TightFit
from convoy_guidance_ros.core.tracking import Report, TargetTracker

FITS: dict[str, Callable[[], Fit]] = {'tight': TightFit, 'paper': PaperFit}
ONE_SPOT = 'all targets are on one spot: does each report from an origin of its own?'


class Encirclement:
    """Give it reports as they arrive, and call `step` at `settings.rate`.

    `settings` may be replaced between calls. `make_fit` stands in for the fit that they name.
    """

    def __init__(
        self, settings: EncirclementSettings, make_fit: Callable[[], Fit] | None = None
    ) -> None:
        self.settings = settings
        self._make_fit = make_fit or FITS[settings.fit]
        self._restart()

    def _restart(self) -> None:
        settings = self.settings
        self.trackers = [TargetTracker(settings.max_latency) for _ in settings.target_topics]
        self.targets: Targets | None = None  # those in the last step
        self.discs = NO_DISCS  # what to keep out of, as of the last step
        self.fit: Fit | None = None
        self._now = self._stepped = -math.inf
        self._gathering_since = math.inf

    def _advance(self, now: float) -> None:
        if now < self._now:  # The clock jumped back, so all that we know is from the future.
            self._restart()
        self._now = now

    def take_report(self, index: int, report: Report, now: float) -> None:
        """Take a report from target `index`, or raise InputError to say why it is skipped."""
        self._advance(now)
        self.trackers[index].take(report, now, self.settings)

    def step(self, now: float) -> Orbit | None:
        """Return the orbit at `now`, or None while there is nothing to encircle."""
        self._advance(now)
        timeout = self.settings.target_timeout
        dt, self._stepped = now - self._stepped, now
        states = {
            index: state
            for index, tracker in enumerate(self.trackers)
            if (state := tracker.state(now, timeout))
        }
        self.discs = self._discs(now, timeout)
        if not states or dt > timeout + self.settings.period:
            self.targets, self.fit, self._gathering_since = None, None, math.inf
        if not states:
            return None
        positions, velocities = np.array(list(states.values())).T.copy()
        self.targets = Targets(np.array(list(states)), positions, velocities)

        if self.fit is None:
            # Give every target a moment to report, so that the first orbit is round them all.
            self._gathering_since = min(self._gathering_since, now)
            if len(states) < len(self.trackers) and now - self._gathering_since < timeout:
                return None
            self.fit = self._make_fit()
        return self.fit.update(self.targets, dt, self.settings)

    def _discs(self, now: float, timeout: float) -> Discs:
        rows = []
        for index, tracker in enumerate(self.trackers):
            age = now - tracker.heard
            if state := tracker.state(now, timeout):
                rows.append((index, *state, self.settings.standoff, Belief.TRACKED, age))
            elif last := tracker.state(tracker.heard, timeout):
                rows.append((index, last[0], 0j, self.settings.standoff, Belief.LOST, age))
        return Discs(*map(np.array, zip(*rows, strict=True))) if rows else NO_DISCS

    @property
    def warnings(self) -> list[str]:
        """What is wrong with the targets as of the last step, in words."""
        names = self.settings.target_topics
        lost = [f'{names[i]} is lost' for i in self.lost if self.trackers[i].heard > -math.inf]
        return lost + [ONE_SPOT] * self.on_one_spot

    @property
    def lost(self) -> list[int]:
        """The indices of the targets that the last step had to leave out."""
        present = set() if self.targets is None else set(self.targets.ids.tolist())
        return [index for index in range(len(self.trackers)) if index not in present]

    @property
    def on_one_spot(self) -> bool:
        """Whether several targets coincide, as when each reports from an origin of its own."""
        if self.targets is None or len(self.targets.ids) < 2:
            return False
        spread = np.abs(self.targets.positions - self.targets.positions.mean()).max()
        return bool(spread < min(2.0, 0.1 * self.settings.turn_radius))
