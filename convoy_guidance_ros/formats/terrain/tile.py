"""One raster of heights, of which only the parts that are asked for are read."""

import logging
import math
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from rasterio.errors import RasterioError
from rasterio.windows import Window
from scipy.ndimage import map_coordinates, maximum_filter

from convoy_guidance_ros.core.parameters.height_settings import HIGHEST, LOWEST

PART = 512  # pixels along a side, that are read at a time
CACHE = 16  # MB for GDAL's blocks; left alone, it takes a twentieth of the memory
DEGREE = 111_000.0  # m
READ_ERRORS = (RasterioError, OSError)  # Before rasterio 1.4, a failed read is only the second.
FEET = ('ft', 'foot', 'feet')
FOOT = 0.3048  # m

logger = logging.getLogger(__name__)


class Tile:
    """Takes an open dataset that has a place on Earth."""

    def __init__(self, name: str, dataset: Any) -> None:
        self.name, self._dataset, self._warned = name, dataset, False
        crs = CRS.from_wkt(dataset.crs.to_wkt())
        flat = crs.sub_crs_list[0] if crs.is_compound else crs
        self._to_map = Transformer.from_crs('EPSG:4326', flat, always_xy=True)
        across = DEGREE if flat.is_geographic else flat.axis_info[0].unit_conversion_factor
        self.resolution = max(dataset.res) * across  # m
        self.in_feet = _in_feet(dataset.units[0], crs)
        self._to_pixels = np.reshape(tuple(~dataset.transform), (3, 3))[:2]
        x, y = dataset.xy(dataset.height // 2, dataset.width // 2)
        self._meridian = x if flat.is_geographic else None
        longitude, latitude = self._to_map.transform(x, y, direction='INVERSE')
        self.middle = latitude, (longitude + 180) % 360 - 180

    def heights(
        self, latitudes: np.ndarray, longitudes: np.ndarray, square: float = 0.0
    ) -> np.ndarray:
        """As `Elevation.heights`. A place beside a void is unknown too."""
        x, y = self._to_map.transform(longitudes, latitudes)
        with np.errstate(invalid='ignore'):  # A place that the projection lacks is infinite.
            if self._meridian is not None:
                x = (x - self._meridian + 180) % 360 - 180 + self._meridian
            columns, rows = self._to_pixels @ [x, y, np.ones_like(x)]
        height, width = self._dataset.shape
        inside = np.flatnonzero(
            (columns >= 0) & (columns <= width) & (rows >= 0) & (rows <= height)
        )
        pixels = np.clip(np.array([rows, columns]).T[inside] - 0.5, 0, (height - 1, width - 1))
        parts = pixels // PART @ (width, 1)
        found = np.full(len(latitudes), np.nan)
        for part in np.unique(parts):
            these = parts == part
            found[inside[these]] = self._sample(pixels[these], int(square / self.resolution / 2))
        return found

    def _sample(self, pixels: np.ndarray, reach: int) -> np.ndarray:
        """Interpolate at (n, 2) rows and columns, in the highest within `reach` pixels."""
        first = np.maximum(pixels.min(axis=0).astype(int) - reach, 0)
        end = np.minimum(pixels.max(axis=0).astype(int) + reach + 2, self._dataset.shape)
        try:
            values = self.read(Window.from_slices(*zip(first.tolist(), end.tolist(), strict=True)))
        except READ_ERRORS:
            if not self._warned:
                logger.warning('%s: a part of it cannot be read, and counts as a void', self.name)
            self._warned = True
            return np.full(len(pixels), np.nan)
        if reach:
            values = maximum_filter(np.nan_to_num(values, nan=-np.inf), 2 * reach + 1)
            values[np.isinf(values)] = np.nan
        return map_coordinates(values, (pixels - first).T, np.float64, order=1, mode='nearest')

    def read(self, window: Window) -> np.ndarray:
        """Return metres, NaN in a void. A height that no land has marks a void too."""
        dataset = self._dataset
        with rasterio.Env(GDAL_CACHEMAX=CACHE << 20), np.errstate(over='ignore', invalid='ignore'):
            raw = dataset.read(1, window=window, masked=True, out_dtype='float32').filled(math.nan)
            metres = (raw * dataset.scales[0] + dataset.offsets[0]) * (FOOT if self.in_feet else 1)
        return np.where((metres >= LOWEST) & (metres <= HIGHEST), metres, np.float32(np.nan))


def _in_feet(unit: str | None, crs: CRS) -> bool:
    """Go by the band's unit, or else the vertical axis's, or else the map's own."""
    name = (unit or crs.axis_info[-1].unit_name).lower()
    return any(word in name for word in FEET)
