"""Convoy membership: clusters the targets, and sets the strays apart."""

from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import EncirclementSettings

STRAY_TIME = 200.0  # s at the agent's top speed: the default `max_gap`
STRAY_SPANS = 5  # or this many times `vicinity`, if that is more
REJOIN = 0.8  # of a limit: a stray must come this near, so that it does not come and go
SPLIT = 3.0  # times the usual gap: one that is longer, and beyond `vicinity`, is a split


def vicinity(settings: EncirclementSettings) -> float:
    """Return how near a target must be, m, for the orbit round another to come close to it."""
    return 2 * (settings.standoff + settings.radius_floor)


def gap_limit(settings: EncirclementSettings) -> float:
    """Return `max_gap`, m."""
    default = max(STRAY_TIME * settings.top_speed, STRAY_SPANS * vicinity(settings))
    return settings.max_gap or default


class Chain(NamedTuple):
    """Points in the order in which a shortest spanning tree takes them in (Prim's algorithm).

    Each group that a long link sets apart from the rest is then one unbroken run.
    """

    ids: np.ndarray  # (n,)
    links: np.ndarray  # (n - 1,) m from each but the first to the nearest before it

    @classmethod
    def through(cls, by_id: dict[int, complex]) -> 'Chain':
        """Chain one or more points."""
        ids, points = np.array(list(by_id)), np.array(list(by_id.values()))
        order, links = [0], []
        nearest, taken = np.full(len(ids), np.inf), np.zeros(len(ids))
        for _ in range(len(ids) - 1):
            taken[order[-1]] = np.inf
            nearest = np.minimum(nearest, np.abs(points - points[order[-1]])) + taken
            order.append(int(nearest.argmin()))
            links.append(nearest[order[-1]])
        return cls(ids[order], np.array(links))

    def usual_gap(self, default: float) -> float:
        """Return the middle link of all but the longest, or `default` if there are none."""
        others = np.sort(self.links)[:-1]
        return others[len(others) // 2] if len(others) else default

    def groups(self, limit: float) -> list[list[int]]:
        """Return the ids of each group that is further than `limit` from the others."""
        cuts = np.flatnonzero(self.links > limit) + 1
        return [sorted(group.tolist()) for group in np.split(self.ids, cuts)]


class Membership:
    """The convoy is the largest group within range: of equals, the one nearest the agent."""

    def __init__(self) -> None:
        self.out_of_range: list[int] = []
        self.strays: list[int] = []  # within range, but too far from the convoy
        self.split_off: list[int] = []  # still encircled, but far from the rest
        self._first_gap = np.inf  # m between the two of a convoy that has no other to compare

    def review(
        self,
        points: dict[int, complex],
        margin: float,
        agent: complex | None,
        settings: EncirclementSettings,
    ) -> None:
        """Sort the targets at `points`, which are known to within `margin` m."""
        was_far, was_stray = set(self.out_of_range), set(self.strays)
        ranges = {i: 0.0 if agent is None else abs(at - agent) for i, at in points.items()}
        near = {
            i: at
            for i, at in points.items()
            if ranges[i] <= settings.max_range * (REJOIN if i in was_far else 1)
        }
        self.out_of_range = [i for i in points if i not in near]
        self.strays, self.split_off = [], []
        if len(near) < 2:
            return

        def standing(group: list[int]) -> tuple[int, float, bool, int]:
            return len(group), -min(ranges[i] for i in group), group[0] not in was_stray, group[-1]

        chain = Chain.through(near)
        limit = gap_limit(settings) * (REJOIN if was_stray & near.keys() else 1)
        convoy = max(chain.groups(limit), key=standing)
        if len(convoy) < len(near):
            self.strays = sorted(near.keys() - convoy)
            chain = Chain.through({i: near[i] for i in convoy})
        if len(convoy) > 1:
            self._first_gap = min(self._first_gap, chain.links.max())
            usual = chain.usual_gap(default=self._first_gap)
            parts = chain.groups(max(vicinity(settings), SPLIT * usual) + margin)
            self.split_off = sorted(set(convoy) - set(max(parts, key=standing)))
