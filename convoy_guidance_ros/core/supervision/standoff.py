"""The layer that keeps the agent out of the discs, whether it is steering or standing by."""

from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.supervision.escapes import Hazards
from convoy_guidance_ros.core.supervision.guard import Guard
from convoy_guidance_ros.core.supervision.refuge import Refuge
from convoy_guidance_ros.core.supervision.surroundings import Surroundings

RADIUS_MARGIN = 0.1  # of the radius, off the orbit
LAG_MARGIN = 0.4  # s of travel, off the orbit, for lag that we are not told of

Others = Callable[[AgentState], Hazards | None]  # discs that are not the targets'


class Standoff:
    """Call `look` first in every step. `settings` must give the turn rate really made."""

    def __init__(self, fence: Geofence, max_latency: float) -> None:
        self.surroundings = Surroundings(max_latency)
        self._guard, self._refuge = Guard(fence), Refuge(fence)
        self._last_word = Guard(fence)
        self._now, self._any = 0.0, False
        self._others: Others | None = None

    @property
    def acting(self) -> bool:
        """Whether the last command was changed to keep the standoff."""
        return self._guard.acting

    @property
    def overstepping(self) -> bool:
        """Whether the guard lately chose the standoff over the fence, and is leading back."""
        return self._now < self._guard.overstepped_until

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        return 'the odometry has just jumped' if self.surroundings.in_doubt else ''

    def look(self, now: float, max_age: float, others: Others | None = None) -> None:
        """Move on to `now`, and forget discs that are older than `max_age`."""
        self._now, self._any = now, self.surroundings.look(now, max_age)
        self._others = others

    def _hazards(self, agent: AgentState) -> Hazards | None:
        targets = self.surroundings.hazards(agent) if self._any else None
        others = self._others(agent) if self._others else None
        if targets and others:
            return Hazards(*map(np.concatenate, zip(targets, others, strict=True)))
        return targets or others

    def take_leap(self, leap: complex) -> None:
        """Take the metres by which the agent's position leapt in this step."""
        if leap:
            self.surroundings.take_leap(leap)
            self.release()

    def release(self) -> None:
        """Forget what was decided about earlier commands."""
        self._guard.release()

    def keep(
        self, wish: Command, agent: AgentState, off: float, settings: GuidanceSettings
    ) -> Command:
        """Return the wish, or the nearest command that keeps the standoff.

        The margin shrinks with the metres that the agent is `off` the orbit, so that an orbit may
        touch the discs.
        """
        if self._guard.has_cleared(wish, self._now, settings):
            return wish
        if not (hazards := self._hazards(agent)):
            self.release()
            return wish
        margin = min(off / 2, RADIUS_MARGIN * hazards.radii.min() + LAG_MARGIN * settings.speed)
        command = self._guard.keep_out(wish, agent, hazards, float(margin), self._now, settings)
        # Where not all can be kept, the targets come first: a teammate gives way too.
        if self.acting and self._others and self._any:
            targets = self.surroundings.hazards(agent)
            room = max(float(margin), RADIUS_MARGIN / 2 * float(targets.radii.min()))
            return self._last_word.keep_out(command, agent, targets, room, self._now, settings)
        self._last_word.release()
        return command

    def in_the_way(self, agent: AgentState | None, settings: GuidanceSettings) -> bool:
        """Tell whether an agent that is left to stand, or to fly straight, would meet a disc."""
        if agent is None or not (hazards := self._hazards(agent)):
            self._refuge.goal = None
            return False
        if not settings.can_stop:
            return not self._guard.clear_ahead(agent, hazards, settings)
        self._refuge.plan(agent, hazards, self._now, settings)
        return self._refuge.goal is not None

    def give_way(self, agent: AgentState, settings: GuidanceSettings) -> Command:
        """Return the wish of an agent that is `in_the_way`. `keep` turns an aircraft aside."""
        if settings.can_stop:
            return self._refuge.steer(agent, settings)
        return Command(settings.speed, 0.0)
