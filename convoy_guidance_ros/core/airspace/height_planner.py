"""Which zones, or parts of zones, lie at the agent's heights; and the height that avoids most.

Heights are compared in the cells of a lattice round the agent. Lengths are in turn radii.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter
from shapely.geometry import box
from shapely.ops import unary_union

from convoy_guidance_ros.core.airspace.areas import Area, contains
from convoy_guidance_ros.core.airspace.levels import (
    FAR,
    NO_HEIGHT,
    Gauge,
    HeightPlan,
    Holding,
    levels_of,
)
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.parameters import GuidanceSettings

CELL, BLOCK = 2.5, 8  # a cell's side, and the cells along a block's. The lattice is 3 by 3 blocks.
SAMPLES = 4  # of the ground, along a cell's side
CLOSE = 2  # cells within which the agent cannot count on turning away, or on changing its height
EPSILON = 1e-6  # m


class HeightPlanner:
    """Call `place`, then `choose`, and then ask what is `barred`. Places are on the zones' map."""

    def __init__(self, frame: LocalFrame, elevation: Any, settings: GuidanceSettings) -> None:
        self._frame, self.elevation = frame, elevation
        self._cell, self._margin = CELL * settings.turn_radius, settings.airspace_height_margin
        self._block: Callable[[int, int], np.ndarray] = lru_cache(64)(self._read)
        self._padded: dict[str, tuple[Area, Any]] = {}  # by name, each zone and half a cell more
        self._pieces: dict[str, tuple[Area, bytes, Area | None]] = {}

    def _read(self, i: int, j: int) -> np.ndarray:
        """Return the least and the most m above the sea in each cell of a block, or NaN."""
        if not self.elevation:
            return np.full((2, BLOCK, BLOCK), np.nan)
        step, steps = self._cell / SAMPLES, np.arange(BLOCK * SAMPLES) + 0.5
        points = self._cell * BLOCK * complex(i, j) + step * (steps[:, None] + 1j * steps).ravel()
        heights = self.elevation.heights(*self._frame.to_degrees(points.real, points.imag), step)
        cells = heights.reshape(BLOCK, SAMPLES, BLOCK, SAMPLES)
        return np.array([cells.min(axis=(1, 3)), cells.max(axis=(1, 3))])

    def place(self, position: complex, holding: Holding, gauge: Gauge) -> None:
        """Lay the lattice round the agent."""
        self._position, self._holding, self._gauge = position, holding, gauge
        i, j = (int(each // (BLOCK * self._cell)) - 1 for each in (position.real, position.imag))
        steps = np.arange(3 * BLOCK) + 0.5
        self._centres = self._cell * (BLOCK * complex(i, j) + steps[:, None] + 1j * steps)
        blocks = [[self._block(i + east, j + north) for north in range(3)] for east in range(3)]
        self._ground = low, high = np.block(blocks) - gauge.least_origin
        high = maximum_filter(np.nan_to_num(high, nan=FAR), 3)
        low = minimum_filter(np.nan_to_num(low, nan=-FAR), 3)
        # The z that the height is held over: the least and the most of it near each cell.
        self._low, self._high = (
            (low, high) if holding.base is None else (0 * low + holding.base,) * 2
        )
        self._forced = high + holding.least
        cells = np.abs(self._centres - position) / self._cell
        self._here, self._near = np.unravel_index(cells.argmin(), cells.shape), cells < BLOCK
        self._travel = holding.slope * self._cell * (cells - CLOSE).clip(0)  # m up or down by then
        self._height = holding.wanted

    def _band(self, area: Area, surely: bool = False) -> np.ndarray:
        """Return the z in each cell to be under, and to be over, with the margin."""
        (floor, ceiling), level = (
            self._gauge.band(area.zone, self._ground, surely),
            area.zone.ceiling,
        )
        if (
            level
            and level.above == 'ground'
            and level.metres + self._margin <= self._holding.assured
        ):
            floor = ceiling = -math.inf
        return np.array(
            np.broadcast_arrays(floor - self._margin, ceiling + self._margin, self._low)[:2]
        )

    def _highest(self, height: float) -> np.ndarray:
        return np.maximum(self._high + height, self._forced)

    def _meets(self, band: np.ndarray, height: float) -> np.ndarray:
        return ~((self._highest(height) <= band[0]) | (self._low + height >= band[1]))

    def _footprint(self, area: Area) -> np.ndarray:
        if self._padded.get(area.name, [None])[0] is not area:
            self._padded[area.name] = (
                area,
                area.shape.simplify(self._cell / 4).buffer(self._cell, 2),
            )
        return contains(self._padded[area.name][1], self._centres)

    def choose(self, areas: Sequence[Area]) -> HeightPlan:
        """Take the height nearest to the one wanted that the fewest zones on the way meet."""
        holding, here, (below, above) = self._holding, self._here, self._holding.stack
        every = (
            (self._band(a), self._footprint(a) & self._near)
            for a in areas
            if any(levels_of(a.zone))
        )
        zones = [(band, cells) for band, cells in every if cells.any()]
        if not zones or math.isnan(holding.wanted):
            return HeightPlan()

        way = self._position + np.append(holding.way, 0)
        on_way = np.abs(self._centres[..., None] - way).min(axis=-1) < self._cell

        # It stays on its side of a zone that is too close to be turned away from.
        least, most, others = -math.inf, math.inf, [holding.wanted]
        for (under, over), cells in zones:
            lower, higher = under - self._high - EPSILON, over - self._low + EPSILON
            close = cells & (self._travel == 0)
            overhead, beneath = holding.z <= under + self._margin, holding.z >= over - self._margin
            most = lower[close & overhead].clip(holding.z - self._high[here]).min(initial=most)
            least = (
                higher[close & beneath].clip(None, holding.z - self._low[here]).max(initial=least)
            )
            met = cells & on_way
            sides = lower[met].min(initial=FAR) - above, higher[met].max(initial=-FAR) + below
            others += [each for each in sides if holding.choice[0] <= each <= holding.choice[1]]

        def cost(height: float) -> tuple[int, float]:
            stacked = np.reshape([-above, below], (2, 1, 1))
            met = (self._meets(band + stacked, height) & cells for band, cells in zones)
            return sum(each[on_way].any() for each in met), abs(height - holding.wanted)

        self._height = height = min(
            (max(min(h, most), least, holding.lowest) for h in others), key=cost
        )
        return HeightPlan(float(height - holding.wanted), *self._limits(zones))

    def _limits(self, zones: list[tuple[np.ndarray, np.ndarray]]) -> tuple[float, float]:
        """Return the z to keep between, for the cells that are open at the chosen height.

        The ground here may take the agent to the height of a cell that it can still turn from.
        """
        height, here, far, z = self._height, self._here, self._travel > 0, self._holding.z
        low, high = float(self._low[here] + height), float(self._highest(height)[here])
        lowest, highest = np.where(far, low, max(low, z)), np.where(far, high, min(high, z))
        bottom, top = -math.inf, math.inf
        for band, cells in zones:
            passed, under = cells & ~self._meets(band, height), self._low + height < band[1]
            top = np.maximum(band[0] + self._travel, highest)[passed & under].min(initial=top)
            bottom = np.minimum(band[1] - self._travel, lowest)[passed & ~under].max(
                initial=bottom
            )
        return float(bottom), float(top)

    def _barred_cells(self, area: Area, surely: bool = False) -> np.ndarray:
        """Return where the zone lies between the agent's present height and the one it makes for.

        Half the margin will do for the present height, and in a zone that is being passed.
        """
        band, z, here = self._band(area, surely), self._holding.z, self._here
        under, over = slack = band + np.reshape([1, -1], (2, 1, 1)) * self._margin / 2
        if contains(area.shape, np.array([self._position]))[0]:
            band = slack
            if under[here] < z < over[here]:  # The way out may be up or down.
                z = over[here] if self._low[here] + self._height >= over[here] else under[here]
        is_under = (self._highest(self._height) <= band[0]) & (z - self._travel <= under)
        return ~(is_under | (self._low + self._height >= band[1]) & (z + self._travel >= over))

    def barred(self, area: Area) -> Area | None:
        """Return the part of a zone to keep out of. Beyond the lattice, most cells decide."""
        cells = self._barred_cells(area)
        if cells.all() or not cells.any():
            return area if cells.any() else None
        usual = cells.mean() > 0.5
        odd = self._centres[(cells != usual) & self._footprint(area)]
        if not len(odd):
            return area if usual else None
        key, kept = odd.tobytes() + usual.tobytes(), self._pieces.get(area.name)
        if not (kept and kept[0] is area and kept[1] == key):
            boxes = unary_union(list(self._boxes(odd)))
            shape = (area.shape.difference if usual else area.shape.intersection)(boxes).buffer(0)
            kept = self._pieces[area.name] = (
                area,
                key,
                area._replace(shape=shape) if shape.area else None,
            )
        return kept[2]

    def _boxes(self, centres: np.ndarray) -> Iterator[Any]:
        """Yield one for each run of cells northwards. They overlap, so that they join."""
        breaks = np.flatnonzero(np.abs(np.diff(centres) - 1j * self._cell) > self._cell / 2)
        for run in np.split(centres, breaks + 1):
            first, last = run[[0, -1]] + self._cell * 0.501 * np.array([-1 - 1j, 1 + 1j])
            yield box(first.real, first.imag, last.real, last.imag)

    def lacking(self, area: Area) -> list[str]:
        """Say what is not known, if only that bars a part of a zone that is near."""
        cells = self._barred_cells(area) & self._near & self._footprint(area)
        if math.isnan(self._holding.wanted):
            return [NO_HEIGHT] if cells.any() else []
        cells &= ~self._barred_cells(area, surely=True)
        mapped = not np.isnan(self._ground[0][cells]).any()
        return self._gauge.lacking(area.zone, mapped) if cells.any() else []
