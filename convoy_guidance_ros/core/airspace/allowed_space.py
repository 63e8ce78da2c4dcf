"""Where the agent may be: the zones, with `geofence` as one more, in the working frame."""

import copy
import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np
from shapely.geometry import Point

from convoy_guidance_ros.core.airspace.areas import (
    allowed_region,
    check_zone,
    geofence_area,
    polygons_of,
)
from convoy_guidance_ros.core.airspace.catalogue import Catalogue
from convoy_guidance_ros.core.airspace.clearance_map import ClearanceMap
from convoy_guidance_ros.core.airspace.levels import Gauge, Holding
from convoy_guidance_ros.core.airspace.zones import AUTOPILOT, FILES, Zone
from convoy_guidance_ros.core.airspace.zones_in_force import ZonesInForce
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.localization.placement import UNPLACED, Placement
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.backups import hold_time
from convoy_guidance_ros.core.safety.hazards import Boundary, Rank
from convoy_guidance_ros.core.steering import AgentState

CELL = 1 / 8  # of the turn radius
MARGIN = 0.1  # of the turn radius: what the safety filter leaves for its own errors
BLOCK = 20.0  # turn radii: a map holds the zones within a block or two of the points asked about
PERIOD = 0.5  # rad of turn at the limit between looks at the heights and the times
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
        self.zones = ZonesInForce(settings, placement)
        self.home: complex | None = None  # which zones must not cut it off from; it may be set
        self.notice = ''  # of a zone that is about to come into force; it may be set
        self._cell, self._margin = CELL * settings.turn_radius, settings.airspace_margin
        self._block = BLOCK * settings.turn_radius
        fence = settings.geofence and allowed_region([geofence_area(settings.geofence)])
        self._fence = ClearanceMap(fence, self._cell) if settings.geofence else None
        wanted = {FILES: bool(settings.airspace), AUTOPILOT: settings.use_autopilot_fence}
        self._lacking = {source: words for source, words in AWAITED.items() if wanted[source]}
        self._kept: dict[tuple, tuple[Any, ClearanceMap | None]] = {}  # by the areas that it is of
        self._start_afresh()

    def _start_afresh(self) -> None:
        self._drawn_on, self._updated = self.placement.frame, -math.inf
        self._maps: dict[tuple, ClearanceMap | None] = {}  # by their blocks
        self._conflict = ''  # why the zones leave no place to be
        if self._drawn_on:
            self._map_for(np.array([self.zones.position]))

    def set_zones(self, source: str, zones: Sequence[Zone] | Catalogue) -> None:
        """Replace the zones of one source, or raise InputError."""
        if not isinstance(zones, Catalogue):
            for zone in zones:
                check_zone(zone)
            zones = Catalogue(zones, self._settings.prohibit if source == FILES else ())
        self.zones.replace(source, zones)
        self._lacking.pop(source, None)
        self._start_afresh()

    def withdraw(self, source: str, cause: str) -> None:
        """Note that the zones of a source have changed, and that the new ones are of no use."""
        self._lacking[source] = cause

    def follow_map(self) -> None:
        """Draw the zones afresh if the placement has a new map, which is about the agent."""
        if self.placement.frame is not self._drawn_on:
            self.zones.follow_map()
            self._start_afresh()

    def due(self, now: float) -> bool:
        """Tell whether there are zones on the map, and it is time to look at them again."""
        recent = 0 <= now - self._updated < PERIOD / self._settings.max_turn_rate
        return bool(self.zones.catalogues and not recent and self.placement.offsets)

    def update(
        self, position: complex, now: float, holding: Holding, gauge: Gauge, elevation: Any
    ) -> None:
        """Find which zones count now, at the agent's heights. `elevation` is the map, if any."""
        if now < self._updated:
            self.zones.foreseen = -math.inf
        self.zones.update(position - self.placement.offsets[0], now, holding, gauge, elevation)
        self._start_afresh()
        self._updated = now

    def _map_for(self, points: np.ndarray) -> ClearanceMap | None:
        x, y = points.real, points.imag
        bounds = float(x.min()), float(x.max()), float(y.min()), float(y.max())
        spread = max(bounds[1] - bounds[0], bounds[3] - bounds[2]) / (8 * self._block)
        block = self._block * 2 ** math.ceil(math.log2(max(spread, 1)))
        _, west, east, south, north = key = block, *(each // block for each in bounds)
        if key not in self._maps:
            middle = block * complex(west + east + 1, south + north + 1) / 2
            reach = block * (1 + math.hypot(east - west + 1, north - south + 1) / 2)
            areas = self.zones.barring(reach + self._margin + self.placement.drift, middle)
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
        self.zones.foreseen, self._maps = max(date, self.zones.foreseen), {}

    def until(self, date: float) -> 'AllowedSpace':
        """Return the space that stays allowed from now to a date."""
        later = copy.copy(self)
        later.zones = copy.copy(self.zones)
        later.foresee(date)
        return later

    def lost_by(self, date: float) -> Clearance | None:
        """Return the clearance from all that the agent must have left by a date, if it must.

        Where zones will split the space, it keeps the part with its `home`, or else the largest.
        """
        now, then = (each.zones.barring(3 * self._block) for each in (self, self.until(date)))
        offset = self.placement.offsets[0]

        def rest() -> Any:
            agent = Point(self.zones.position.real, self.zones.position.imag)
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
        if self.zones.catalogues and not self.placement.offsets:
            return f"the zones {UNPLACED}: no 'datum' is set, and {self.placement.problem}"
        return self._conflict

    @property
    def warnings(self) -> list[str]:
        """What the operator should know. Some may be empty."""
        cause = self.placement.problem if self.zones.catalogues and not self.problem else ''
        unmatched = [words for each in self.zones.catalogues.values() for words in each.warnings]
        by_odometry = cause and f'{cause}, so the zones are placed by odometry alone'
        return [by_odometry, self.notice, *self.zones.warnings, *unmatched]

    def _layers(
        self, points: np.ndarray, offsets: list[complex]
    ) -> Iterator[tuple[ClearanceMap, np.ndarray, float]]:
        """Yield each map, the points on it, and the metres by which they may be wrong."""
        if self._fence:  # It is given in the working frame, so its place is exact.
            yield self._fence, points, 0.0
        for offset in offsets if self.zones.catalogues else ():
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
