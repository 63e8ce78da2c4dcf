"""Finds a lap of the convoy, or else a hold point, on one grid.

Lengths are in turn radii, and times in radians of turn at the limit.
"""

import copy
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import distance_transform_edt, label

from convoy_guidance_ros.core.airspace.convoy_shape import ConvoyShape, Obstacles
from convoy_guidance_ros.core.airspace.route_grid import RouteGrid, ShortestPaths
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.steering import AgentState

CELL = 0.25  # of the finest grid
EDGE_ROOM = 0.5  # from a route to the edge: enough for the safety filter to let it pass
CONVOY_CLEARANCE = 0.25  # from a route to the discs, where it is inside the orbit
AMPLE = 1.25  # from the edge: more is worth no longer route
FORESIGHT = 2 * math.pi  # for which the convoy's motion is predicted
PASSING = math.pi  # for which a gap between convoy and edge must stay open
WAITING = 4 * math.pi  # for which the convoy must stay clear of a hold point
LOITER = 1.2  # of the least circle that can be held: the radius round a hold point
# What a metre of route costs, beyond 1.
OFF_ORBIT, NEAR_EDGE, BEHIND = 3.0, 4.0, 4.0
# What a hold point costs, against a metre further from the orbit.
TRAVEL, UNSAFE = 0.2, 20.0  # a metre of the way there, and a metre of clearance that it lacks
ENTRIES, ENTRY_SAMPLES = 60, 16


class Situation:
    """The edge and the convoy, as the agent will find them when it gets to each point."""

    def __init__(
        self,
        clearance: Callable[[np.ndarray], np.ndarray],
        orbit: Orbit | None,
        obstacles: Obstacles,
        agent: AgentState,
        settings: GuidanceSettings,
    ) -> None:
        self.clearance, self.agent, self.settings = clearance, agent, settings
        self.position, self.radius = agent.pose.position, settings.turn_radius
        self.convoy = ConvoyShape(orbit, obstacles, self.position)
        self.circle = settings.circle_radius(agent.wind)  # m
        self.loiter = 0.0 if settings.can_stop else LOITER * self.circle  # m
        self._teammates = obstacles.teammates if settings.can_stop else ()

    def within(self, clearance: Callable[[np.ndarray], np.ndarray]) -> 'Situation':
        """Return the same situation with another edge."""
        other = copy.copy(self)
        other.clearance = clearance
        return other

    def arrival(self, points: np.ndarray) -> np.ndarray:
        """Return the least seconds to each point, up to the foresight."""
        seconds = np.abs(points - self.position) / self.settings.speed
        return np.minimum(seconds, FORESIGHT / self.settings.max_turn_rate)

    def relative(self, points: np.ndarray) -> np.ndarray:
        """Return the points moved back by as far as the convoy drives while the agent comes."""
        return points - self.convoy.velocity * self.arrival(points)

    def off(self, points: np.ndarray) -> np.ndarray:
        """Return the metres from the orbit, negative inside."""
        return self.convoy.off(self.relative(points)) - self.convoy.growth * self.arrival(points)

    def convoy_margin(self, points: np.ndarray, clearance: np.ndarray) -> np.ndarray:
        """Return the margin, m. Beside the edge, the convoy could close the way out."""
        convoy, relative = self.convoy, self.relative(points)
        grown = convoy.growth * self.arrival(points) + CONVOY_CLEARANCE * self.radius
        margin = convoy.hull_room(relative, 0.0) - grown
        if convoy.orbit:
            margin = np.maximum(margin, self.off(points))
        beside = clearance < 2 * self.circle
        swept = convoy.hull_room(relative[beside], PASSING / self.settings.max_turn_rate)
        swept = swept - convoy.growth * self.arrival(points[beside])
        margin[beside] = np.minimum(margin[beside], swept)
        return np.minimum(margin, convoy.loose_room(points))

    def hold_cost(self, points: np.ndarray, slack: float = 0.0) -> np.ndarray:
        """Return how bad each point is to wait at, m. `slack` m of clearance may be missing."""
        settings, convoy = self.settings, self.convoy
        margin = convoy.hull_room(points, WAITING / settings.max_turn_rate)
        margin = np.minimum(margin, convoy.loose_room(points))
        for position, separation in self._teammates:
            margin = np.minimum(margin, np.abs(points - position) - separation)
        # A stopped vehicle drifts for as long as it takes to start and to turn round.
        starting = settings.resume_time + math.pi / settings.max_turn_rate
        needed = AMPLE * self.radius + (self.loiter or abs(self.agent.wind) * starting)
        lacking = sum((needed - slack - each).clip(0) for each in (margin, self.clearance(points)))
        return self.off(points).clip(0) + UNSAFE * lacking


