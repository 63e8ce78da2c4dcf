"""All the targets: which are believed, and the room that each needs."""

import math

from convoy_guidance_ros.core.belief.cadence import LONGEST_INTERVAL
from convoy_guidance_ros.core.belief.company import Company, vicinity
from convoy_guidance_ros.core.belief.jumps import Jumps
from convoy_guidance_ros.core.belief.places import Places
from convoy_guidance_ros.core.belief.reach import Spot
from convoy_guidance_ros.core.discs import Belief
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.tracking import Report, TargetTracker

REVIEW_PERIOD = 1.0  # s between looks at the convoy's shape, unless a target comes or goes


class Roster:
    """Weighs each report against the other targets and the agent. `step` sums up."""

    def __init__(self, settings: EncirclementSettings) -> None:
        self.trackers = [TargetTracker(settings.max_latency) for _ in settings.target_topics]
        self.company, self.places, self.jumps = Company(), Places(), Jumps(self.trackers)
        self.beliefs: dict[int, Belief] = {}  # of each target that has ever been placed
        self.spots: dict[int, Spot] = {}  # the same targets' discs
        self.convoy: dict[int, Spot] = {}  # those of the `TRACKED`
        self.upset = False  # whether the last orbit is no guide to the next; the user clears it
        self._heard: list[int] = []  # the targets that are not lost, strays included
        self._reported: set[int] = set()  # since the last step
        self._review_at = -math.inf

    def take(
        self,
        index: int,
        report: Report,
        now: float,
        agent: complex | None,
        settings: EncirclementSettings,
    ) -> bool:
        """Use a report or raise InputError. Tell whether it shows that the map has moved."""
        tracker = self.trackers[index]
        if (time := tracker.date(report, now, settings)) is None:
            return False
        if moved := self.jumps.confirmed_by(index, report.position, time, now):
            self.shift(moved)

        def welcomes(old: complex, new: complex) -> bool:
            others = [self.spots[i].centre for i in self._heard if not self.trackers[i].leapt]
            return self.jumps.welcome(old, new, others, agent, settings)

        track = tracker.track
        try:
            leap = tracker.weigh(report, time, now, settings, welcomes)
        except InputError:
            if agent is None and (moved := self.jumps.made_by_all(self._heard)):
                self.shift(moved)
            raise
        if leap and track:
            self.jumps.believed(index, leap, track.age, now, settings)
            self.upset |= abs(leap) > vicinity(settings) and index in self.convoy
            self._review_at = -math.inf
        if tracker.heard == now:
            self._reported.add(index)
        return bool(moved)

    def shift(self, by: complex) -> None:
        """Move everything with the map."""
        for tracker in self.trackers:
            tracker.shift(by)
        self.places.shift(by, self.beliefs.keys() - self._heard)
        self.upset, self._review_at = True, -math.inf

    def step(
        self, now: float, agent: complex | None, doubt: float, settings: EncirclementSettings
    ) -> None:
        """Bring `beliefs`, `spots` and `convoy` up to `now`. Every margin gains `doubt` m."""
        self.beliefs, self.spots, heard = {}, {}, []
        timeout, tracked = settings.target_timeout, Belief.TRACKED
        for index, tracker in enumerate(self.trackers):
            if tracker.candidate and tracker.settle(now, settings):
                self._reported.add(index)
            if not (reach := tracker.reach):
                continue
            cadence = tracker.cadence
            patience = cadence.patience if cadence.interval else self._first_patience(tracker)
            if now - tracker.heard <= (timeout or patience):
                extra = doubt + settings.max_target_speed * cadence.hidden_delay
                self.beliefs[index], self.spots[index] = tracked, reach.at(now, extra)
                heard.append(index)
            else:
                lost = Belief.DOUBTED if tracker.leapt else Belief.LOST
                self.beliefs[index] = Belief.FROZEN if tracker.frozen else lost
                self.spots[index] = Spot(reach.track.best.position, 0j, reach.noise + doubt)
        if self.jumps.alternatives:
            self.jumps.forget(now)
            for index in self.jumps.alternatives.keys() & self.spots.keys():
                self.spots[index] = self.spots[index].covering(self.jumps.alternatives[index][0])
        self._gather(heard, now, agent, settings)

    def _gather(
        self, heard: list[int], now: float, agent: complex | None, settings: EncirclementSettings
    ) -> None:
        """Set the strays apart from the convoy, and give the lost their places in it."""
        review = heard != self._heard or now >= self._review_at
        if review:
            self._heard, self._review_at = heard, now + REVIEW_PERIOD
            margin = max((self.spots[i].margin for i in heard), default=0.0)
            self.company.review({i: self.spots[i].centre for i in heard}, margin, agent, settings)
        convoy = {index: self.spots[index] for index in heard}
        for index in self.company.out_of_range + self.company.strays:
            self.beliefs[index] = Belief.STRAY
            self.upset |= index in self.convoy
            del convoy[index]
        self.convoy = convoy
        for index in self._reported:
            self.places.remember(index, self.convoy)
        self._reported.clear()
        if review:
            lost = [] if settings.target_timeout else sorted(self.beliefs.keys() - heard)
            self.places.assign(lost, self.convoy, vicinity(settings))

    def _first_patience(self, tracker: TargetTracker) -> float:
        """Return the silence, s, allowed after a first report: as much as any other needs."""
        if tracker.frozen:
            return tracker.cadence.patience
        known = (each.cadence.patience for each in self.trackers if each.cadence.interval)
        return max(known, default=LONGEST_INTERVAL)
