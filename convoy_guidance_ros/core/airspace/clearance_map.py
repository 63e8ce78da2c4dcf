"""The signed distance to the edge of a region, at a cost that does not grow with its corners."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from convoy_guidance_ros.core.airspace.areas import contains, rings_of

TILE = 32  # cells along each side
SPAN = 160  # cells across one request: points that spread wider are read from coarser tiles
KEPT = 1024  # tiles, of 8 kB each
SAMPLES = 4  # of the edge, in a cell's length
FAR_SPACING = 0.03  # of the distance to an edge that is far off: the spacing of its samples


class ClearanceMap:
    """A raster of tiles, each filled when it is first needed. Coarser levels double the `cell`."""

    def __init__(self, region: Any, cell: float) -> None:
        self.region, self._cell = region, cell
        rings = [ring[np.append(True, np.diff(ring) != 0)] for ring in rings_of(region)]
        edges = [np.diff(ring) for ring in rings]
        self._starts = np.concatenate([ring[:-1] for ring in rings])
        self._lengths = np.abs(np.concatenate(edges))
        self._units = np.concatenate(edges) / self._lengths
        # m along its ring to the start of each edge
        self._arcs = np.concatenate([abs(each).cumsum() - abs(each) for each in edges])
        self._tile = lru_cache(KEPT)(self._fill)
        self._mosaic = lru_cache(8)(self._join)

    def contains(self, point: complex) -> bool:
        """Tell exactly whether a point is inside."""
        return bool(contains(self.region, np.array([point]))[0])

    def at(self, points: np.ndarray) -> np.ndarray:
        """Return the metres from each complex point to the edge, negative outside.

        It is never more than the truth. Near the edge it is less by under two cells.
        """
        x, y = points.real, points.imag
        bounds = float(x.min()), float(x.max()), float(y.min()), float(y.max())
        spread = max(bounds[1] - bounds[0], bounds[3] - bounds[2]) / (SPAN * self._cell)
        cell = self._cell * 2 ** math.ceil(math.log2(max(spread, 1)))
        west, east, south, north = (math.floor(each / cell / TILE) for each in bounds)
        raster = self._mosaic(cell, west, east, south, north)

        # A point on the last line of a mosaic may be rounded just past it.
        x, y = x / cell - west * TILE, y / cell - south * TILE
        i, j = (
            np.minimum(v.astype(int), n - 2) for v, n in zip((x, y), raster.shape, strict=True)
        )
        x, y, flat, row = x - i, y - j, raster.ravel(), raster.shape[1]
        index = i * row + j
        low, high = flat[index], flat[index + row]
        low, high = low + y * (flat[index + 1] - low), high + y * (flat[index + row + 1] - high)
        # Interpolation can miss a corner in the middle of a cell, by half the diagonal.
        return low + x * (high - low) - cell / math.sqrt(2)

    def _join(self, cell: float, west: int, east: int, south: int, north: int) -> np.ndarray:
        raster = np.empty(((east - west + 1) * TILE + 1, (north - south + 1) * TILE + 1))
        for i in range(east - west + 1):
            for j in range(north - south + 1):
                tile = self._tile(cell, west + i, south + j)
                raster[i * TILE : (i + 1) * TILE + 1, j * TILE : (j + 1) * TILE + 1] = tile
        return raster

    def _fill(self, cell: float, i: int, j: int) -> np.ndarray:
        """Return the (TILE + 1, TILE + 1) distances, by samples of the edges that are nearest."""
        steps, half_diagonal = np.arange(TILE + 1), TILE * cell / math.sqrt(2)
        nodes = cell * ((i * TILE + steps)[:, None] + 1j * (j * TILE + steps))
        middle = (nodes[TILE // 2, TILE // 2] - self._starts) * self._units.conjugate()
        gaps = np.abs(middle - middle.real.clip(0, self._lengths))
        spacing = max(cell / SAMPLES, FAR_SPACING * (gaps.min() - half_diagonal))
        reach = gaps.min() + 2 * half_diagonal + spacing

        # The samples are evenly spaced along each ring, however many corners lie between them.
        near = np.flatnonzero(gaps <= reach)
        middle, arcs, lengths = middle[near], self._arcs[near], self._lengths[near]
        chord = np.sqrt(reach**2 - middle.imag**2)
        first = np.ceil((arcs + (middle.real - chord).clip(0, lengths)) / spacing - 1e-6)
        last = np.floor((arcs + (middle.real + chord).clip(0, lengths)) / spacing)
        counts = (last - first + 1).astype(int)
        numbers = np.arange(counts.sum()) + (first - counts.cumsum() + counts).repeat(counts)
        edge = near.repeat(counts)
        samples = self._starts[edge] + self._units[edge] * (numbers * spacing - self._arcs[edge])

        tree = cKDTree(samples.view(float).reshape(-1, 2), balanced_tree=False)
        distances = tree.query(nodes.view(float).reshape(*nodes.shape, 2))[0]
        return np.where(contains(self.region, nodes), distances - spacing / 2, -distances)
