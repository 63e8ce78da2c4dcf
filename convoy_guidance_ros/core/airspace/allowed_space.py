"""Where the agent may be: the zones, with `geofence` as one more, in the working frame."""

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from shapely.geometry import Point

from convoy_guidance_ros.core.airspace.areas import (
    Area,
    allowed_region,
    check_zone,
    geofence_area,
    polygons_of,
)
from convoy_guidance_ros.core.airspace.catalogue import Catalogue
from convoy_guidance_ros.core.airspace.clearance_map import ClearanceMap
from convoy_guidance_ros.core.airspace.height_planner import HeightPlanner
from convoy_guidance_ros.core.airspace.hours import NO_DATE, date_at, next_spell
from convoy_guidance_ros.core.airspace.levels import Gauge, HeightPlan, Holding, levels_of
from convoy_guidance_ros.core.airspace.zones import AUTOPILOT, FILES, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.localization.placement import UNPLACED, Placement
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.backups import hold_time
from convoy_guidance_ros.core.safety.hazards import Boundary, Rank
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.wording import first_few

CELL = 1 / 8  # of the turn radius
MARGIN = 0.1  # of the turn radius: what the safety filter leaves for its own errors
BLOCK = 20.0  # turn radii: a map holds the zones within a block or two of the points asked about
PERIOD = 0.5  # rad of turn at the limit between looks at the heights and the times
FORESIGHT = 7200.0  # s before a zone comes into force, from which a way out of it is kept
KEPT = 12  # maps
OPEN = 1e9  # m of clearance where there is no zone
AWAITED = {
    FILES: "the zones of 'airspace' have not been given",
    AUTOPILOT: "the autopilot's fence has not come",
}


Clearance = Callable[[np.ndarray], np.ndarray]


