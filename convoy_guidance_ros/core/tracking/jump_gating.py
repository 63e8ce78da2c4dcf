"""Accepts or rejects a jump in one target's position, by the other targets and the agent."""

import math
from collections.abc import Sequence

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.tracking.membership import gap_limit, vicinity
from convoy_guidance_ros.core.tracking.report_timing import SLOW
from convoy_guidance_ros.core.tracking.target_tracker import (
    AMBIGUITY_TIME,
    CONFIRMATION_TIME,
    TargetTracker,
)

ALIKE = 0.4  # of a jump's length: two that differ by less are the same jump


class JumpGate:
    """A jump that all make is a shift of the frame. For a lone one, both places are kept."""

    def __init__(self, trackers: Sequence[TargetTracker]) -> None:
        self.alternatives: dict[int, tuple[complex, float]] = {}  # m to the other place, and until
        self._trackers = trackers
        self._expected, self._until = 0j, -math.inf

    def expect(self, jump: complex, now: float, settings: EncirclementSettings) -> None:
        """Note that the agent has jumped, so that the map may have."""
        self._expected = jump + (self._expected if now <= self._until else 0)
        self._until = now + CONFIRMATION_TIME + max(each.timing.horizon for each in self._trackers)
        for index, tracker in enumerate(self._trackers):
            if tracker.timing.interval > SLOW:  # Its next report would come too late.
                self._add_alternative(index, self._expected, self._until, settings)

    def confirmed_by(self, index: int, position: complex, time: float, now: float) -> complex:
        """Return the agent's jump, if this report has made it too."""
        track, jump = self._trackers[index].track, self._expected
        if now <= self._until and track and _alike(position - track.at(time), jump):
            self._until = -math.inf
            self.alternatives.clear()
            return jump
        return 0j

    def made_by_all(self, present: Sequence[int]) -> complex:
        """Return the jump that each of two or more targets has just made, if there is one."""
        jumps = []
        for tracker in (self._trackers[index] for index in present):
            if not (tracker.jumped and tracker.track and (new := tracker.candidate)):
                return 0j
            jumps.append(new.best.position - tracker.track.at(new.time))
        mean = sum(jumps) / len(jumps) if len(jumps) > 1 else 0j
        return mean if all(_alike(jump, mean) for jump in jumps) else 0j

    def accepts(
        self,
        old: complex,
        new: complex,
        others: Sequence[complex],
        agent: complex | None,
        settings: EncirclementSettings,
    ) -> bool:
        """Tell whether to accept a jump: not if it leads away from the other targets."""
        if others:
            before, after = (min(abs(at - other) for other in others) for at in (old, new))
            return after <= before + vicinity(settings)
        return agent is None or abs(new - agent) <= max(abs(old - agent), gap_limit(settings))

    def note_jump(
        self, index: int, jump: complex, age: float, now: float, settings: EncirclementSettings
    ) -> None:
        """Cover the place that a target jumped from, for at most the `age` of its track there."""
        back, until = self.alternatives.pop(index, (0j, -math.inf))
        if now > until:
            back, until = 0j, now + min(age, AMBIGUITY_TIME)
        if not _alike(jump, back):
            self._add_alternative(index, back - jump, until, settings)

    def forget(self, now: float) -> None:
        """Drop the alternatives that have run out."""
        self.alternatives = {i: each for i, each in self.alternatives.items() if now <= each[1]}

    def _add_alternative(
        self, index: int, offset: complex, until: float, settings: EncirclementSettings
    ) -> None:
        if abs(offset) <= vicinity(settings):
            self.alternatives[index] = offset, until


def _alike(one: complex, other: complex) -> bool:
    return abs(one - other) < ALIKE * abs(other)
