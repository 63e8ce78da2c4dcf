"""The track list: every target's tracker, status and bounding disc."""

import math
from contextlib import suppress

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import check_position
from convoy_guidance_ros.core.tracking.coasting import Coasting
from convoy_guidance_ros.core.tracking.jump_gating import JumpGate
from convoy_guidance_ros.core.tracking.membership import Membership, vicinity
from convoy_guidance_ros.core.tracking.reachable_set import SWERVE_TIMES, BoundingDisc
from convoy_guidance_ros.core.tracking.report import Report
from convoy_guidance_ros.core.tracking.report_timing import LONGEST_INTERVAL
from convoy_guidance_ros.core.tracking.shared_topic import Arrival, SharedTopicDetector
from convoy_guidance_ros.core.tracking.target_tracker import AMBIGUITY_TIME, TargetTracker

REVIEW_PERIOD = 1.0  # s between looks at the convoy's shape, unless a target comes or goes
BACKLOG = 'the reports are a backlog, with old stamps'


class TrackList:
    """`update` gates a report against the other targets and the agent; `step` predicts all.

    A tracker's index is that of its topic. One for a second vehicle on a topic comes after those.
    """

    def __init__(self, settings: EncirclementSettings) -> None:
        self.trackers = [TargetTracker(settings.max_latency) for _ in settings.target_topics]
        self.topics = list(range(len(self.trackers)))  # each tracker's
        self.seconds: dict[int, int] = {}  # by topic: the tracker that it has for a second vehicle
        self._detectors = [SharedTopicDetector() for _ in self.topics]
        self._clock_steps = 0.0  # s
        self.membership, self.coasting = Membership(), Coasting()
        self.gate = JumpGate(self.trackers)
        self.statuses: dict[int, TrackStatus] = {}  # of each target that has ever been placed
        self.discs: dict[int, BoundingDisc] = {}  # the same targets' discs
        self.measured: dict[int, BoundingDisc] = {}  # the same, as of their last reports
        self.outage_discs: dict[int, BoundingDisc] = {}  # to keep out of instead, in an outage
        self._cut_off_until: dict[int, float] = {}  # s, by tracker
        self.convoy: dict[int, BoundingDisc] = {}  # those of the `TRACKED`
        self.needs_refit = False  # whether the fit must start again; the caller clears it
        self.shifted = 0j  # m by which the map has moved, until the caller clears it
        self._live: list[int] = []  # the targets that are not lost, strays included
        self._excluded: frozenset[int] = frozenset()  # topics, as of the last review
        self._reported: set[int] = set()  # since the last step
        self._review_at = -math.inf

    def update(
        self,
        topic: int,
        report: Report,
        now: float,
        agent: complex | None,
        settings: EncirclementSettings,
        repeats: bool = False,
    ) -> bool:
        """Use a report or raise InputError. Tell whether it shows that the map has moved.

        A fix `repeats` if its latitude and longitude are exactly those of the one before.
        """
        check_position(report.position)
        self._detectors[topic].add(report, now)
        if not self.is_shared(topic, now) and (paths := self._detectors[topic].paths(settings)):
            self._split(topic, paths, settings)
            return False
        index = self._nearest(topic, report.position, now)
        tracker = self.trackers[index]
        if (time := tracker.measurement_time(report, now, settings)) is None:
            return False
        backlog = tracker.timing.is_backlog(time, now)
        if backlog and self._knows_better(index, report.position, time, now, settings):
            tracker.refuse(BACKLOG)
        tracker.rounding.update(report, time, repeats, settings)
        if moved := self.gate.confirmed_by(index, report.position, time, now):
            self.shift(moved)

        def accepts_jump(old: complex, new: complex) -> bool:
            others = [self.discs[i].centre for i in self._live if not self.trackers[i].jumped]
            return self.gate.accepts(old, new, others, agent, settings)

        track = tracker.track
        try:
            jump = tracker.associate(report, time, now, settings, accepts_jump)
        except InputError:
            if agent is None and (moved := self.gate.made_by_all(self._live)):
                self.shift(moved)
            raise
        if jump and track:
            self.gate.note_jump(index, jump, track.age, now, settings)
            self.needs_refit |= abs(jump) > vicinity(settings) and index in self.convoy
            self._review_at = -math.inf
        if tracker.received_at == now:
            self._reported.add(index)
        return bool(moved)

    def _knows_better(
        self,
        index: int,
        position: complex,
        time: float,
        now: float,
        settings: EncirclementSettings,
    ) -> bool:
        """Tell whether an old report adds nothing: to a newer one, or to a coasted place."""
        if (track := self.trackers[index].track) and time <= track.time:
            return True
        place = dict(self.coasting.discs(self.convoy)).get(index)
        reach = settings.max_target_speed * (now - time) + settings.standoff
        return place is not None and abs(position - place.centre) <= place.margin + reach

    def is_shared(self, topic: int, now: float) -> bool:
        """Tell whether two vehicles are reporting on a topic."""
        return topic in self.seconds and all(
            now - self.trackers[index].received_at <= self.trackers[index].timing.timeout
            for index in (topic, self.seconds[topic])
        )

    def _nearest(self, topic: int, position: complex, now: float) -> int:
        """Return the tracker of a topic that a position belongs to."""
        if topic not in self.seconds:
            return topic
        return min(topic, self.seconds[topic], key=lambda i: self._miss(i, position, now))

    def _miss(self, index: int, position: complex, now: float) -> float:
        track = self.trackers[index].track
        return abs(position - track.at(now)) if track else math.inf

    def _split(
        self, topic: int, paths: list[list[Arrival]], settings: EncirclementSettings
    ) -> None:
        """Start a tracker afresh for each of two vehicles. The nearer keeps the topic's index."""
        if topic not in self.seconds:
            self.seconds[topic] = len(self.trackers)
            self.trackers.append(self._new_tracker(settings))
            self.topics.append(topic)
        paths.sort(key=lambda path: self._miss(topic, path[-1].report.position, path[-1].now))
        for index, path in zip((topic, self.seconds[topic]), paths, strict=True):
            tracker = self.trackers[index] = self._new_tracker(settings)
            for arrival in path:
                with suppress(InputError):
                    tracker.update(*arrival, settings)
            self.gate.alternatives.pop(index, None)
            self._reported.add(index)

    def _end_sharing(self, now: float, settings: EncirclementSettings) -> None:
        """Drop one of a topic's two tracks if it timed out long ago, or if the two coincide."""
        for topic, second in self.seconds.items():
            old, new = sorted(
                (self.trackers[topic], self.trackers[second]), key=lambda t: t.received_at
            )
            if old.track and (
                new.received_at - old.received_at > AMBIGUITY_TIME
                or (
                    self.is_shared(topic, now)
                    and new.track
                    and abs(new.track.at(now) - old.track.at(now)) < settings.position_noise / 2
                )
            ):
                self.trackers[topic], self.trackers[second] = new, self._new_tracker(settings)
                self.coasting.forget(second)

    def _new_tracker(self, settings: EncirclementSettings) -> TargetTracker:
        tracker = TargetTracker(settings.max_latency)
        tracker.timing.clock.expect_step(self._clock_steps)
        return tracker

    def expect_clock_step(self, by: float) -> None:
        """Note that any sender's stamps may step by `by` s against our time."""
        self._clock_steps += by
        for tracker in self.trackers:
            tracker.timing.clock.expect_step(by)

    def shift(self, by: complex) -> None:
        """Move everything with the map."""
        for tracker in self.trackers:
            tracker.shift(by)
        for detector in self._detectors:
            detector.clear()
        self.coasting.shift(by, self.statuses.keys() - self._live)
        self.shifted, self._review_at = self.shifted + by, -math.inf

    def step(
        self,
        now: float,
        agent: complex | None,
        uncertainty: float,
        least_error: float,
        settings: EncirclementSettings,
    ) -> None:
        """Bring the statuses and discs up to `now`.

        Margins gain `uncertainty` m, and no position is taken to be better than `least_error` m.
        """
        self._end_sharing(now, settings)
        old, encircled, self.convoy = self.discs, set(self.convoy), {}
        self.statuses, self.discs, self.measured, self.outage_discs, live = {}, {}, {}, {}, []
        last_received = max(tracker.received_at for tracker in self.trackers)
        stated, tracked = settings.target_timeout, TrackStatus.TRACKED
        for index, tracker in enumerate(self.trackers):
            old.pop(index, None)  # One freed for each one made wakes no garbage collection.
            if tracker.candidate and tracker.confirm_lone_report(now, settings):
                self._reported.add(index)
            if not (reachable := tracker.reachable):
                continue
            timing = tracker.timing
            timeout = timing.timeout if timing.interval else self._first_timeout(tracker)
            error = max(tracker.error(settings), least_error) + uncertainty
            unseen = settings.max_target_speed * tracker.hidden_delay
            self.measured[index] = tracker.with_error(reachable.worst_case(0), now, error + unseen)
            if self._is_cut_off(index, reachable.due, last_received, now):
                disc = reachable.worst_case(tracker.position_age(now))
                self.outage_discs[index] = disc._replace(margin=disc.margin + error)
            if now - tracker.received_at <= (stated or timeout):
                self.statuses[index] = tracked
                self.discs[index] = tracker.with_error(reachable.at(now, unseen), now, error)
                live.append(index)
            else:
                lost = TrackStatus.DOUBTED if tracker.jumped else TrackStatus.LOST
                self.statuses[index] = TrackStatus.FROZEN if tracker.frozen else lost
                centre, _, margin = reachable.worst_case(0.0)
                self.discs[index] = BoundingDisc(centre, 0j, margin + error)
                if index in self.outage_discs:
                    self.outage_discs[index] = self.outage_discs[index]._replace(velocity=0j)
        if self.gate.alternatives:
            self.gate.forget(now)
            for discs in (self.discs, self.measured, self.outage_discs):
                self._cover_alternatives(discs, live)
        self._update_convoy(live, encircled, now, agent, settings)
        if not self.convoy:  # Guidance then grows the discs of the lost by their ages.
            self.outage_discs = {i: disc for i, disc in self.outage_discs.items() if i in live}

    def _is_cut_off(self, index: int, due: float, last_received: float, now: float) -> bool:
        """Tell whether a target is overdue, with no other received since or time to swerve.

        After a whole round of reports is missed, it is given time to report again.
        """
        if now <= due + 1e-6:
            self._cut_off_until.pop(index, None)
            return False
        timing = self.trackers[index].timing
        if last_received <= due and timing.interval:
            outage = now - due > timing.interval
            self._cut_off_until[index] = now + timing.timeout if outage else now
        until = self._cut_off_until.get(index, -math.inf)
        return now <= until or SWERVE_TIMES[0] < now - due <= timing.timeout

    def _cover_alternatives(self, discs: dict[int, BoundingDisc], live: list[int]) -> None:
        """Widen the disc of each that may be in either of two places. A lost one's stays put."""
        for index in self.gate.alternatives.keys() & discs.keys():
            disc, other = discs[index], self.gate.alternatives[index][0]
            wider = disc._replace(margin=disc.margin + abs(other))
            discs[index] = disc.covering(other) if index in live else wider

    def _update_convoy(
        self,
        live: list[int],
        before: set[int],
        now: float,
        agent: complex | None,
        settings: EncirclementSettings,
    ) -> None:
        """Set the strays apart from the convoy, and coast the lost targets along with it.

        An excluded target is a stray too, but the fit goes on, so the orbit glides away from it.
        """
        excluded = settings.excluded
        convoy = {i: self.discs[i] for i in live if self.topics[i] not in excluded}
        review = live != self._live or excluded != self._excluded or now >= self._review_at
        if review:
            self._live, self._excluded, self._review_at = live, excluded, now + REVIEW_PERIOD
            margin = max((disc.margin for disc in convoy.values()), default=0.0)
            centres = {index: disc.centre for index, disc in convoy.items()}
            self.membership.review(centres, margin, agent, settings)
        for index in self.membership.out_of_range + self.membership.strays:
            self.needs_refit |= index in before
            del convoy[index]
        self.statuses.update((i, TrackStatus.STRAY) for i in live if i not in convoy)
        self.convoy = convoy
        formation = {index: disc.centre for index, disc in convoy.items()}
        for index in self._reported:
            self.coasting.remember(index, formation)
        self._reported.clear()
        if review:
            lost = [] if settings.target_timeout else sorted(self.statuses.keys() - live)
            lost = [index for index in lost if self.topics[index] not in excluded]
            self.coasting.assign(lost, formation, vicinity(settings), settings.max_target_speed)

    def _first_timeout(self, tracker: TargetTracker) -> float:
        """Return the timeout, s, after a first report: as much as any other needs."""
        if tracker.frozen:
            return tracker.timing.timeout
        known = (each.timing.timeout for each in self.trackers if each.timing.interval)
        return max(known, default=LONGEST_INTERVAL)