class AllowedSpace:
    """Call `update` when it is `due`. Nothing may be flown by it while there is a `problem`."""

    def __init__(self, settings: GuidanceSettings, placement: Placement) -> None:
        self.placement, self._settings = placement, settings
        self.height, self.gauge = HeightPlan(), Gauge()
        self.date: float | None = None  # s since 1970
        self.position = 0j  # of the agent, on the placement's map
        self.home: complex | None = None  # which zones must not cut it off from; it may be set
        self.notice = ''  # of a zone that is about to come into force; it may be set
        self._cell, self._margin = CELL * settings.turn_radius, settings.airspace_margin
        self._block = BLOCK * settings.turn_radius
        fence = settings.geofence and allowed_region([geofence_area(settings.geofence)])
        self._fence = ClearanceMap(fence, self._cell) if settings.geofence else None
        self._zones: dict[str, Catalogue] = {}
        wanted = {FILES: bool(settings.airspace), AUTOPILOT: settings.use_autopilot_fence}
        self._lacking = {source: words for source, words in AWAITED.items() if wanted[source]}
        self._heights: HeightPlanner | None = None
        self._foreseen = -math.inf  # the date up to which a zone counts as in force already
        self._kept: dict[tuple, tuple[Any, ClearanceMap | None]] = {}  # by the areas that it is of
        self._doubts: list[str] = []
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._drawn_on, self._updated = self.placement.frame, -math.inf
        self._maps: dict[tuple, ClearanceMap | None] = {}  # by their blocks
        self._parts: dict[int, Area | None] = {}  # of each zone with heights, that is barred
        self._conflict = ''  # why the zones leave no place to be
        if self._drawn_on:
            self._map_for(np.array([self.position]))

    def set_zones(self, source: str, zones: Sequence[Zone] | Catalogue) -> None:
        """Replace the zones of one source, or raise InputError."""
        if not isinstance(zones, Catalogue):
            for zone in zones:
                check_zone(zone)
            zones = Catalogue(zones, self._settings.prohibit if source == FILES else ())
        self._zones[source] = zones
        self._lacking.pop(source, None)
        self._start_afresh()

    def withdraw(self, source: str, cause: str) -> None:
        """Note that the zones of a source have changed, and that the new ones are of no use."""
        self._lacking[source] = cause

    def follow_map(self) -> None:
        """Draw the zones afresh if the placement has a new map, which is about the agent."""
        if self.placement.frame is not self._drawn_on:
            self._heights, self.position = None, 0j
            self._start_afresh()

    def due(self, now: float) -> bool:
        """Tell whether there are zones on the map, and it is time to look at them again."""
        recent = 0 <= now - self._updated < PERIOD / self._settings.max_turn_rate
        return bool(self._zones and not recent and self.placement.offsets)

    def update(
        self, position: complex, now: float, holding: Holding, gauge: Gauge, elevation: Any
    ) -> None:
        """Find which zones count now, at the agent's heights. `elevation` is the map, if any."""
        settings, placement = self._settings, self.placement
        assert placement.frame
        self.position, self.gauge = position - placement.offsets[0], gauge
        self.date, self.height = date_at(now, settings.epoch), HeightPlan()
        if now < self._updated:
            self._foreseen = -math.inf
        near = self.near(self._block)
        if any(each.has_levels for each in self._zones.values()):
            if not self._heights or self._heights.elevation is not elevation:
                self._heights = HeightPlanner(placement.frame, elevation, settings)
            self._heights.place(self.position, holding, gauge)
            soon = 2 * settings.max_height_above_ground / settings.max_climb_rate  # s
            self.height = self._heights.choose([a for a in near if self._wait(a) < soon])
        self._start_afresh()
        self._updated, self._doubts = now, list(self._doubts_of(near))

    def _doubts_of(self, areas: Sequence[Area]) -> Iterator[str]:
        names: dict[str, list[str]] = {}
        for area in areas:
            if self._wait(area) <= 0 and self._barred(area):
                heights = self._heights if any(levels_of(area.zone)) else None
                undated = [NO_DATE] if area.zone.periods and self.date is None else []
                for cause in undated + (heights.lacking(area) if heights else []):
                    names.setdefault(cause, []).append(area.name)
        for cause, each in names.items():
            yield f'{cause}, so it takes the safe side of {first_few(each, 1)}'
        if self.height.shift:
            side = 'lower' if self.height.shift < 0 else 'higher'
            yield f'a zone keeps the agent {abs(self.height.shift):.0f} m {side} than it would fly'

    def near(self, reach: float, at: complex | None = None, every: bool = False) -> list[Area]:
        """Return the prohibited zones, or `every` one, near the agent or a place on the map."""
        frame, points = self.placement.frame, [self.position if at is None else at]
        catalogues = self._zones.values()
        return [a for each in catalogues if frame for a in each.near(frame, points, reach, every)]

    def _wait(self, area: Area) -> float:
        """Return the seconds until a zone counts as in force."""
        return next_spell(area.zone, self.date)[0] - max(self.date or 0.0, self._foreseen)

    def _barred(self, area: Area) -> Area | None:
        if not any(levels_of(area.zone)):
            return area
        if self._heights and id(area) not in self._parts:
            self._parts[id(area)] = self._heights.barred(area)
        return self._parts.get(id(area))

    def barring(self, reach: float, at: complex | None = None) -> list[Area]:
        """Return as much of the zones that are `near` as the agent must heed now."""
        found = (self._barred(area) for area in self.near(reach, at) if self._wait(area) <= 0)
        return [area for area in found if area]

    def _map_for(self, points: np.ndarray) -> ClearanceMap | None:
        x, y = points.real, points.imag
        bounds = float(x.min()), float(x.max()), float(y.min()), float(y.max())
        spread = max(bounds[1] - bounds[0], bounds[3] - bounds[2]) / (8 * self._block)
        block = self._block * 2 ** math.ceil(math.log2(max(spread, 1)))
        _, west, east, south, north = key = block, *(each // block for each in bounds)
        if key not in self._maps:
            middle = block * complex(west + east + 1, south + north + 1) / 2
            reach = block * (1 + math.hypot(east - west + 1, north - south + 1) / 2)
            areas = self.barring(reach + self._margin + self.placement.drift, middle)
            try:
                self._maps[key] = self._drawn(areas, lambda: areas and allowed_region(areas))
            except InputError as error:
                self._maps[key], self._conflict = None, str(error)
        return self._maps[key]

    def _drawn(self, parts: Sequence[Any], region: Callable[[], Any]) -> ClearanceMap | None:
        """Return the map of a region, if there is one. It is kept while its parts last."""
        key = tuple(map(id, parts))
        if not (found := self._kept.pop(key, None)):
            found = parts, ClearanceMap(shape, self._cell) if (shape := region()) else None
        self._kept[key] = found
        if len(self._kept) > KEPT:
            del self._kept[next(iter(self._kept))]
        return found[1]

    def foresee(self, date: float) -> None:
        """From now on, count the zones that come into force by a date."""
        self._foreseen, self._maps = max(date, self._foreseen), {}

    def until(self, date: float) -> 'AllowedSpace':
        """Return the space that stays allowed from now to a date."""
        later = copy.copy(self)
        later.foresee(date)
        return later

    def coming(self) -> Iterator[tuple[float, float, str]]:
        """Yield each date at which zones nearby come into force, the seconds to it, and names."""
        names: dict[float, list[str]] = {}
        for area in self.near(self._block):
            if 0 < self._wait(area) < FORESIGHT and self._barred(area):
                names.setdefault(next_spell(area.zone, self.date)[0], []).append(area.name)
        for start in sorted(names):
            yield start, start - (self.date or 0.0), first_few(names[start], 1)

    def lost_by(self, date: float) -> Clearance | None:
        """Return the clearance from all that the agent must have left by a date, if it must.

        Where zones will split the space, it keeps the part with its `home`, or else the largest.
        """
        now, then = (each.barring(3 * self._block) for each in (self, self.until(date)))
        offset = self.placement.offsets[0]

        def rest() -> Any:
            agent = Point(self.position.real, self.position.imag)
            here = min(polygons_of(allowed_region(now)), key=agent.distance)
            parts = sorted(polygons_of(here & allowed_region(then)), key=lambda part: -part.area)
            if self.home is not None:
                home = Point((self.home - offset).real, (self.home - offset).imag)
                parts.sort(key=lambda part: not part.contains(home))
            lost = (here - parts[0] if parts else here).buffer(-0.01)  # That drops slivers.
            return lost and allowed_region([]) - lost

        try:
            found = self._drawn([*now, None, *then], rest)
        except InputError:  # No place will be left.
            return lambda points: np.zeros(points.shape)
        return (lambda points: found.at(points - offset) - self._margin) if found else None

    @property
    def problem(self) -> str:
        """Why it is not known where the agent may be, or ''."""
        if self._lacking:
            return next(iter(self._lacking.values()))
        if self._zones and not self.placement.offsets:
            return f"the zones {UNPLACED}: no 'datum' is set, and {self.placement.problem}"
        return self._conflict

    @property
    def warnings(self) -> list[str]:
        """What the operator should know. Some may be empty."""
        cause = self.placement.problem if self._zones and not self.problem else ''
        unmatched = [words for each in self._zones.values() for words in each.warnings]
        by_odometry = cause and f'{cause}, so the zones are placed by odometry alone'
        return [by_odometry, self.notice, *self._doubts, *unmatched]

    def _layers(
        self, points: np.ndarray, offsets: list[complex]
    ) -> Iterator[tuple[ClearanceMap, np.ndarray, float]]:
        """Yield each map, the points on it, and the metres by which they may be wrong."""
        if self._fence:  # It is given in the working frame, so its place is exact.
            yield self._fence, points, 0.0
        for offset in offsets if self._zones else ():
            if layer := self._map_for(moved := points - offset):
                yield layer, moved, self._margin + self.placement.drift

    def contains(self, point: complex) -> bool:
        """Tell exactly whether a point is allowed, with no margin."""
        layers = self._layers(np.array([point]), self.placement.offsets[:1])
        return all(layer.contains(moved[0]) for layer, moved, _ in layers)

    def clearance(self, points: np.ndarray) -> np.ndarray:
        """Return the metres from each complex point to the edge; outside, < 0.

        It is never too much, but for leaving out zones that are over a block away.
        """
        layers = self._layers(points, self.placement.offsets)
        found = [layer.at(moved) - margin for layer, moved, margin in layers]
        return reduce(np.minimum, found) if found else np.full(points.shape, OPEN)

    def hazards(self, agent: AgentState, settings: GuidanceSettings) -> list[Boundary]:
        """Return the edge as a hazard, unless no backup trajectory can reach it."""
        circle = 0.0 if settings.can_stop else settings.circle_radius(agent.wind)
        margin = MARGIN * settings.turn_radius
        seconds = settings.turn_lag + hold_time(settings) + math.pi / settings.max_turn_rate
        reach = (settings.top_speed + abs(agent.wind)) * seconds + 2 * circle + 5 * margin
        near = self.clearance(np.array([agent.pose.position]))[0] < reach
        return (
            [Boundary(self.clearance, circle, rank=Rank.AIRSPACE, margin=margin)] if near else []
        )
