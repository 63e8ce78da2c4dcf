"""The track list: every target's tracker, status and bounding disc."""

import math

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.tracking.coasting import Coasting
from convoy_guidance_ros.core.tracking.jump_gating import JumpGate
from convoy_guidance_ros.core.tracking.membership import Membership, vicinity
from convoy_guidance_ros.core.tracking.reachable_set import BoundingDisc
from convoy_guidance_ros.core.tracking.report import Report
from convoy_guidance_ros.core.tracking.report_timing import LONGEST_INTERVAL
from convoy_guidance_ros.core.tracking.target_tracker import TargetTracker

REVIEW_PERIOD = 1.0  # s between looks at the convoy's shape, unless a target comes or goes


class TrackList:
    """`update` gates a report against the other targets and the agent; `step` predicts all."""

    def __init__(self, settings: EncirclementSettings) -> None:
        self.trackers = [TargetTracker(settings.max_latency) for _ in settings.target_topics]
        self.membership, self.coasting, self.gate = (
            Membership(),
            Coasting(),
            JumpGate(self.trackers),
        )
        self.statuses: dict[int, TrackStatus] = {}  # of each target that has ever been placed
        self.discs: dict[int, BoundingDisc] = {}  # the same targets' discs
        self.convoy: dict[int, BoundingDisc] = {}  # those of the `TRACKED`
        self.needs_refit = False  # whether the fit must start again; the caller clears it
        self._heard: list[int] = []  # the targets that are not lost, strays included
        self._reported: set[int] = set()  # since the last step
        self._review_at = -math.inf

    def update(
        self,
        index: int,
        report: Report,
        now: float,
        agent: complex | None,
        settings: EncirclementSettings,
    ) -> bool:
        """Use a report or raise InputError. Tell whether it shows that the map has moved."""
        tracker = self.trackers[index]
        if (time := tracker.measurement_time(report, now, settings)) is None:
            return False
        if moved := self.gate.confirmed_by(index, report.position, time, now):
            self.shift(moved)

        def accepts_jump(old: complex, new: complex) -> bool:
            others = [self.discs[i].centre for i in self._heard if not self.trackers[i].jumped]
            return self.gate.accepts(old, new, others, agent, settings)

        track = tracker.track
        try:
            jump = tracker.associate(report, time, now, settings, accepts_jump)
        except InputError:
            if agent is None and (moved := self.gate.made_by_all(self._heard)):
                self.shift(moved)
            raise
        if jump and track:
            self.gate.note_jump(index, jump, track.age, now, settings)
            self.needs_refit |= abs(jump) > vicinity(settings) and index in self.convoy
            self._review_at = -math.inf
        if tracker.heard == now:
            self._reported.add(index)
        return bool(moved)

    def shift(self, by: complex) -> None:
        """Move everything with the map."""
        for tracker in self.trackers:
            tracker.shift(by)
        self.coasting.shift(by, self.statuses.keys() - self._heard)
        self.needs_refit, self._review_at = True, -math.inf

    def step(
        self, now: float, agent: complex | None, uncertainty: float, settings: EncirclementSettings
    ) -> None:
        """Bring `statuses`, `discs` and `convoy` up to `now`. Margins gain `uncertainty` m."""
        self.statuses, self.discs, heard = {}, {}, []
        timeout, tracked = settings.target_timeout, TrackStatus.TRACKED
        for index, tracker in enumerate(self.trackers):
            if tracker.candidate and tracker.confirm_lone_report(now, settings):
                self._reported.add(index)
            if not (reachable := tracker.reachable):
                continue
            timing = tracker.timing
            allowed_silence = (
                timing.allowed_silence if timing.interval else self._first_timeout(tracker)
            )
            if now - tracker.heard <= (timeout or allowed_silence):
                extra = uncertainty + settings.max_target_speed * timing.hidden_delay
                self.statuses[index], self.discs[index] = tracked, reachable.at(now, extra)
                heard.append(index)
            else:
                lost = TrackStatus.DOUBTED if tracker.jumped else TrackStatus.LOST
                self.statuses[index] = TrackStatus.FROZEN if tracker.frozen else lost
                self.discs[index] = BoundingDisc(
                    reachable.track.best.position, 0j, reachable.noise + uncertainty
                )
        if self.gate.alternatives:
            self.gate.forget(now)
            for index in self.gate.alternatives.keys() & self.discs.keys():
                self.discs[index] = self.discs[index].covering(self.gate.alternatives[index][0])
        self._update_convoy(heard, now, agent, settings)

    def _update_convoy(
        self, heard: list[int], now: float, agent: complex | None, settings: EncirclementSettings
    ) -> None:
        """Set the strays apart from the convoy, and coast the lost targets along with it."""
        review = heard != self._heard or now >= self._review_at
        if review:
            self._heard, self._review_at = heard, now + REVIEW_PERIOD
            margin = max((self.discs[i].margin for i in heard), default=0.0)
            self.membership.review(
                {i: self.discs[i].centre for i in heard}, margin, agent, settings
            )
        convoy = {index: self.discs[index] for index in heard}
        for index in self.membership.out_of_range + self.membership.strays:
            self.statuses[index] = TrackStatus.STRAY
            self.needs_refit |= index in self.convoy
            del convoy[index]
        self.convoy = convoy
        for index in self._reported:
            self.coasting.remember(index, self.convoy)
        self._reported.clear()
        if review:
            lost = [] if settings.target_timeout else sorted(self.statuses.keys() - heard)
            self.coasting.assign(lost, self.convoy, vicinity(settings))

    def _first_timeout(self, tracker: TargetTracker) -> float:
        """Return the silence, s, allowed after a first report: as much as any other needs."""
        if tracker.frozen:
            return tracker.timing.allowed_silence
        known = (each.timing.allowed_silence for each in self.trackers if each.timing.interval)
        return max(known, default=LONGEST_INTERVAL)
