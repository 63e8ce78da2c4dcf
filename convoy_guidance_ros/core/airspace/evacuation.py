"""Leaves a zone before it comes into force, and any pocket that it will close."""

import math

import numpy as np

from convoy_guidance_ros.core.airspace.allowed_space import AllowedSpace, Clearance
from convoy_guidance_ros.core.airspace.route_search import AMPLE, RouteSearch, Situation

SPARE = 1.3  # times the way out, for its bends and a wind that freshens
TURNS, LATE = 2, 10.0  # whole turns, and s, that are allowed for besides
LEAST_HEADWAY = 0.1  # of the speed
AROUND = 12.0  # turn radii beyond the nearest edge, within which a way out is first looked for


class Evacuation:
    """Call `plan` whenever a route is planned. It sets the space's `foreseen` and `notice`."""

    def __init__(self, space: AllowedSpace) -> None:
        self._space, self._due = space, -math.inf  # the last date for which it has begun to leave

    def plan(self, around: Situation) -> np.ndarray | None:
        """Return the way out, if it is time to take it."""
        space, settings = self._space, around.settings
        headway = max(settings.speed - abs(around.agent.wind), LEAST_HEADWAY * settings.speed)
        room, space.notice = AMPLE * around.radius + around.loiter, ''
        for start, left, names in space.zones.coming():
            if not (to_edge := space.lost_by(start)):
                continue
            needed, path = TURNS * math.tau / settings.max_turn_rate + LATE, None
            if (short := room - to_edge(np.array([around.position]))[0]) > 0:
                if (path := _way_out(around, to_edge, short, room)) is None:
                    space.notice = f'there is no way out of {names}, in force in {left:.0f} s'
                    continue
                needed += SPARE * np.abs(np.diff(path)).sum() / headway
            if left <= needed or start <= self._due:
                self._due = max(self._due, start)
                if path is not None:
                    space.notice = f'leaving {names}, in force in {left:.0f} s'
                    return path
                space.foresee(start)
            elif path is None:  # The way out of a later zone must go round this one.
                around = around.within(space.until(start).clearance)
        return None


def _way_out(
    around: Situation, to_edge: Clearance, short: float, room: float
) -> np.ndarray | None:
    for wider in (1, 3, 9):
        pad = wider * (1.5 * short + AROUND * around.radius)
        search = RouteSearch(around, np.array([around.position]), pad, 0.0)
        if (
            path := search.way_to(lambda nodes: to_edge(nodes) > room + 2 * around.radius)
        ) is not None:
            return path
    return None
