"""Tracks one target: gates its reports, and starts and confirms tracks."""

import math
from collections.abc import Callable

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import check_position
from convoy_guidance_ros.core.tracking.reachable_set import ReachableSet
from convoy_guidance_ros.core.tracking.report import Report
from convoy_guidance_ros.core.tracking.report_timing import SLOW, ReportTiming
from convoy_guidance_ros.core.tracking.track import Track, typical_speed

CONFIRMATION_TIME = 1.0  # s for which a jump must hold before it is accepted
AMBIGUITY_TIME = 120.0  # s after a jump, at most, for which the old place may be the right one
MOVING = 0.05  # of a target's typical speed: a slower twist may be that of a parked vehicle


class TargetTracker:
    """Follows one target through noise, jumps and silences."""

    def __init__(self, max_latency: float) -> None:
        self.heard = -math.inf  # s: arrival of the last report that the track took
        self.timing = ReportTiming(max_latency)
        self.track: Track | None = None  # kept when the target is lost, as where it was last seen
        self.reachable: ReachableSet | None = None
        self.candidate: Track | None = None  # a tentative track, of rejected reports
        self.jumped = False  # whether the candidate began where the target could not be
        self.frozen = False  # whether the last report repeated a position, and claimed to move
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
        time = self.timing.measured_at(report.stamp, now)
        last, self._last = self._last, report
        self.frozen = report.position == last.position and (
            _claims_motion(last, report, settings)
            or (self.frozen and now - self.heard > self.timing.allowed_silence)
        )
        if self.frozen:
            return None
        self.timing.update(time, now)
        return time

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
            self.candidate, self.jumped = Track(time, position, settings), not possible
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

    def _continues_track(
        self, track: Track, candidate: Track | None, time: float, position: complex, now: float
    ) -> bool:
        """Tell whether a report in the track's gate continues the track."""
        if now - self.heard > self.timing.allowed_silence:
            return False
        rival = candidate if self.jumped else None
        return not rival or abs(position - track.at(time)) <= abs(position - rival.at(time))

    def confirm_lone_report(self, now: float, settings: EncirclementSettings) -> bool:
        """Confirm a lone report, if none has followed it: the next may be a minute away."""
        if self.candidate and not self.jumped and now - self.timing.arrived >= SLOW:
            self._confirm(self.candidate, self.timing.arrived, settings)
        return self.candidate is None

    def _confirm(self, track: Track, now: float, settings: EncirclementSettings) -> None:
        if self.reachable and track is self.track:
            self.reachable.renew(self.timing.horizon, now, settings)
        else:
            self.reachable = ReachableSet(track, self.timing.horizon, settings)
        self.track, self.candidate, self.jumped, self.heard = track, None, False, now

    def shift(self, by: complex) -> None:
        """Move with the map."""
        if self.reachable:
            self.reachable.shift(by)
        self.candidate, self.jumped = None, False

    def state(self, now: float, timeout: float | None) -> tuple[complex, complex] | None:
        """Return position and velocity at `now`, or None after `timeout` seconds of silence.

        With no `timeout`, it is as long as this target's reports have shown to be needed.
        """
        if self.track is None or now - self.heard > (timeout or self.timing.allowed_silence):
            return None
        return self.track.at(now), self.track.best.velocity


def _claims_motion(last: Report, report: Report, settings: EncirclementSettings) -> bool:
    """Tell whether two twists agree that the target moves, which noise alone seldom does."""
    before, twist = (each.world_twist or each.body_twist for each in (last, report))
    return abs(twist) > max(MOVING * typical_speed(settings), 2 * abs(twist - before))
