"""The hazards of one step, and the margins that commands would leave."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.backups import backups_after
from convoy_guidance_ros.core.safety.hazards import Hazard
from convoy_guidance_ros.core.steering import AgentState, Command

RECOVERY = 0.15  # of the speed: how fast clearance can be regained, and must be if it is lacking


@dataclass(frozen=True)
class Surroundings:
    """A command is safe if it can be held for a moment, and some backup trajectory is then clear
    of all hazards at once. Asking changes nothing.
    """

    agent: AgentState
    find: Callable[[], Iterable[Hazard]]  # called once, and only if they are needed
    now: float
    limits: GuidanceSettings  # as the vehicle achieves them

    @cached_property
    def ranked(self) -> list[Hazard]:
        """The hazards, with the one that is given up last first."""
        return sorted(self.find(), key=lambda hazard: hazard.rank)

    def is_safe(self, command: Command) -> bool:
        """Tell whether a command leaves a backup trajectory that keeps every margin."""
        # On a lawful orbit the straight run along the tangent is clear, so that is tried alone.
        return not self.ranked or any(
            self.margins(np.array([command]), count).min(axis=0).max() >= 0 for count in (1, None)
        )

    def margins(self, commands: np.ndarray, count: int | None = None) -> np.ndarray:
        """Return (levels, commands, backups) m to spare: from each hazard, then each margin."""
        run = max(each.size for each in self.ranked)
        paths = backups_after(commands, self.agent, run, self.limits, count)
        regained = RECOVERY * self.limits.speed * (paths.times[2:-1] - paths.times[0])
        found = []
        for hazard in self.ranked:
            # Part by part, or being inside one disc would excuse entering another as deeply.
            clearance, imminent = hazard.clearance(paths), hazard.urgent - regained
            floors = np.maximum(imminent, [[hazard.least], [hazard.margin]])[:, None]
            needs = np.minimum(floors, clearance[:, 0, 0, :1] + regained)[:, :, None, None]
            found.append((clearance[..., 2:] - needs).min(axis=1).min(axis=-1))
        return np.stack(found, axis=1).reshape(-1, *paths.points.shape[:2])
