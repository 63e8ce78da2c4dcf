"""An elevation map resampled in metres, a block at a time as it is needed."""

from collections import OrderedDict

import numpy as np
from scipy.ndimage import maximum_filter

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.terrain.elevation import Elevation

BLOCK = 32  # cells along a side
MOST_BLOCKS = 512  # that are kept: 4.5 MB
_NODES = np.arange(-1, BLOCK + 2)  # One more each side, for the highest near the edge.


class HeightGrid:
    """Gives metres above the sea at complex points of a `frame`, or NaN off the map."""

    def __init__(self, elevation: Elevation, frame: LocalFrame, cell: float) -> None:
        self.frame, self._elevation, self._cell = frame, elevation, cell
        self._slots: OrderedDict[complex, int] = OrderedDict()  # the last used is last
        self._blocks = np.empty((2, MOST_BLOCKS, BLOCK + 1, BLOCK + 1), np.float32)

    def at(self, points: np.ndarray) -> np.ndarray:
        """Return the height of the ground."""
        return self._interpolate(self._blocks[0], points)

    def highest(self, points: np.ndarray) -> np.ndarray:
        """Return the highest that is known within a cell of each point."""
        return self._interpolate(self._blocks[1], points)

    def _interpolate(self, layer: np.ndarray, points: np.ndarray) -> np.ndarray:
        cells = points.ravel() / self._cell
        (east, x), (north, y) = np.divmod(cells.real, BLOCK), np.divmod(cells.imag, BLOCK)
        keys, which = np.unique(east + 1j * north, return_inverse=True)
        if len(keys) > MOST_BLOCKS:
            halves = (self._interpolate(layer, half) for half in np.array_split(points.ravel(), 2))
            return np.concatenate(list(halves)).reshape(points.shape)
        slots = np.array([self._slot(key) for key in keys.tolist()], int)[which]
        i, j = np.minimum(x, BLOCK - 1).astype(int), np.minimum(y, BLOCK - 1).astype(int)
        x, y = x - i, y - j
        below = layer[slots, i, j] * (1 - x) + layer[slots, i + 1, j] * x
        above = layer[slots, i, j + 1] * (1 - x) + layer[slots, i + 1, j + 1] * x
        return (below * (1 - y) + above * y).reshape(points.shape)

    def _slot(self, key: complex) -> int:
        if key not in self._slots:
            full = len(self._slots) == MOST_BLOCKS
            slot = self._slots.popitem(last=False)[1] if full else len(self._slots)
            self._slots[key], self._blocks[:, slot] = slot, self._read(key)
        self._slots.move_to_end(key)
        return self._slots[key]

    def _read(self, key: complex) -> np.ndarray:
        nodes = self._cell * (BLOCK * key + _NODES[:, None] + 1j * _NODES)
        places = self.frame.to_degrees(nodes.real.ravel(), nodes.imag.ravel())
        heights = self._elevation.heights(*places, self._cell).reshape(nodes.shape)
        highest = maximum_filter(np.nan_to_num(heights, nan=-np.inf), 3)
        return np.array([heights, np.where(np.isinf(highest), np.nan, highest)])[:, 1:-1, 1:-1]
