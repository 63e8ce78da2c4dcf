"""Cheapest paths on a square grid."""

import math

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

NODES = 5000  # at most, but for the border
MOVES = np.array([1, 1 + 1j, 1j, -1 + 1j, -1, -1 - 1j, -1j, 1 - 1j])


class RouteGrid:
    """Covers some points, and `pad` m round them. Its nodes stay put as the points move."""

    def __init__(self, points: np.ndarray, pad: float, least_cell: float) -> None:
        parts = points.real, points.imag
        width, height = (np.ptp(part) + 2 * pad for part in parts)
        coarser = max(math.sqrt(width * height / NODES) / least_cell, 1.0)
        self.cell = cell = least_cell * 2 ** (math.ceil(3 * math.log2(coarser)) / 3)
        x, y = (
            np.arange((part.min() - pad) // cell - 1, (part.max() + pad) // cell + 3)
            for part in parts
        )
        self.shape = len(x), len(y)
        self.nodes = cell * (x[:, None] + 1j * y).ravel()
        self.inner = np.pad(np.ones((len(x) - 2, len(y) - 2), bool), 1).ravel()


class ShortestPaths:
    """The cheapest path from node `start` to each other, through `free` inner nodes alone.

    Given each node's bearing from a centre, in (-pi, pi], the grid is searched as two sheets
    that join where the bearing wraps. To reach a node on both is to have a lap of that centre.
    """

    def __init__(
        self,
        grid: RouteGrid,
        free: np.ndarray,
        weights: np.ndarray,
        start: int,
        bearings: np.ndarray | None = None,
    ) -> None:
        kept = np.flatnonzero(free)
        count, sheets = len(kept), 1 if bearings is None else 2
        self._numbers, self._nodes = free.cumsum() - 1, grid.nodes[kept]
        beside = kept[:, None] + (MOVES.real * grid.shape[1] + MOVES.imag).astype(int)
        costs = (weights[kept, None] + weights[beside]) * (grid.cell * np.abs(MOVES) / 2)
        sheet = np.arange(sheets)[:, None, None]
        if bearings is not None:
            turned = bearings[beside] - bearings[kept, None]
            sheet = sheet + (turned < -math.pi) - (turned > math.pi)

        # A move that is barred leads back to its own node, so that every row is as long.
        own = np.arange(sheets * count).reshape(sheets, count, 1)
        barred = ~free[beside] | (sheet < 0) | (sheet >= sheets)
        neighbours = sheet * count + self._numbers[beside]
        ends = np.where(barred, own, neighbours).astype(np.int32).ravel()
        rows = np.arange(0, len(ends) + 1, len(MOVES), dtype=np.int32)
        graph = csr_matrix((np.tile(costs.ravel(), sheets), ends, rows), (own.size, own.size))
        totals, self._before = dijkstra(
            graph, indices=self._numbers[start], return_predecessors=True
        )
        self.costs = np.full((sheets, len(free)), math.inf)  # of reaching each node
        self.costs[:, kept] = totals.reshape(sheets, count)

    def to(self, node: int) -> np.ndarray:
        """Return the complex points of the path to a node that is reached on the last sheet."""
        count = len(self._nodes)
        chain = [(len(self.costs) - 1) * count + self._numbers[node]]
        while (before := self._before[chain[-1]]) >= 0:
            chain.append(before)
        return self._nodes[np.array(chain[::-1]) % count]
