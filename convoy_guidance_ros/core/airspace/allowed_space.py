"""Where the agent may be: the zones, with `geofence` as one more, in the working frame."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from convoy_guidance_ros.core.airspace.areas import (
    Area,
    allowed_region,
    check_zone,
    geofence_area,
    on_map,
)
from convoy_guidance_ros.core.airspace.clearance_map import ClearanceMap
from convoy_guidance_ros.core.airspace.zones import AUTOPILOT, FILES, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.localization.placement import UNPLACED, Placement
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.backups import hold_time
from convoy_guidance_ros.core.safety.hazards import Boundary, Rank
from convoy_guidance_ros.core.steering import AgentState

CELL = 1 / 8  # of the turn radius
MARGIN = 0.1  # of the turn radius: what the safety filter leaves for its own errors
AWAITED = {
    FILES: "the zones of 'airspace' have not been given",
    AUTOPILOT: "the autopilot's fence has not come",
}


class AllowedSpace:
    """Nothing may be flown by it while there is a `problem`."""

    def __init__(self, settings: GuidanceSettings, placement: Placement) -> None:
        self.areas: list[Area] = []  # the zones, on the placement's map
        self.placement = placement
        self._drawn_on = placement.frame
        self._cell, self._margin = CELL * settings.turn_radius, settings.airspace_margin
        self._fence = self._map([geofence_area(settings.geofence)] if settings.geofence else [])
        self._zones: dict[str, Sequence[Zone]] = {}
        wanted = {FILES: bool(settings.airspace), AUTOPILOT: settings.use_autopilot_fence}
        self._lacking = {source: words for source, words in AWAITED.items() if wanted[source]}
        self._earth: ClearanceMap | None = None
        self._conflict = ''  # why the zones leave no place to be

    def _map(self, areas: Sequence[Area]) -> ClearanceMap | None:
        return ClearanceMap(allowed_region(areas), self._cell) if areas else None

    def set_zones(self, source: str, zones: Sequence[Zone]) -> None:
        """Replace the zones of one source, or raise InputError."""
        for zone in zones:
            check_zone(zone)
        self._zones[source] = zones
        self._lacking.pop(source, None)
        self._draw()

    def withdraw(self, source: str, cause: str) -> None:
        """Note that the zones of a source have changed, and that the new ones are of no use."""
        self._lacking[source] = cause

    def follow_map(self) -> None:
        """Draw the zones afresh if the placement has a new map."""
        if self.placement.frame is not self._drawn_on:
            self._draw()

    def _draw(self) -> None:
        if frame := self.placement.frame:
            self._drawn_on = frame
            self.areas = on_map([zone for each in self._zones.values() for zone in each], frame)
            try:
                self._earth, self._conflict = self._map(self.areas), ''
            except InputError as error:
                self._earth, self._conflict = None, str(error)

    @property
    def problem(self) -> str:
        """Why it is not known where the agent may be, or ''."""
        if self._lacking:
            return next(iter(self._lacking.values()))
        if self._zones and not self.placement.offsets:
            return f"the zones {UNPLACED}: no 'datum' is set, and {self.placement.problem}"
        return self._conflict

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        cause = self.placement.problem if self._earth and not self.problem else ''
        return cause and f'{cause}, so the zones are placed by odometry alone'

    def _layers(self, offsets: list[complex]) -> Iterator[tuple[ClearanceMap, complex, float]]:
        """Yield each map, where it lies, and the metres by which that may be wrong."""
        if self._fence:  # It is given in the working frame, so its place is exact.
            yield self._fence, 0j, 0.0
        if self._earth:
            for offset in offsets:
                yield self._earth, offset, self._margin + self.placement.drift

    def contains(self, point: complex) -> bool:
        """Tell exactly whether a point is allowed, with no margin."""
        layers = self._layers(self.placement.offsets[:1])
        return all(layer.contains(point - offset) for layer, offset, _ in layers)

    def clearance(self, points: np.ndarray) -> np.ndarray:
        """Return no more than the metres from each complex point to the edge; outside, < 0."""
        layers = self._layers(self.placement.offsets)
        found = [layer.at(points - offset) - margin for layer, offset, margin in layers]
        return reduce(np.minimum, found) if found else np.full(points.shape, math.inf)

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
