"""The hazards of one step, and the margins that commands would leave."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.backups import backups_after
from convoy_guidance_ros.core.safety.hazards import Hazard, Rank
from convoy_guidance_ros.core.steering import AgentState, Command
from convoy_guidance_ros.core.vehicle.bank import corner_speed

RECOVERY = 0.15  # of the speed: how fast clearance can be regained, and must be if it is lacking


@dataclass(frozen=True)
class Surroundings:
    """A command is safe if it can be held for a moment, and some backup trajectory is then clear
    of all hazards at once. It must also leave an *escape*: a backup that is flown flat out, and
    clears the terrain and all that the targets may do. Asking changes nothing.
    """

    agent: AgentState
    find: Callable[[], Iterable[Hazard]]  # called once, and only if they are needed
    now: float
    limits: GuidanceSettings  # as the vehicle achieves them

    @cached_property
    def ranked(self) -> list[Hazard]:
        """The hazards, with the one that is given up last first."""
        return sorted(self.find(), key=lambda hazard: hazard.rank)

    def _of(self, *ranks: Rank) -> list[Hazard]:
        return [each for each in self.ranked if each.rank in ranks]

    def is_safe(self, command: Command) -> bool:
        """Tell whether a command leaves a backup and an escape that keep every margin."""
        # On a lawful orbit the straight run along the tangent is clear, so that is tried alone.
        return all(
            any(_is_clear(spare(np.array([command]), count)) for count in (1, None))
            for spare in (self._backups, self._escapes)
        )

    def margins(self, commands: np.ndarray) -> np.ndarray:
        """Return (levels, commands, backups) m to spare: from each hazard, then each margin."""
        found = self._backups(commands, None)
        if escapes := self._escapes(commands, None):
            count = len(self._of(Rank.GROUND))
            ground, (targets, *clearance) = escapes[:count], escapes[count:]
            for hard, _ in ground:  # An escape does not count if another is clearer of the ground.
                clearest = hard >= hard.max(axis=1, keepdims=True).clip(max=0)
                targets = np.where(clearest, targets, -1e9)
            place = len(self._of(Rank.GROUND, Rank.TARGETS))
            found.insert(place, targets.max(axis=-1, keepdims=True) + 0 * targets)
            for spare in clearance:  # It is kept only if the escape can be flown within it too.
                place = [each.rank for each in self.ranked].index(Rank.CLEARANCE)
                best = np.where(
                    targets[0] >= targets[0].max(axis=-1, keepdims=True).clip(max=0), spare, -1e9
                )
                found[place] = np.minimum(found[place], best.max(axis=-1, keepdims=True))
        return np.stack(found, axis=1).reshape(-1, *found[0].shape[1:])

    def needs_height(self, command: Command) -> bool:
        """Tell whether it is the ground that leaves a command no escape."""
        found = self._escapes(np.array([command]), None) if self._of(Rank.GROUND) else []
        return not _is_clear(found) and _is_clear(found[1:2])

    def has_escape(self, rank: Rank) -> bool:
        """Tell whether some escape keeps out of the hazards of a rank, or gets no further in."""
        if not (hazards := self._of(rank)):
            return True
        limits, run = self.limits, max(each.size for each in hazards)
        turn_rates = 0.0, limits.max_turn_rate, -limits.max_turn_rate
        commands = np.array([*product((corner_speed(limits), limits.top_speed), turn_rates)])
        paths = backups_after(commands, self.agent, run, limits, flat_out=True)
        gaps = np.concatenate([each.clearance(paths) for each in hazards])
        return bool((gaps >= np.minimum(gaps[..., :1], 0) - 1e-6).all(axis=(0, -1)).any())

    def _backups(self, commands: np.ndarray, count: int | None) -> list[np.ndarray]:
        hazards = [each for each in self.ranked if each.rank is not Rank.MANOEUVRES]
        return self._spare(hazards, commands, count, flat_out=False)

    def _escapes(self, commands: np.ndarray, count: int | None) -> list[np.ndarray]:
        hazards = self._of(Rank.MANOEUVRES) and self._of(
            Rank.GROUND, Rank.MANOEUVRES, Rank.CLEARANCE
        )
        return self._spare(hazards, commands, count, flat_out=True)

    def _spare(
        self, hazards: list[Hazard], commands: np.ndarray, count: int | None, flat_out: bool
    ) -> list[np.ndarray]:
        """Return for each hazard (2, commands, backups) m to spare: from it, and its margin."""
        if not hazards:
            return []
        run = max(each.size for each in hazards)
        paths = backups_after(commands, self.agent, run, self.limits, count, flat_out)
        regained = RECOVERY * self.limits.speed * (paths.times[2:-1] - paths.times[0])
        found = []
        for hazard in hazards:
            # Part by part, or being inside one disc would excuse entering another as deeply.
            clearance, imminent = hazard.clearance(paths), hazard.urgent - regained
            floors = np.maximum(imminent, [[hazard.least], [hazard.margin]])[:, None]
            needs = np.minimum(floors, clearance[:, 0, 0, :1] + regained)[:, :, None, None]
            found.append((clearance[..., 2:] - needs).min(axis=1).min(axis=-1))
        return found


def _is_clear(spare: list[np.ndarray]) -> bool:
    """Tell whether one backup of one command keeps every margin of these hazards."""
    return not spare or bool(np.concatenate(spare).min(axis=0).max() >= 0)