class Hold(NamedTuple):
    """The best place to wait."""

    path: np.ndarray  # complex points, from the agent to it
    cost: float  # m, the way there included


class RouteSearch:
    """The grid covers `points`, and `pad` m round them. `extra` m more are kept from the edge."""

    def __init__(self, around: Situation, points: np.ndarray, pad: float, extra: float) -> None:
        self._around, radius = around, around.radius
        self._grid = grid = RouteGrid(points, pad, CELL * radius)
        self.cell, nodes = grid.cell, grid.nodes
        clearance = around.clearance(nodes)

        # Two nodes with half a diagonal of clearance each have no zone between them.
        least = max(EDGE_ROOM * radius + extra, grid.cell / math.sqrt(2))
        free = grid.inner & (clearance >= least)
        if not around.settings.can_stop:  # An aircraft goes only where it can circle.
            centres = (clearance >= around.circle + least).reshape(grid.shape)
            reach = distance_transform_edt(~centres).ravel() * grid.cell
            free &= centres.any() & (reach <= around.circle + grid.cell / 2)
        margin = around.convoy_margin(nodes, clearance)
        free &= margin >= 0
        # A pocket between the convoy and the edge leads nowhere.
        parts = label(free.reshape(grid.shape), np.ones((3, 3)))[0].ravel()
        if (wide := free & (np.minimum(clearance, margin) >= radius)).any():
            free = np.isin(parts, np.unique(parts[wide]))
        self._free = free

        # It costs to turn back, so that a route that has been begun is kept.
        ahead = (nodes - around.position) / unit(around.agent.pose.heading)
        behind = (ahead.real < 0) & (np.abs(ahead) < 2 * radius) & (around.agent.speed > 0)
        near_edge = NEAR_EDGE * (1 - clearance / AMPLE / radius).clip(0)
        self._weights = 1 + np.where(behind, BEHIND, 0) + near_edge
        self._entry = self._find_entry(ahead) if free.any() else None

    def _find_entry(self, ahead: np.ndarray) -> int:
        """Return a free node near the agent, with no zone on the straight way to it."""
        around, free = self._around, np.flatnonzero(self._free)
        near = free[np.argsort(np.abs(ahead[free]))[:ENTRIES]]
        shares = np.linspace(0, 1, ENTRY_SAMPLES)
        ways = around.position + (self._grid.nodes[near, None] - around.position) * shares
        least = around.clearance(ways).min(axis=1).clip(None, EDGE_ROOM * around.radius)
        return int(near[(np.abs(ahead[near]) - ahead[near].real / 2 - UNSAFE * least).argmin()])

    def lap(self) -> np.ndarray | None:
        """Return the way once round the convoy that keeps nearest to the orbit, if any."""
        around, nodes = self._around, self._grid.nodes
        if self._entry is None:
            return None
        sights = around.relative(nodes) - around.convoy.centre
        bearings = around.settings.sense * np.angle(sights * sights[self._entry].conjugate())
        off = np.abs(around.off(nodes))
        weights = self._weights + OFF_ORBIT * (off / max(around.radius, self.cell)).clip(0, 1)
        paths = ShortestPaths(self._grid, self._free, weights, self._entry, bearings)
        if math.isinf(paths.costs[1, self._entry]):
            return None
        # It ends on the bearing where it began, as near to the orbit as it can.
        misses = off + np.abs(bearings * sights[self._entry])
        end = np.where(np.isfinite(paths.costs[1]), misses, math.inf).argmin()
        return np.append(around.position, paths.to(int(end)))

    def way_to(self, will_do: Callable[[np.ndarray], np.ndarray]) -> np.ndarray | None:
        """Return the cheapest way to any point that will do, if there is one."""
        if self._entry is None:
            return None
        paths = ShortestPaths(self._grid, self._free, self._weights, self._entry)
        costs = np.where(will_do(self._grid.nodes), paths.costs[0], math.inf)
        best = int(costs.argmin())
        return (
            None if math.isinf(costs[best]) else np.append(self._around.position, paths.to(best))
        )

    def hold(self) -> Hold:
        """Return the safe place that is nearest to the orbit, or else the least unsafe."""
        around, nodes = self._around, self._grid.nodes
        costs = around.hold_cost(nodes)
        if self._entry is None:
            best = int((costs + TRAVEL * np.abs(nodes - around.position)).argmin())
            return Hold(np.array([around.position, nodes[best]]), costs[best])
        paths = ShortestPaths(self._grid, self._free, self._weights, self._entry)
        costs += TRAVEL * paths.costs[0]
        best = int(costs.argmin())
        return Hold(np.append(around.position, paths.to(best)), costs[best])
