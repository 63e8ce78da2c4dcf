"""The targets' discs as hazards, allowing for a reset of the agent's odometry."""

import math

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.safety.escapes import Hazards
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.timing import Latest

RESET_MEMORY = 5.0  # s for which a jump of the odometry may be false


class TargetHazards:
    """After a jump, the agent also keeps clear of where the discs are if the jump is false."""

    def __init__(self, max_latency: float) -> None:
        self.discs: Latest[Discs] = Latest(max_latency)
        self._known: Discs | None = None
        self._before: Discs | None = None  # as they were at `_reset_at`
        self._jump, self._reset_at = 0j, -math.inf
        self._time = 0.0

    @property
    def just_reset(self) -> bool:
        """Whether the odometry has just jumped."""
        return self._before is not None

    def advance(self, now: float, max_age: float) -> bool:
        """Move on to `now`, and tell whether there is any disc."""
        self._known, self._time = self.discs.fresh(now, max_age), now
        if not 0 <= now - self._reset_at <= RESET_MEMORY:
            self._before = None
        return self._known is not None and len(self._known.radii) > 0

    def note_reset(self, jump: complex) -> None:
        """Note that the agent's position has just jumped. A jump back cancels it."""
        if self._before is not None:
            self._jump += jump
            self._before = self._before if abs(self._jump) > abs(jump) / 2 else None
        elif self._known is not None:
            self._before = self._known.after(self._time - self.discs.time)
            self._jump, self._reset_at = jump, self._time

    def hazards(self, agent: AgentState) -> Hazards:
        """Return the discs as the agent sees them. `advance` must have found some."""
        assert self._known is not None
        found = _seen(self._known, self._time - self.discs.time, agent.pose.position, agent.wind)
        if self._before is None:
            return found
        unmoved = agent.pose.position - self._jump
        return found.joined(_seen(self._before, self._time - self._reset_at, unmoved, agent.wind))


def _seen(discs: Discs, age: float, position: complex, wind: complex) -> Hazards:
    offsets = discs.positions + age * discs.velocities - position
    return Hazards(offsets, discs.velocities - wind, discs.radii)
