"""Tracks one target: gates its reports, and starts and confirms tracks."""

import math
from collections.abc import Callable
from typing import NoReturn

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import check_position
from convoy_guidance_ros.core.tracking.membership import gap_limit
from convoy_guidance_ros.core.tracking.position_error import (
    Handover,
    RoundingDetector,
    assumed_error,
    stated_error,
)
from convoy_guidance_ros.core.tracking.reachable_set import BoundingDisc, ReachableSet
from convoy_guidance_ros.core.tracking.report import Report
from convoy_guidance_ros.core.tracking.report_timing import SLOW, ReportTiming
from convoy_guidance_ros.core.tracking.track import FilteredTrack, typical_speed

CONFIRMATION_TIME = 1.0  # s for which a jump must hold before it is accepted
AMBIGUITY_TIME = 120.0  # s after a jump, at most, for which the old place may be the right one
MOVING = 0.05  # of a target's typical speed: a slower twist may be that of a parked vehicle


class TargetTracker:
    """Follows one target through noise, jumps and dropouts."""

    def __init__(self, max_latency: float) -> None:
        self.received_at = -math.inf  # s: arrival of the last report that the track took
        self.timing = ReportTiming(max_latency)
        self.track: FilteredTrack | None = (
            None  # kept when the target is lost, as where it was last seen
        )
        self.reachable: ReachableSet | None = None
        self.candidate: FilteredTrack | None = None  # a tentative track, of rejected reports
        self.jumped = False  # whether the candidate began where the target could not be
        self.frozen = False  # whether the last report repeated a position, and claimed to move
        self.refusal = ''  # why reports are left out, if for their age or their covariance
        self.rounding = RoundingDetector()
        self.stated_error = 0.0  # m, by the covariance of the last report that the track took
        self.hidden_delay = 0.0  # s, of that report
        self.handover: Handover | None = None  # across the last step
        self._last = Report(0.0, complex(math.nan))

    def update(self, report: Report, now: float, settings: EncirclementSettings) -> None:
        """Use a report that arrives `now`, or raise InputError to say why it is left out."""
        if (time := self.measurement_time(report, now, settings)) is not None:
            self.associate(report, time, now, settings)

    def measurement_time(
        self, report: Report, now: float, settings: EncirclementSettings
    ) -> float | None:
        """Return when a report was measured, or None if its position is frozen."""
        check_position(report.position)
        if stated_error(report.variance, settings) > gap_limit(settings):
            self.refuse("the covariance is wider than 'max_gap' (see 'use_covariance')")
        time = self.timing.measured_at(report.stamp, now)
        last, self._last = self._last, report
        self.frozen = report.position == last.position and (
            _claims_motion(last, report, settings)
            or (self.frozen and now - self.received_at > self.timing.timeout)
        )
        return None if self.frozen else time

    def refuse(self, cause: str) -> NoReturn:
        """Leave a report out, and keep the cause for a warning."""
        self.refusal = cause
        raise InputError(cause)

    def associate(
        self,
        report: Report,
        time: float,
        now: float,
        settings: EncirclementSettings,
        accepts_jump: Callable[[complex, complex], bool] | None = None,
    ) -> complex:
        """Give a report to the track or the candidate. Return how far the track jumped, m.

        `accepts_jump` is asked whether a jump from one place to another may be accepted.
        """
        self.timing.update(time, now)
        self.refusal = ''
        self._follow_step(report, time, now, settings)
        track, candidate, position = self.track, self.candidate, report.position
        twists = report.body_twist, report.world_twist
        possible = track is None or track.in_gate(time, position, settings)
        if candidate and not candidate.in_gate(time, position, settings):
            candidate = None
        if track and possible and self._continues_track(track, candidate, time, position, now):
            track.update(time, position, twists, settings)
            self._confirm(track, now, settings)
            return 0j

        # A track starts, or starts again elsewhere, on reports that agree with each other.
        if candidate is None:
            self.candidate, self.jumped = FilteredTrack(time, position, settings), not possible
        else:
            candidate.update(time, position, twists, settings)
            if not (track and self.jumped):
                self._confirm(candidate, now, settings)
                return 0j
            lasted = candidate.count > min(track.count, 2) and candidate.age >= CONFIRMATION_TIME
            outlasted = possible and candidate.age >= min(track.age, AMBIGUITY_TIME)
            if lasted and (
                outlasted or not accepts_jump or accepts_jump(track.at(time), position)
            ):
                self._confirm(candidate, now, settings)
                return candidate.at(time) - track.at(time)
        if self.jumped:
            raise InputError('position jumped further than a target can move')
        return 0j

    def _follow_step(
        self, report: Report, time: float, now: float, settings: EncirclementSettings
    ) -> None:
        """Move the track across a step that is within the positions' error. It is not motion."""
        stated, track = stated_error(report.variance, settings), self.track
        old, new = self._error(self.stated_error, settings), self._error(stated, settings)
        if not (old + new and track and self.reachable):
            return
        step, speed = report.position - track.at(time), typical_speed(settings)
        if (
            now - self.received_at <= self.timing.timeout
            and abs(step) <= old + new + speed * (time - track.time)
            and track.is_step(time, report.position, settings)
        ):
            offset, _, radius = self._error_disc(track.time, old)
            self.shift(step)
            self.handover = Handover(offset - step, radius, track.time, speed)

    def _error(self, stated: float, settings: EncirclementSettings) -> float:
        return max(stated, assumed_error(bool(stated), settings), self.rounding.error)

    def _error_disc(self, now: float, error: float) -> BoundingDisc:
        return self.handover.at(now, error) if self.handover else BoundingDisc(0j, 0j, error)

    def error(self, settings: EncirclementSettings) -> float:
        """Return how far, m, the track may be off, besides the noise that its disc allows for."""
        noise = self.reachable.noise if self.reachable else 0.0
        assumed = assumed_error(bool(self.stated_error), settings)
        return max(self.stated_error - noise, assumed, self.rounding.error)

    def with_error(self, disc: BoundingDisc, now: float, error: float) -> BoundingDisc:
        """Return a disc of the track, widened for an `error` in m."""
        if self.rounding.grid and self.reachable:  # The track does not show the target's motion.
            error += self.reachable.worst_case(self.timing.horizon).margin - self.reachable.noise
        offset, velocity, margin = self._error_disc(now, error)
        return BoundingDisc(disc.centre + offset, disc.velocity + velocity, disc.margin + margin)

    def position_age(self, now: float) -> float:
        """Return the most seconds that may have passed since the track's position was measured."""
        return max(now - self.track.time, 0.0) + self.hidden_delay if self.track else math.inf

    def _continues_track(
        self,
        track: FilteredTrack,
        candidate: FilteredTrack | None,
        time: float,
        position: complex,
        now: float,
    ) -> bool:
        """Tell whether a report in the track's gate continues the track."""
        if now - self.received_at > self.timing.timeout:
            return False
        rival = candidate if self.jumped else None
        return not rival or abs(position - track.at(time)) <= abs(position - rival.at(time))

    def confirm_lone_report(self, now: float, settings: EncirclementSettings) -> bool:
        """Confirm a lone report, if none has followed it: the next may be a minute away."""
        if self.candidate and not self.jumped and now - self.timing.arrived >= SLOW:
            self._confirm(self.candidate, self.timing.arrived, settings)
        return self.candidate is None

    def _confirm(self, track: FilteredTrack, now: float, settings: EncirclementSettings) -> None:
        stated = stated_error(self._last.variance, settings)
        if self.reachable and track is self.track:
            self.reachable.renew(self.timing.horizon, now, settings)
            if stated:  # The filter still holds some of the error of the reports before.
                stated = max(stated, min(self.stated_error, stated + track.smoothed))
        else:
            self.handover = None
            self.reachable = ReachableSet(track, self.timing.horizon, settings)
        self.track, self.candidate, self.jumped, self.received_at = track, None, False, now
        self.stated_error, self.hidden_delay = stated, self.timing.hidden_delay

    def shift(self, by: complex) -> None:
        """Move with the map."""
        if self.reachable:
            self.reachable.shift(by)
        self.candidate, self.jumped = None, False


def _claims_motion(last: Report, report: Report, settings: EncirclementSettings) -> bool:
    """Tell whether two twists agree that the target moves, which noise alone seldom does."""
    before, twist = (each.world_twist or each.body_twist for each in (last, report))
    return abs(twist) > max(MOVING * typical_speed(settings), 2 * abs(twist - before))
