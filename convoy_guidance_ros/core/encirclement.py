"""From targets' reports to the orbit round them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.discs import NO_DISCS, on_the_plane
from convoy_guidance_ros.core.fits.agent_limits import AgentLimits
from convoy_guidance_ros.core.fits.paper_fit import PaperFit
from convoy_guidance_ros.core.fits.tight_fit import RacetrackFit, TightFit
from convoy_guidance_ros.core.localization.localizer import Localizer
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import EncirclementSettings, plugins
from convoy_guidance_ros.core.parameters.definition import plain
from convoy_guidance_ros.core.planar import MAX_COORDINATE
from convoy_guidance_ros.core.targets import Fit, Targets
from convoy_guidance_ros.core.terrain.reported_heights import ReportedHeights
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.core.timing import MonotonicClock
from convoy_guidance_ros.core.tracking import Report, track_arrays, track_warnings
from convoy_guidance_ros.core.tracking.report_timing import LEAST_SILENCE
from convoy_guidance_ros.core.tracking.target_tracker import TargetTracker
from convoy_guidance_ros.core.tracking.track_list import TrackList
from convoy_guidance_ros.core.wording import first_few

FITS: dict[str, Callable[[], Fit]] = {
    'tight': TightFit,
    'racetrack': RacetrackFit,
    'paper': PaperFit,
}
ONE_SPOT = (
    'all targets are on one spot: does each report from an origin of its own, '
    'or round its position?'
)
NEWS = 10.0  # s for which a step of the clock is warned of
GLIDED = 0.2  # of the turn radius: the orbit glides after a shift of the map of up to this
RETRY = 10.0  # s after a fit has failed, when a new one is tried


class Encirclement:
    """Give it reports as they arrive, and call `step` at `settings.rate`.

    `settings` may be replaced between calls. `make_fit` stands in for the fit that they name.
    Each `take_` method raises InputError to say why it skips what it is given.
    """

    def __init__(
        self, settings: EncirclementSettings, make_fit: Callable[[], Fit] | None = None
    ) -> None:
        self.settings = settings
        self._make_fit = make_fit or FITS.get(settings.fit) or plugins.load('fit', settings)
        self.localizer, self._limits = Localizer(self.settings), AgentLimits()
        self.clock = MonotonicClock()  # All that is kept is timed by it.
        self._stepped = -math.inf
        self._clock_news = '', -math.inf  # a warning, and until when
        self._failure, self._retry_at = '', -math.inf  # why the fit has failed, if it has
        self._last_fixes: dict[int, tuple[float, float]] = {}
        self._forget_targets()

    def _forget_targets(self) -> None:
        self._track_list = TrackList(self.settings)
        self._track_list.expect_clock_step(self.clock.steps)
        self._heights = ReportedHeights(geodetic=self.settings.target_type == 'navsatfix')
        self.discs = NO_DISCS  # what to keep out of, as of the last step
        self.fit: Fit | None = None
        self._gathering_since = math.inf
        self._unheard: set[int] = set()  # the topics, since a simulated clock may have restarted

    def _advance(self, now: float, steady: float | None = None) -> float:
        """Return `now` on the monotonic clock."""
        clock, before = self.clock, self.clock.time
        if step := clock.advance(float(now), steady):
            way = 'forward' if step > 0 else 'back'
            self._expect_clock_step(step, f"the computer's clock stepped {way} {abs(step):.1f} s")
            if not clock.sees_every_step:
                self._unheard = set(range(len(self.trackers)))
        elif not clock.sees_every_step and LEAST_SILENCE < (gap := clock.time - before) < math.inf:
            # The time counts as passed. If it has not, other computers' stamps fall behind.
            news = f"the computer's clock stepped forward {gap:.1f} s, or encirclement was held up"
            self._expect_clock_step(-gap, news)
        return clock.time

    def _expect_clock_step(self, by: float, news: str) -> None:
        self._track_list.expect_clock_step(by)
        self.localizer.expect_clock_step(by)
        self._clock_news = news, self.clock.time + NEWS

    def take_steady_time(self, steady: float, now: float) -> None:
        """Take the time of a clock that is never set, so that a step forward in `now` shows."""
        self._advance(now, float(steady))

    def take_report(self, index: int, report: Report, now: float) -> None:
        """Take a report from target `index`."""
        self._update(int(index), report, self._advance(now))

    def _update(self, index: int, report: Report, now: float, repeats: bool = False) -> None:
        report = Report(*map(plain, report))
        if index in self._unheard:
            self._unheard.remove(index)
            track = self.trackers[index].track
            if track and not track.in_gate(now, report.position, self.settings):
                self._forget_targets()  # They went back with the clock, as when a bag loops.
        agent = self.localizer.position(now)
        if self._track_list.update(index, report, now, agent, self.settings, repeats):
            self.localizer.accept_common_jump(self._track_list)
        self._heights.add(index, report.position, report.height, now)

    def take_fix(
        self,
        index: int,
        latitude: float,
        longitude: float,
        stamp: float,
        now: float,
        variance: float = 0.0,
        altitude: float = math.nan,
    ) -> None:
        """Take a GNSS fix from target `index`, with `target_type: navsatfix`.

        `variance` is as in a `Report`, and `altitude` is above the ellipsoid.
        """
        now, fix = self._advance(now), (float(latitude), float(longitude))
        report = Report(
            stamp, self.localizer.placement.place(*fix), variance=variance, height=altitude
        )
        repeats, self._last_fixes[index] = fix == self._last_fixes.get(index), fix
        self._update(int(index), report, now, repeats)

    def take_odometry(self, position: complex, stamp: float, now: float) -> None:
        """Take the agent's position. Only fixes with no `datum` cannot do without it."""
        now = self._advance(now)
        self.localizer.take_odometry(
            complex(position), float(stamp), now, self._track_list, self.settings
        )

    def take_own_fix(
        self, latitude: float, longitude: float, stamp: float, now: float, variance: float = 0.0
    ) -> None:
        """Take the agent's GNSS fix, which places the targets' when there is no `datum`."""
        now, fix = self._advance(now), (float(latitude), float(longitude))
        self.localizer.take_fix(
            fix, float(variance), float(stamp), now, self._track_list, self.settings
        )
        if (
            (alignment := self.localizer.alignment)
            and not alignment.placed
            and self._track_list.discs
        ):
            self._forget_targets()  # They were placed by a fix that has proved wrong.

    def take_ability(self, ability: Ability, now: float, agent: str = '') -> None:
        """Take what an agent has found that it can do, so that the orbit is sized for that."""
        self._limits.add(ability, self._advance(now), agent)

    def step(self, now: float) -> Orbit | None:
        """Return the orbit at `now`, or None while there is nothing to encircle."""
        now = self._advance(now)
        track_list, localizer, settings = self._track_list, self.localizer, self.settings
        wait = settings.target_timeout or LEAST_SILENCE
        dt, self._stepped = now - self._stepped, now
        errors = localizer.uncertainty(settings), localizer.least_error(settings)
        track_list.step(now, localizer.position(now), *errors, settings)
        self.discs = track_arrays.discs(track_list, now, settings)
        if not track_list.convoy or dt > wait + settings.period:
            self.fit, self._gathering_since = None, math.inf
        if not track_list.convoy or now < self._retry_at:
            return None

        if self.fit is None:
            # Give every target a moment to report, so that the first orbit is round them all.
            self._gathering_since = min(self._gathering_since, now)
            if self.lost and now - self._gathering_since < wait:
                return None
        ability = self._limits.least(now)
        targets = track_arrays.estimates(track_list, now, ability)
        if ability and ability.height:
            settings = _from_above(settings, ability.height)
        moved, track_list.shifted = abs(track_list.shifted) > GLIDED * settings.turn_radius, 0j
        try:
            if self.fit is None or track_list.needs_refit or moved:
                self.fit, track_list.needs_refit = self._make_fit(), False
            orbit, self._failure = self.fit.update(targets, dt, settings), ''
            return orbit and _checked(orbit)
        except Exception as error:
            self._failure = f'{plugins.failure_of("the fit", error)}; there is no orbit'
            self.fit, self._retry_at = None, now + RETRY
            return None

    @property
    def trackers(self) -> list[TargetTracker]:
        """The tracker of each topic."""
        return self._track_list.trackers[: len(self.settings.target_topics)]

    @property
    def targets(self) -> Targets | None:
        """Where those that the last step encircled most likely were."""
        return (
            track_arrays.estimates(self._track_list, self._stepped)
            if self._track_list.convoy
            else None
        )

    def _checked_heights(self) -> tuple[dict[int, float], dict[int, str]]:
        convoy = {self._track_list.topics[index] for index in self._track_list.convoy}
        return self._heights.check(self.clock.time, sorted(convoy))

    @property
    def heights(self) -> TargetHeights:
        """The heights of the convoy that are believed, for `height_above_targets`."""
        believed, _ = self._checked_heights()
        return TargetHeights(believed, geodetic=self._heights.geodetic)

    @property
    def height_warnings(self) -> list[str]:
        """Why the others' are not."""
        topics = self.settings.target_topics
        _, faults = self._checked_heights()
        return [
            f'{first_few([topics[i] for i in faults if faults[i] == cause])}: {cause}'
            for cause in dict.fromkeys(faults.values())
        ]

    @property
    def roll(self) -> dict[str, float]:
        """The seconds since each agent last said that it orbits, for a team to go by."""
        return self._limits.roll(self.clock.time)

    @property
    def warnings(self) -> list[str]:
        """What is wrong as of the last step. Each keeps its text while its cause lasts."""
        localizer, settings, now = self.localizer, self.settings, self.clock.time
        errors = localizer.uncertainty(settings), localizer.least_error(settings)
        widens = settings.fit != 'paper'
        news, until = self._clock_news
        found = [
            self._failure,
            news if now <= until else '',
            *localizer.warnings,
            *localizer.accuracy_warnings(settings),
            *track_warnings.warnings(self._track_list, now, *errors, widens, settings),
            ONE_SPOT if self.on_one_spot else '',
            getattr(self.fit, 'warning', ''),
        ]
        return [each for each in found if each]

    @property
    def lost(self) -> list[int]:
        """The indices of the targets that the last step had to leave out, not the excluded."""
        missing = set(range(len(self.trackers))) - self._track_list.convoy.keys()
        return sorted(missing - self.settings.excluded)

    @property
    def on_one_spot(self) -> bool:
        """Whether several targets coincide, as when each reports from an origin of its own."""
        if len(self._track_list.convoy) < 2:
            return False
        positions = track_arrays.estimates(self._track_list, self._stepped).positions
        spread = np.abs(positions - positions.mean()).max()
        return bool(spread < min(2.0, 0.1 * self.settings.turn_radius))


@lru_cache(1)
def _from_above(settings: EncirclementSettings, height: float) -> EncirclementSettings:
    """Return the settings with what is left of a slant standoff on the ground plane."""
    return replace(settings, standoff=float(on_the_plane(settings.standoff, height)))


def _checked(orbit: Orbit) -> Orbit:
    """Refuse an orbit that guidance could not follow."""
    speeds = () if orbit.speeds is None else orbit.speeds
    values = np.concatenate([orbit.ellipse, orbit.shape_rates, speeds])
    if not (np.abs(values).max() <= MAX_COORDINATE and min(orbit.ellipse.a, orbit.ellipse.b) > 0):
        raise ValueError('it gave an orbit that is not finite, or has no size')
    return orbit
