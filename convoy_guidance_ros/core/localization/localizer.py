"""Estimates the agent's position, and places the targets' GNSS fixes in its frame."""

import math

from convoy_guidance_ros.core.localization.placement import NO_FIX, Placement
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import check_position
from convoy_guidance_ros.core.timing import SenderClock
from convoy_guidance_ros.core.tracking.membership import gap_limit, vicinity
from convoy_guidance_ros.core.tracking.position_error import assumed_error, stated_error
from convoy_guidance_ros.core.tracking.track_list import TrackList

STALE = 5.0  # s after which odometry no longer says where the agent is
NOTABLE = 0.25  # of the standoff: a smaller loss of accuracy is not mentioned


class Localizer:
    """Takes the agent's odometry and fix, and shifts the tracks when the frame moves."""

    def __init__(self, settings: EncirclementSettings) -> None:
        by_fix = settings.target_type == 'navsatfix'
        datum = settings.datum if by_fix else ()
        self.placement = Placement(datum, by_fix and not datum, settings.max_latency)
        self.alignment = self.placement.alignment
        self._odometry_clock = SenderClock(settings.max_latency)
        self._stated, self._best_stated = 0.0, math.inf  # m of error, by the fix's covariance

    def expect_clock_step(self, by: float) -> None:
        """Note that the agent's stamps may step by `by` s against our time."""
        self._odometry_clock.expect_step(by)
        self.placement.fix_clock.expect_step(by)

    def position(self, now: float) -> complex | None:
        """Return where the agent is, if that is known."""
        odometry = self.placement.odometry
        return odometry.position if now - odometry.time <= STALE else None

    def take_odometry(
        self,
        position: complex,
        stamp: float,
        now: float,
        track_list: TrackList,
        settings: EncirclementSettings,
    ) -> None:
        """Take the agent's position. If it jumps, fixes jump with it, and other reports may."""
        check_position(position)
        time = self._odometry_clock.measured_at(stamp, now)
        jump = self.placement.add_position(position, time, settings.top_speed + settings.max_wind)
        if jump and self.alignment:
            track_list.shift(jump)
        elif jump:
            track_list.gate.expect(jump, now, settings)

    def take_fix(
        self,
        fix: tuple[float, float],
        variance: float,
        stamp: float,
        now: float,
        track_list: TrackList,
        settings: EncirclementSettings,
    ) -> None:
        """Take the agent's fix. If it jumps, the targets' fixes may have too."""
        if not self.alignment:
            return
        moved = self.placement.add_fix(*fix, stamp, now, settings.top_speed)
        self._stated = min(stated_error(variance, settings), gap_limit(settings))
        self._best_stated = min(self._best_stated, self._stated or math.inf)
        if moved:
            track_list.shift(moved)
        if self.alignment.offset.jump:
            track_list.gate.expect(-self.alignment.offset.jump, now, settings)

    def accept_common_jump(self, track_list: TrackList) -> None:
        """Take an error that all receivers share out of the targets' positions."""
        if self.alignment and (moved := self.alignment.adopt_rival()):
            track_list.shift(moved)

    def uncertainty(self, settings: EncirclementSettings) -> float:
        """Return how far, m, every placed fix may be out for want of the agent's own."""
        if not self.alignment:
            return 0.0
        offset = self.alignment.offset
        dispute = abs(offset.dispute) if offset.disputed else 0.0
        drift = min(self.placement.drift, settings.standoff)
        return drift + (dispute if dispute <= vicinity(settings) else 0.0) + self._degradation

    def least_error(self, settings: EncirclementSettings) -> float:
        """Return the error, m, that is assumed of every placed fix for the agent's own."""
        return assumed_error(bool(self._stated), settings) if self.alignment else 0.0

    @property
    def _degradation(self) -> float:
        """The metres by which the fix says that it is worse than at its best.

        Its error at its best is mostly one that receivers nearby share, and so cancels.
        """
        return max(self._stated - self._best_stated, 0.0)

    def accuracy_warnings(self, settings: EncirclementSettings) -> list[str]:
        """Say what the accuracy of the agent's fix costs."""
        notable, cost = NOTABLE * settings.standoff, 'so targets are given more room'
        if self._degradation > notable:
            return [f"the covariance of the agent's fix has grown, {cost}"]
        placed = self.alignment and self.alignment.placed
        if placed and settings.position_error is None and self.least_error(settings) > notable:
            return [f"the agent's fix states no accuracy, {cost} (set 'position_error')"]
        return []

    @property
    def warnings(self) -> list[str]:
        """What is wrong with the agent's fix. To be waiting for the first is no fault."""
        cause = self.placement.problem
        if cause and self.placement.offsets:
            return [f'{cause}, so targets are placed by odometry alone']
        return [] if cause in ('', NO_FIX) else [f'{cause}, so no target is placed']
