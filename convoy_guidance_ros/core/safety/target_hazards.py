"""The targets as hazards: their discs, and everywhere that they can get to."""

import math

import numpy as np

from convoy_guidance_ros.core.discs import DISC_MARGIN, Discs, Tracks, TrackStatus
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.hazards import Hazard, InsideOrbit, MovingDiscs, Rank
from convoy_guidance_ros.core.safety.reachable_sets import ReachableSets
from convoy_guidance_ros.core.timing import Latest
from convoy_guidance_ros.core.vehicle.speed_schedule import HEADWAY

RESET_MEMORY = 5.0  # s for which a jump of the odometry may be false
MOST_MARGIN = 0.1  # of the radius, off the orbit
MARGIN_TIME = 0.4  # s of travel, added off the orbit


class TargetHazards:
    """After a jump of its odometry, the agent also avoids where the discs are if that is false."""

    def __init__(self, max_latency: float) -> None:
        self.discs: Latest[Discs] = Latest(max_latency)
        self._fresh: Discs | None = None
        self.live: Discs | None = None  # as of now, if they are fresh
        self.height = 0.0  # m above the targets, where that counts towards the standoff
        self._tracked: Discs | None = None  # the last in which any was, as of `_tracked_at`
        self._tracked_at = -math.inf
        self._before: Discs | None = None  # as they were at `_reset_at`
        self._jump, self._reset_at = 0j, -math.inf
        self._now, self._blind = 0.0, False

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        return 'the odometry has just jumped' if self._before else ''

    @property
    def to_avoid(self) -> Discs | None:
        """The discs as of now, at the agent's height."""
        if not (self.live and self.height and self._fresh):
            return self.live
        discs = self._fresh.from_above(self.height).after(self._now - self.discs.time)
        return discs if len(discs.ids) else None

    def _tracks(self) -> Tracks | None:
        """Return the last tracks of those that were received, or that fell silent with them."""
        if not (discs := self._tracked):
            return None
        discs = discs.only(_received(discs) | (discs.tracks.ages < 2 * discs.tracks.ages.min()))
        discs = discs.from_above(self.height) if self.height else discs
        return discs.tracks if len(discs.ids) else None

    def advance(self, now: float, max_age: float) -> None:
        """Move on to `now`."""
        self._now, self._fresh = now, (discs := self.discs.fresh(now, max_age))
        self.live = discs.after(now - self.discs.time) if discs and len(discs.ids) else None
        self._blind = not (discs and (discs.states == TrackStatus.TRACKED.value).any())
        if discs and not self._blind:
            self._tracked, self._tracked_at = discs, self.discs.time
        if not 0 <= now - self._reset_at <= RESET_MEMORY:
            self._before = None

    def top_speed(self, settings: GuidanceSettings) -> float | None:
        """Return how fast a target to avoid can move, m/s, or None if none was ever tracked."""
        if not (tracks := self._tracks()):
            return None if self._tracked is None else 0.0
        return _top_speed(tracks, settings)

    def note_reset(self, jump: complex) -> None:
        """Note that the agent's position has just jumped. A jump back cancels it."""
        if self._before is not None:
            self._jump += jump
            self._before = self._before if abs(self._jump) > abs(jump) / 2 else None
        else:
            self._before, self._jump, self._reset_at = self.to_avoid, jump, self._now

    def kept_for_the_lost(self, orbit: Orbit) -> list[InsideOrbit]:
        """Return the inside of the orbit as a hazard, while it keeps room for a lost target."""
        lost = (discs := self.to_avoid) and not _received(discs).all()
        return [InsideOrbit(orbit, rank=Rank.REACHABLE)] if lost else []

    def hazards(self, off: float, swing: float, settings: GuidanceSettings) -> list[Hazard]:
        """The margin shrinks with the metres that the agent is `off` an orbit that may touch."""

        def hazard(discs: Discs, rank: Rank = Rank.TARGETS) -> MovingDiscs:
            least = float(discs.radii.min())
            margin = min(off / 2, MOST_MARGIN * least + MARGIN_TIME * settings.speed)
            margin += min(off, swing)
            urgent, where = DISC_MARGIN * least, (discs.positions, discs.velocities, discs.radii)
            return MovingDiscs(*where, rank=rank, margin=max(margin, urgent), urgent=urgent)

        found: list[Hazard] = []
        if live := self.to_avoid:
            received = _received(live)
            for rank, these in (Rank.TARGETS, received), (Rank.LOST_TARGETS, ~received):
                if these.any():
                    found.append(hazard(Discs(*(each[these] for each in live)), rank=rank))
        if self._before:
            before = self._before.after(self._now - self._reset_at)
            found.append(hazard(before._replace(positions=before.positions + self._jump)))
        return found

    def reachable(self, wind: complex, settings: GuidanceSettings) -> list[ReachableSets]:
        """Return where the received targets can get to, or all of them if all have gone silent.

        If the agent cannot outrun them, it keeps the escape from the fastest that it can.
        """
        silence = self._now - self._tracked_at
        heeds = 0 <= silence <= settings.lost_time if self._blind else settings.max_target_speed
        if not (heeds and (tracks := self._tracks())):
            return []
        tracks = tracks._replace(ages=tracks.ages + silence)
        speed = min(_top_speed(tracks, settings), HEADWAY * max(settings.top_speed - abs(wind), 0))
        rank = Rank.REACHABLE if self._blind else Rank.MANOEUVRES
        margin, most = DISC_MARGIN * float(tracks.radii.min()), settings.max_target_acceleration
        return [ReachableSets(tracks, speed, most, rank=rank, margin=margin, urgent=margin)]


def _received(discs: Discs) -> np.ndarray:
    return (discs.states == TrackStatus.TRACKED.value) | (discs.states == TrackStatus.STRAY.value)


def _top_speed(tracks: Tracks, settings: GuidanceSettings) -> float:
    return max(settings.max_target_speed or 0.0, float(np.abs(tracks.velocities).max()))
