"""The targets' discs as a hazard: as reported, or grown through a silence."""

import math

import numpy as np

from convoy_guidance_ros.core.discs import DISC_MARGIN, Discs, TrackStatus
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.hazards import InsideOrbit, MovingDiscs, Rank
from convoy_guidance_ros.core.timing import Latest

RECEIVED = (TrackStatus.TRACKED.value, TrackStatus.STRAY.value)
RESET_MEMORY = 5.0  # s for which a jump of the odometry may be false
MOST_MARGIN = 0.1  # of the radius, off the orbit
MARGIN_TIME = 0.4  # s of travel, added off the orbit


class TargetHazards:
    """While no target is tracked, each is within `max_target_speed` times the silence of its disc.

    After a jump of its own odometry, the agent also keeps clear of where the discs are if the jump
    is false.
    """

    def __init__(self, max_latency: float) -> None:
        self.discs: Latest[Discs] = Latest(max_latency)
        self.live: Discs | None = None  # as of now, if they are fresh
        self._tracked: Discs | None = None  # the last in which any was, as of `_tracked_at`
        self._tracked_at = -math.inf
        self._before: Discs | None = None  # as they were at `_reset_at`
        self._jump, self._reset_at = 0j, -math.inf
        self._now, self._blind = 0.0, False

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        return 'the odometry has just jumped' if self._before else ''

    def advance(self, now: float, max_age: float) -> None:
        """Move on to `now`."""
        self._now, discs = now, self.discs.fresh(now, max_age)
        self.live = discs.after(now - self.discs.time) if discs and len(discs.ids) else None
        self._blind = not (
            discs and self.live and (discs.states == TrackStatus.TRACKED.value).any()
        )
        if not self._blind:
            self._tracked, self._tracked_at = discs, self.discs.time
        if not 0 <= now - self._reset_at <= RESET_MEMORY:
            self._before = None

    def top_speed(self, settings: GuidanceSettings) -> float | None:
        """Return how fast a target can move, m/s, or None if none was ever tracked."""
        if self._tracked is None:
            return None
        return max(settings.max_target_speed or 0.0, float(np.abs(self._tracked.velocities).max()))

    def note_reset(self, jump: complex) -> None:
        """Note that the agent's position has just jumped. A jump back cancels it."""
        if self._before is not None:
            self._jump += jump
            self._before = self._before if abs(self._jump) > abs(jump) / 2 else None
        else:
            self._before, self._jump, self._reset_at = self.live, jump, self._now

    def kept_for_the_lost(self, orbit: Orbit) -> list[InsideOrbit]:
        """Return the inside of the orbit as a hazard, while it keeps room for a lost target."""
        lost = self.live and not set(self.live.states.tolist()) <= set(RECEIVED)
        return [InsideOrbit(orbit, rank=Rank.REACHABLE)] if lost else []

    def hazards(self, off: float, settings: GuidanceSettings) -> list[MovingDiscs]:
        """The margin shrinks with the metres that the agent is `off` an orbit that may touch."""

        def hazard(discs: Discs, growth: float = 0.0, rank: Rank = Rank.TARGETS) -> MovingDiscs:
            least = float(discs.radii.min())
            margin = min(off / 2, MOST_MARGIN * least + MARGIN_TIME * settings.speed)
            urgent, where = DISC_MARGIN * least, (discs.positions, discs.velocities, discs.radii)
            margin = max(margin, urgent)
            return MovingDiscs(*where, growth=growth, rank=rank, margin=margin, urgent=urgent)

        found = []
        if live := self.live:
            received = np.equal.outer(live.states, RECEIVED).any(axis=1)
            for rank, these in (Rank.TARGETS, received), (Rank.LOST_TARGETS, ~received):
                if these.any():
                    found.append(hazard(Discs(*(each[these] for each in live)), rank=rank))
        silence = self._now - self._tracked_at
        if self._blind and (last := self._tracked) and 0 <= silence <= settings.lost_time:
            speed = self.top_speed(settings) or 0.0
            still = hazard(last._replace(velocities=0 * last.velocities), speed, Rank.REACHABLE)
            # Targets that fall silent together are lost in turn, and shrink to their last fix.
            together = (last.states != TrackStatus.TRACKED) & (last.ages < 2 * last.ages.min())
            still.radii = last.radii + speed * (silence + np.where(together, last.ages, 0.0))
            found.append(still)
        if self._before:
            before = self._before.after(self._now - self._reset_at)
            found.append(hazard(before._replace(positions=before.positions + self._jump)))
        return found
