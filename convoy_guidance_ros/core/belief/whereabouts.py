"""Where the agent is, and so where on its map the targets' fixes lie."""

from convoy_guidance_ros.core.anchor import FROZEN, Anchor
from convoy_guidance_ros.core.belief.company import vicinity
from convoy_guidance_ros.core.belief.leaps import Leaps
from convoy_guidance_ros.core.belief.roster import Roster
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame, check_coordinates
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.planar import check_position
from convoy_guidance_ros.core.timing import SenderClock

STALE = 5.0  # s after which odometry no longer says where the agent is, and a fix is missed
NULL_ISLAND = 1e-6  # degrees from 0, 0


class Whereabouts:
    """Takes the agent's odometry and fix, and tells the roster when the map moves."""

    def __init__(self, settings: EncirclementSettings) -> None:
        by_fix = settings.target_type == 'navsatfix'
        self._datum = LocalFrame(*settings.datum) if by_fix and settings.datum else None
        self.anchor = Anchor() if by_fix and not settings.datum else None
        self._odometry = Leaps()
        self._odometry_clock = SenderClock(settings.max_latency)
        self._fix_clock = SenderClock(settings.max_latency)
        self._refusal = ''  # why the agent's last fix was of no use

    def position(self, now: float) -> complex | None:
        """Return where the agent is, if that is known."""
        return self._odometry.position if now - self._odometry.time <= STALE else None

    def take_odometry(
        self,
        position: complex,
        stamp: float,
        now: float,
        roster: Roster,
        settings: EncirclementSettings,
    ) -> None:
        """Take the agent's position. If it leaps, fixes leap with it, and other reports may."""
        check_position(position)
        time = self._odometry_clock.measured_at(stamp, now)
        leap = self._odometry.take(position, time, settings.top_speed + settings.max_wind)
        if self.anchor:
            if moved := self.anchor.take_odometry(position, time, leap):
                roster.shift(moved)
        elif leap:
            roster.jumps.expect(leap, now, settings)

    def take_fix(
        self,
        fix: tuple[float, float],
        stamp: float,
        now: float,
        roster: Roster,
        settings: EncirclementSettings,
    ) -> None:
        """Take the agent's fix. If it leaps, the targets' fixes may have too."""
        if not self.anchor:
            return
        try:
            _check_fix(*fix)
        except InputError as error:
            self._refusal = str(error)
            raise
        self._refusal = ''
        time = self._fix_clock.measured_at(stamp, now)
        moved = self.anchor.take_fix(*fix, time, settings.top_speed)
        if moved:
            roster.shift(moved)
        if self.anchor.offset.leap:
            roster.jumps.expect(-self.anchor.offset.leap, now, settings)

    def targets_leapt_too(self, roster: Roster) -> None:
        """Take an error that all receivers share out of the targets' positions."""
        if self.anchor and (moved := self.anchor.concede()):
            roster.shift(moved)

    def place(self, latitude: float, longitude: float) -> complex:
        """Return a target's fix in the working frame, or raise InputError."""
        _check_fix(latitude, longitude)
        if self.anchor:
            return self.anchor.place(latitude, longitude)
        if self._datum is None:
            raise InputError("a fix needs 'target_type' to be navsatfix")
        return complex(*self._datum.to_xy(latitude, longitude))

    def doubt(self, settings: EncirclementSettings) -> float:
        """Return how far, m, every placed fix may be out for want of the agent's own."""
        if not self.anchor:
            return 0.0
        offset = self.anchor.offset
        dispute = abs(offset.dispute) if offset.disputed else 0.0
        drift = min(self.anchor.drift, settings.standoff) if self._missed else 0.0
        return drift + (dispute if dispute <= vicinity(settings) else 0.0)

    @property
    def _missed(self) -> bool:
        return self.anchor is not None and self._odometry.time - self.anchor.paired > STALE

    @property
    def warnings(self) -> list[str]:
        """What is wrong with the agent's fix."""
        anchor = self.anchor
        if not anchor:
            return []
        if anchor.frozen:
            cause = FROZEN
        elif anchor.offset.disputed:
            cause = "the agent's fix has jumped and its odometry has not"
        elif self._refusal and (self._missed or not anchor.placed):
            cause = f"the agent's fix is of no use ({self._refusal})"
        elif self._missed and anchor.placed:
            cause = "no usable fix of the agent's comes"
        else:
            return []
        result = 'targets are placed by odometry alone' if anchor.placed else 'no target is placed'
        return [f'{cause}, so {result}']


def _check_fix(latitude: float, longitude: float) -> None:
    check_coordinates(latitude, longitude)
    if abs(latitude) < NULL_ISLAND and abs(longitude) < NULL_ISLAND:
        raise InputError('latitude and longitude are 0, 0, as from a receiver with no fix')
