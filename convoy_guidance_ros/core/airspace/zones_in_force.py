"""Which zones, or parts of zones, the agent must heed: by their place, heights and times."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from convoy_guidance_ros.core.airspace.areas import Area
from convoy_guidance_ros.core.airspace.catalogue import Catalogue
from convoy_guidance_ros.core.airspace.height_planner import HeightPlanner
from convoy_guidance_ros.core.airspace.hours import NO_DATE, date_at, next_spell
from convoy_guidance_ros.core.airspace.levels import Gauge, HeightPlan, Holding, levels_of
from convoy_guidance_ros.core.localization.placement import Placement
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.wording import first_few

NEARBY = 20.0  # turn radii
FORESIGHT = 7200.0  # s before a zone comes into force, from which a way out of it is kept


class ZonesInForce:
    """Its answers are as of the last `update`. Places are on the placement's map."""

    def __init__(self, settings: GuidanceSettings, placement: Placement) -> None:
        self._settings, self._placement = settings, placement
        self.catalogues: dict[str, Catalogue] = {}  # by source
        self.position = 0j  # of the agent
        self.date: float | None = None  # s since 1970
        self.foreseen = -math.inf  # the date up to which a zone counts as in force already
        self.height, self.gauge = HeightPlan(), Gauge()
        self.warnings: list[str] = []
        self._heights: HeightPlanner | None = None
        self._parts: dict[int, Area | None] = {}  # of each zone with heights, that is barred

    def replace(self, source: str, catalogue: Catalogue) -> None:
        """Take the zones of one source, in place of its last."""
        self.catalogues[source], self._parts = catalogue, {}

    def follow_map(self) -> None:
        """Note that the placement has a new map, which is about the agent."""
        self._heights, self._parts, self.position = None, {}, 0j

    def update(
        self, position: complex, now: float, holding: Holding, gauge: Gauge, elevation: Any
    ) -> None:
        """Take the agent's place and heights. `elevation` is the terrain's map, if any."""
        settings, frame = self._settings, self._placement.frame
        assert frame
        self.position, self.gauge, self.date = position, gauge, date_at(now, settings.epoch)
        self.height, self._parts = HeightPlan(), {}
        near = self.near(NEARBY * settings.turn_radius)
        if any(each.has_levels for each in self.catalogues.values()):
            if not self._heights or self._heights.elevation is not elevation:
                self._heights = HeightPlanner(frame, elevation, settings)
            self._heights.place(position, holding, gauge)
            soon = 2 * settings.max_height_above_ground / settings.max_climb_rate  # s
            self.height = self._heights.choose([a for a in near if self._wait(a) < soon])
        self.warnings = list(self._warnings(near))

    def near(self, reach: float, at: complex | None = None, every: bool = False) -> list[Area]:
        """Return the prohibited zones, or `every` one, near the agent or another place."""
        frame, points = self._placement.frame, [self.position if at is None else at]
        catalogues = self.catalogues.values()
        return [a for each in catalogues if frame for a in each.near(frame, points, reach, every)]

    def barring(self, reach: float, at: complex | None = None) -> list[Area]:
        """Return as much of the zones that are `near` as the agent must heed now."""
        found = (self._barred(area) for area in self.near(reach, at) if self._wait(area) <= 0)
        return [area for area in found if area]

    def coming(self) -> Iterator[tuple[float, float, str]]:
        """Yield each date at which zones nearby come into force, the seconds to it, and names."""
        names: dict[float, list[str]] = {}
        for area in self.near(NEARBY * self._settings.turn_radius):
            if 0 < self._wait(area) < FORESIGHT and self._barred(area):
                names.setdefault(next_spell(area.zone, self.date)[0], []).append(area.name)
        for start in sorted(names):
            yield start, start - (self.date or 0.0), first_few(names[start], 1)

    def _wait(self, area: Area) -> float:
        """Return the seconds until a zone counts as in force."""
        return next_spell(area.zone, self.date)[0] - max(self.date or 0.0, self.foreseen)

    def _barred(self, area: Area) -> Area | None:
        if not any(levels_of(area.zone)):
            return area
        if self._heights and id(area) not in self._parts:
            self._parts[id(area)] = self._heights.barred(area)
        return self._parts.get(id(area))

    def _warnings(self, areas: Sequence[Area]) -> Iterator[str]:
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
