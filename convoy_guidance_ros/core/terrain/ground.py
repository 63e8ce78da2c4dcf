"""The ground's height as z in the frame of the odometry: from a map, or from the targets."""

import math
import statistics
from collections import defaultdict, deque

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.localization.placement import UNPLACED, Placement
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.terrain.elevation import Elevation
from convoy_guidance_ros.core.terrain.height_grid import HeightGrid
from convoy_guidance_ros.core.terrain.reported_heights import is_drivable
from convoy_guidance_ros.core.terrain.target_heights import HEIGHTS_TIMEOUT, TargetHeights
from convoy_guidance_ros.core.timing import Latest

CELL, LEAST_CELL = 0.2, 4.0  # of the turn radius, and m: what the grid's highest is taken over
PAIRS = 15  # of a fix's height and the odometry's, whose median ties the two
COUNTED = 0.9  # of the height over the targets; the rest is for its error, and for their climbing
RING = np.exp(2j * np.pi * np.arange(8) / 8)

NO_FIX_HEIGHT = "the agent's fix has no height"
NO_HEIGHTS = 'no usable heights of the targets come, so the agent does not descend'
IMPLAUSIBLE = (
    "the targets' heights are too far from the take-off's to be believed, so the agent does not "
    'descend'
)


class Ground:
    """Give it the agent's `height` and fixes. The map may be asked once there is no `problem`."""

    def __init__(self, settings: GuidanceSettings, placement: Placement) -> None:
        self.placement = placement
        self.elevation: Elevation | None = None
        self.reported: Latest[TargetHeights] = Latest(settings.max_latency)
        self.height = math.nan  # m: the agent's z
        self._wants_map, self._stated = bool(settings.terrain), settings.origin_altitude
        self._cell = max(CELL * settings.turn_radius, LEAST_CELL)
        self._grid: HeightGrid | None = None
        self._pairs: dict[str, deque[float]] = defaultdict(lambda: deque(maxlen=PAIRS))
        self._origin = math.nan  # m above the ellipsoid, of z = 0
        self._geoid, self._geoid_at = math.nan if settings.terrain else 0.0, (math.inf, math.inf)

    def add_fix(self, latitude: float, longitude: float, altitude: float) -> None:
        """Take the agent's fix, with its height above the ellipsoid."""
        self.add_altitude(altitude, 'fix')
        if self.elevation and math.dist((latitude, longitude), self._geoid_at) > 0.01:
            self._geoid_at = latitude, longitude
            self._geoid = self.elevation.geoid(latitude, longitude)

    def add_altitude(self, altitude: float, source: str) -> None:
        """Take the agent's height above the ellipsoid. Of two sources, the lower is believed."""
        if altitude and is_bounded(altitude - self.height):
            self._pairs[source].append(altitude - self.height)
            self._origin = min(map(statistics.median, self._pairs.values()))

    @property
    def origin_altitude(self) -> float:
        """The height of z = 0 above the sea, m, or NaN."""
        return self._origin - self._geoid if self._stated is None else self._stated

    @property
    def problem(self) -> str:
        """Why a map that is wanted cannot be used, or ''."""
        if not self._wants_map:
            return ''
        if self.elevation is None:
            return "the map of 'terrain' has not been given"
        if not self.placement.offsets:
            return f"the terrain {UNPLACED}: no 'datum' is set, and {self.placement.problem}"
        if math.isnan(self.origin_altitude):
            return f"the terrain {UNPLACED}: {NO_FIX_HEIGHT}, and no 'origin_altitude' is set"
        return ''

    @property
    def has_map(self) -> bool:
        """Whether the map can be asked."""
        return self._wants_map and not self.problem

    def _placed_grid(self) -> HeightGrid:
        frame = self.placement.frame
        assert self.elevation and frame
        if self._grid is None or self._grid.frame is not frame:
            self._grid = HeightGrid(self.elevation, frame, self._cell)
        return self._grid

    def at(self, points: np.ndarray) -> np.ndarray:
        """Return z of the map at complex points, NaN where it has none."""
        return self._placed_grid().at(points - self.placement.offsets[0]) - self.origin_altitude

    def highest(self, points: np.ndarray) -> np.ndarray:
        """Return z of the highest ground near each point, wherever the map may lie."""
        grid = self._placed_grid()
        found = [grid.highest(points - offset) for offset in self.placement.offsets]
        return np.fmax.reduce(found) - self.origin_altitude

    def by_reports(self, discs: Discs | None, now: float) -> tuple[dict[int, float], str]:
        """Return z of each target as it reports it or, if none is believed, why not."""
        said = self.reported.fresh(now, HEIGHTS_TIMEOUT)
        if not (said and said.heights and discs):
            return {}, NO_HEIGHTS
        if math.isnan(origin := self._origin if said.geodetic else 0.0):
            return {}, f'{NO_FIX_HEIGHT}, so it does not descend'
        places = dict(zip(discs.ids.tolist(), discs.positions.tolist(), strict=True))
        found = {
            index: height - origin
            for index, height in said.heights.items()
            if index in places and is_drivable(height - origin, abs(places[index]))
        }
        return found, '' if found else IMPLAUSIBLE

    def target_heights(self, discs: Discs | None, now: float) -> TargetHeights:
        """Return z of each target: by the map where it has one, and otherwise as reported."""
        heights, slope = self.by_reports(discs, now)[0], 0j
        if discs and self.has_map:
            mapped = zip(discs.ids.tolist(), self.at(discs.positions).tolist(), strict=True)
            heights |= {index: z for index, z in mapped if not math.isnan(z)}
            radius = max(float(discs.radii.min()), self._cell)
            ring = self.at(discs.positions.mean() + radius * RING)
            slope = complex(np.nan_to_num(2 * (ring * RING).mean() / radius))
        return TargetHeights(heights, slope)

    def over_targets(self, discs: Discs | None, now: float, settings: GuidanceSettings) -> float:
        """Return the height, m, that counts towards the standoff: 0 unless it is slant, and known.

        With neither a map nor `height_above_targets`, the targets are taken to be at z = 0.
        """
        if not (settings.slant and discs and len(discs.ids)):
            return 0.0
        height, below = self.height, [0.0]
        if settings.knows_ground:
            known = self.target_heights(discs, now).heights
            below = [known.get(index, math.inf) for index in discs.ids.tolist()]
        if not settings.follows_ground and settings.altitude is not None:
            height = min(height, settings.altitude)
        return COUNTED * max(height - max(below), 0.0) if is_bounded(height) else 0.0
