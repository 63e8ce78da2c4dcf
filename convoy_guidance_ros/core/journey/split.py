"""Which part of a convoy that has split is this agent's."""

import numpy as np

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.tracking.membership import REJOIN, SPLIT, Chain

PERIOD = 1.0  # s


class Split:
    """A stray counts if it once drove with the convoy, which an excluded target has not."""

    def __init__(self) -> None:
        self._members: set[int] = set()
        self._ours: list[int] = []
        self._planned = -np.inf

    def part(
        self, discs: Discs, first: int, rank: int, least_gap: float, now: float
    ) -> Discs | None:
        """Return the part for the agent of a `rank`, or None while the convoy is whole.

        The part that holds target `first` goes to rank 0, and the rest follow, largest first.
        """
        if not 0 <= now - self._planned < PERIOD:
            self._planned = now
            self._members |= {first, *discs.ids[discs.states == TrackStatus.TRACKED].tolist()}
            live = np.isin(discs.states, (TrackStatus.TRACKED, TrackStatus.STRAY))
            live &= np.isin(discs.ids, list(self._members))
            parts = self._parts(discs.only(live), least_gap) if first in discs.ids[live] else []
            parts.sort(key=lambda part: (first not in part, -len(part)))
            self._ours = parts[rank % len(parts)] if len(parts) > 1 else []
        ours = np.isin(discs.ids, self._ours)
        return discs.only(ours) if ours.any() else None

    def _parts(self, discs: Discs, least_gap: float) -> list[list[int]]:
        chain = Chain.through(dict(zip(discs.ids.tolist(), discs.positions.tolist(), strict=True)))
        usual = chain.usual_gap(default=0.0)
        return chain.groups(max(least_gap, SPLIT * usual) * (REJOIN if self._ours else 1))
