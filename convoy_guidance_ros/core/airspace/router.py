"""Chooses between the orbit, a detour and a hold point. Lengths are in turn radii."""

import math
from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.airspace.allowed_space import AllowedSpace
from convoy_guidance_ros.core.airspace.convoy_shape import Obstacles
from convoy_guidance_ros.core.airspace.evacuation import Evacuation
from convoy_guidance_ros.core.airspace.path_follower import PathFollower
from convoy_guidance_ros.core.airspace.route import DIRECT, Aim, RoutePlan
from convoy_guidance_ros.core.airspace.route_search import (
    EDGE_ROOM,
    PASSING,
    Hold,
    RouteSearch,
    Situation,
)
from convoy_guidance_ros.core.airspace.shortest_way import shortest_way
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState

PLAN_TURN = 0.5  # rad of turn at the limit between plans
DETOUR = 8.0  # how far outside the orbit a way round is looked for
AHEAD = 3.0  # of the route must be on the orbit, for the law to fly it
LATCH = 0.25  # more room is needed to take up the orbit, or a lap, than to keep it
SETTLE, RESETTLE = 1.0, 2.5  # by which a hold point may be worse than the best: new, and kept
MOST_SAMPLES = 2048  # of the orbit, and of the way to it
FURTHEST, LEAST_FURTHEST = 50.0, 1000.0  # turn radii and m outside, from which it is led back


class Router:
    """Call `update` in every step. It plans afresh a few times in each turn's time."""

    def __init__(self, space: AllowedSpace) -> None:
        self.route, self.space, self._evacuation = DIRECT, space, Evacuation(space)
        self.inside = True  # whether the agent is where it may be
        self._planned, self._asked = -math.inf, (True, True, True)

    def release(self) -> None:
        """Forget the route."""
        self.route, self.inside, self._planned = DIRECT, True, -math.inf
        self.space.notice = ''

    def update(
        self,
        orbit: Orbit | None,
        obstacles: Callable[[], Obstacles],
        agent: AgentState,
        now: float,
        limits: GuidanceSettings,
        place: complex | None = None,
    ) -> None:
        """Set `route` and `inside`. With no orbit and no `place`, it leads only to safety."""
        inside = self.space.contains(agent.measured.position)
        same = (inside, orbit is None, place is None) == self._asked
        if same and 0 <= now - self._planned < PLAN_TURN / limits.max_turn_rate:
            return
        self._planned, self.inside, self._asked = (
            now,
            inside,
            (inside, orbit is None, place is None),
        )
        around = Situation(self.space.clearance, orbit, obstacles(), agent, limits)
        here, radius = np.array([around.position]), around.radius
        depth = 0.0 if inside else max(-float(around.clearance(here)[0]), 0.0)
        if (way_out := self._evacuation.plan(around)) is not None and inside:
            self.route = RoutePlan(Aim.DETOUR, PathFollower(way_out, 0j))
        elif depth > max(FURTHEST * radius, LEAST_FURTHEST):
            self.route = RoutePlan(Aim.STRANDED)
        elif place is not None and inside:
            way = shortest_way(around.position, place, self.space, radius)
            self.route = (
                RoutePlan(Aim.DETOUR, via=way[1]) if way is not None and len(way) > 2 else DIRECT
            )
        elif orbit:
            self.route = self._round(orbit, around, depth)
        elif not inside or (self.route.aim is Aim.WAIT and self.route.leaves_orbit):
            self.route = self._wait(around, _nearby(around, depth).hold())
        else:
            self.route = DIRECT

    def _round(self, orbit: Orbit, around: Situation, depth: float) -> RoutePlan:
        radius, aim = around.radius, self.route.aim
        way, rim = _way_and_rim(orbit, around)
        room = (EDGE_ROOM + LATCH * (aim is not Aim.ORBIT)) * radius
        later = rim + orbit.velocity * PASSING / around.settings.max_turn_rate
        if _is_clear(around, way, room) and all(_is_clear(around, r, room) for r in (rim, later)):
            return DIRECT

        # From further off, a longer way round is worth its while.
        waiting = aim is Aim.WAIT
        pad = (DETOUR - waiting) * radius + around.loiter + abs(way[-1] - way[0]) / 2 + depth
        points = np.append(orbit.shape.outline(16), around.position)
        search = RouteSearch(around, points, pad, LATCH * radius * waiting)
        if (lap := search.lap()) is not None:
            follower = PathFollower(lap, orbit.velocity)
            ahead = follower.at(np.linspace(0, AHEAD * radius + search.cell, 16))
            on_orbit = np.abs(around.off(ahead)).max() < 1.5 * search.cell
            stretch = rim[np.abs(rim[:, None] - ahead).argmin(axis=0)]
            by_law = on_orbit and around.clearance(stretch).min() >= room
            return RoutePlan(Aim.DETOUR, None if by_law else follower)

        hold = search.hold()
        if search.cell > radius / 2:  # Too coarse to place it, unless it is far away.
            near = _nearby(around, depth).hold()
            hold = near if near.cost < hold.cost + 2 * search.cell else hold
        return self._wait(around, hold)

    def _wait(self, around: Situation, hold: Hold) -> RoutePlan:
        """A place that is still nearly as good as the best is kept."""
        radius, route = around.radius, self.route

        def will_do(place: complex, kept: bool) -> bool:
            cost = around.hold_cost(np.array([place]), (2 if kept else 1) * LATCH * radius)[0]
            return bool(cost <= hold.cost + (RESETTLE if kept else SETTLE) * radius)

        place = complex(hold.path[-1])
        if around.settings.can_stop:
            if self.inside and will_do(around.position, route.stands):
                return RoutePlan(Aim.WAIT)
        else:
            kept = route.circle.ellipse.centre if route.circle else complex(math.inf)
            # A pilot may have flown it far from its circle.
            keeps = abs(kept - around.position) < 2 * around.circle + AHEAD * radius and will_do(
                kept, True
            )
            centre = kept if keeps else place
            if keeps or abs(place - around.position) < around.loiter + radius:
                circle = Ellipse(centre.real, centre.imag, around.loiter, around.loiter, 0.0)
                return RoutePlan(Aim.WAIT, circle=Orbit(circle))
        return RoutePlan(Aim.WAIT, PathFollower(hold.path, around.convoy.velocity))


def _nearby(around: Situation, depth: float) -> RouteSearch:
    pad = DETOUR * around.radius + around.loiter + 1.5 * depth
    return RouteSearch(around, np.array([around.position]), pad, 0.0)


def _way_and_rim(orbit: Orbit, around: Situation) -> tuple[np.ndarray, np.ndarray]:
    """Return points on the straight way to the orbit, and round it as the agent will find it."""

    def count(length: float) -> int:
        return min(math.ceil(length / (EDGE_ROOM * around.radius)) + 16, MOST_SAMPLES)

    rim = orbit.shape.outline(count(math.tau * max(orbit.ellipse.a, orbit.ellipse.b)))
    rim = rim + orbit.velocity * around.arrival(rim)
    nearest = rim[np.abs(rim - around.position).argmin()]
    return np.linspace(around.position, nearest, count(abs(nearest - around.position))), rim


def _is_clear(around: Situation, line: np.ndarray, room: float) -> bool:
    return bool(around.clearance(line).min() >= max(room, np.abs(np.diff(line)).max() / 2))
