"""Runs a safety filter for each rank of hazard: targets, teammates and predicted teammates."""

import itertools
import math
from collections.abc import Callable

from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.escapes import Hazards
from convoy_guidance_ros.core.safety.hold_point import HoldPoint
from convoy_guidance_ros.core.safety.safety_filter import SafetyFilter
from convoy_guidance_ros.core.safety.target_hazards import TargetHazards
from convoy_guidance_ros.core.steering import AgentState, Command

RADIUS_MARGIN = 0.1  # of the radius, off the orbit
LAG_MARGIN = 0.4  # s of travel, off the orbit, for lag that we are not told of
TEAM_MARGIN = 0.02  # of the radius, even on the orbit: a team does not fly it at a steady speed

Others = Callable[[AgentState], list[Hazards]]  # up to two kinds of other disc, the surest first


class RankedFilters:
    """Call `advance` first in every step. `settings` must give the turn rate really made."""

    def __init__(self, fence: Geofence, max_latency: float) -> None:
        self.targets = TargetHazards(max_latency)
        self._filter, self._hold_point = SafetyFilter(fence), HoldPoint(fence)
        self._overrulers = SafetyFilter(fence), SafetyFilter(fence)
        self._now, self._any = 0.0, False
        self._others: Others | None = None

    @property
    def acting(self) -> bool:
        """Whether the last command was changed to keep the standoff."""
        return self._filter.acting

    @property
    def overstepping(self) -> bool:
        """Whether the filter lately chose the standoff over the fence, and is leading back."""
        return self._now < self._filter.overstepped_until

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        return 'the odometry has just jumped' if self.targets.just_reset else ''

    def advance(self, now: float, max_age: float, others: Others | None = None) -> None:
        """Move on to `now`, and forget discs that are older than `max_age`."""
        self._now, self._any = now, self.targets.advance(now, max_age)
        self._others = others

    def _ranks(self, agent: AgentState) -> list[Hazards]:
        """Return the targets' discs, and then those with each further kind added."""
        kinds = [self.targets.hazards(agent)] if self._any else []
        kinds += self._others(agent) if self._others else []
        return list(itertools.accumulate(kinds, Hazards.joined))

    def note_reset(self, jump: complex) -> None:
        """Take the metres by which the agent's position jumped in this step."""
        if jump:
            self.targets.note_reset(jump)
            self.release()

    def release(self) -> None:
        """Forget what was decided about earlier commands."""
        self._filter.release()

    def keep(
        self,
        wish: Command,
        agent: AgentState,
        off: float,
        settings: GuidanceSettings,
        in_step: bool = False,
    ) -> Command:
        """Return the wish, or the nearest command that keeps the standoff.

        The margin shrinks with the metres that the agent is `off` the orbit, so that an orbit may
        touch the discs. `in_step` means that every teammate dodges by the same rules.
        """
        if self._filter.has_cleared(wish, self._now, settings):
            return wish
        if not (ranks := self._ranks(agent)):
            self.release()
            return wish
        hazards = ranks.pop()
        least = float(hazards.radii.min())
        margin = min(off / 2, RADIUS_MARGIN * least + LAG_MARGIN * settings.speed)
        margin = max(margin, TEAM_MARGIN * least) if self._others else margin
        command = self._filter.keep_out(wish, agent, hazards, margin, self._now, settings, in_step)
        # Where not all can be kept, hypotheses give way to teammates, and those to the targets.
        for overruler in self._overrulers:
            if self.acting and ranks:
                surer = ranks.pop()
                room = max(margin, RADIUS_MARGIN / 2 * float(surer.radii.min()))
                in_step &= bool(ranks)
                command = overruler.keep_out(
                    command, agent, surer, room, self._now, settings, in_step
                )
            else:
                overruler.release()
        return command

    def in_path(self, agent: AgentState, settings: GuidanceSettings) -> bool:
        """Tell whether a target's disc would reach an agent that stood to make a half turn."""
        span = math.pi / settings.max_turn_rate
        return self._any and self.targets.hazards(agent).gaps(0j, 0j, 0.0, span).min() < 0

    def in_the_way(self, agent: AgentState | None, settings: GuidanceSettings) -> bool:
        """Tell whether an agent that is left to stand, or to fly straight, would meet a disc."""
        if agent is None or not (ranks := self._ranks(agent)):
            self._hold_point.goal = None
            return False
        hazards = ranks[-1]
        if not settings.can_stop:
            return not self._filter.clear_ahead(agent, hazards, settings)
        self._hold_point.plan(agent, hazards, self._now, settings)
        return self._hold_point.goal is not None

    def give_way(self, agent: AgentState, settings: GuidanceSettings) -> Command:
        """Return the wish of an agent that is `in_the_way`. `keep` turns an aircraft aside."""
        if settings.can_stop:
            return self._hold_point.steer(agent, settings)
        return Command(settings.speed, 0.0)
