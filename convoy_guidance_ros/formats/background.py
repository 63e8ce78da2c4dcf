"""The user's own map, or the shaded ground, as the square tiles of a web map."""

import io
import logging
import math
import re
import warnings
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from PIL import Image
from rasterio.enums import ColorInterp, Resampling
from rasterio.errors import CRSError, NotGeoreferencedWarning
from rasterio.vrt import WarpedVRT

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.formats.terrain.mosaic import Mosaic
from convoy_guidance_ros.formats.terrain.opening import TIFF_MARKS
from convoy_guidance_ros.formats.terrain.tile import READ_ERRORS

SIDE = 256  # pixels
MERCATOR, EQUATOR = 'EPSG:3857', math.tau * 6378137  # m
FINEST = 23
PAPER = np.array([246, 243, 232])  # level ground

logger = logging.getLogger(__name__)


def tile_of(latitudes: np.ndarray, longitudes: np.ndarray) -> np.ndarray:
    """Return x + iy, each from 0 to 1 across the one tile of zoom 0, with y down."""
    north = np.arcsinh(np.tan(np.radians(latitudes))) / math.tau
    return (longitudes / 360 + 0.5) % 1 + 1j * (0.5 - north)


def _zoom_for(resolution: float) -> int:
    return int(np.clip(math.ceil(math.log2(EQUATOR / SIDE / resolution) - 0.1), 0, FINEST))


class Background(ABC):
    """Tiles beyond the zoom `finest` would show nothing more."""

    finest: int
    credit = ''

    @abstractmethod
    def pixels(self, zoom: int, x: int, y: int) -> np.ndarray:
        """Return (SIDE, SIDE, 4) red, green, blue and opacity, each to 255."""

    def tile(self, zoom: int, x: int, y: int) -> bytes | None:
        """Return a WebP picture, or None where the map has nothing."""
        pixels, file = self.pixels(zoom, x, y), io.BytesIO()
        if not pixels[..., 3].any():
            return None
        Image.fromarray(pixels.astype(np.uint8)).save(file, 'WEBP', quality=80, method=2)
        return file.getvalue()


class ShadedRelief(Background):
    """Lights the ground from the north-west."""

    def __init__(self, elevation: Mosaic) -> None:
        self.elevation, self.finest = elevation, _zoom_for(elevation.resolution)

    def pixels(self, zoom: int, x: int, y: int) -> np.ndarray:
        across = np.arange(-0.5, SIDE + 1) / SIDE  # with a border, for the gradient
        east, south = np.meshgrid((x + across) / 2**zoom, (y + across) / 2**zoom)
        latitudes = np.arctan(np.sinh(math.tau * (0.5 - south)))
        heights = self.elevation.heights(np.degrees(latitudes).ravel(), 360 * east.ravel() - 180)
        pixel = EQUATOR * np.cos(latitudes) / SIDE / 2**zoom
        facing = (sum(np.gradient(heights.reshape(east.shape))) / pixel)[1:-1, 1:-1]
        light = 0.86 + 0.2 * np.tanh(np.nan_to_num(facing))
        return np.dstack([(light[..., None] * PAPER).clip(0, 255), 255 * np.isfinite(facing)])


class Picture(Background):
    """Takes an open dataset, in any projection, of greys, colours or a palette."""

    def __init__(self, path: Path, dataset: Any) -> None:
        self._path, self._warned = path, False
        with WarpedVRT(dataset, crs=MERCATOR) as whole:
            self.finest = _zoom_for(whole.res[0])
        self.credit = re.sub('<[^>]*>', '', dataset.tags().get('attribution', ''))
        self._levels = {1: dataset} | {  # by how many times coarser each is
            factor: rasterio.open(dataset.name, driver=dataset.driver, overview_level=level)
            for level, factor in enumerate(dataset.overviews(1))
        }
        self._palette = None
        if dataset.colorinterp[0] == ColorInterp.palette:
            colours = dataset.colormap(1)
            self._palette = np.array([colours.get(n, (0, 0, 0))[:3] for n in range(256)])

    def pixels(self, zoom: int, x: int, y: int) -> np.ndarray:
        source = self._levels[max(n for n in self._levels if n <= 2 ** max(self.finest - zoom, 0))]
        size = EQUATOR / 2**zoom
        west, north = x * size - EQUATOR / 2, EQUATOR / 2 - y * size
        try:
            with WarpedVRT(
                source,
                crs=MERCATOR,
                transform=rasterio.Affine(size / SIDE, 0, west, 0, -size / SIDE, north),
                width=SIDE,
                height=SIDE,
                add_alpha=ColorInterp.alpha not in source.colorinterp,
                resampling=Resampling.bilinear if self._palette is None else Resampling.nearest,
            ) as warped:
                bands = warped.read()
        except READ_ERRORS:
            if not self._warned:
                logger.warning('%s: a part of it cannot be read, and is left blank', self._path)
            self._warned = True
            return np.zeros((SIDE, SIDE, 4))
        if self._palette is not None:
            return np.dstack([self._palette[bands[0]], bands[-1]])
        return np.dstack(bands[[0, 1, 2, -1] if len(bands) > 3 else [0, 0, 0, -1]])


def choose_background(file: str, terrain: Mosaic | None) -> Background | None:
    """Return the user's own map, or else the relief, or else nothing."""
    if file:
        return read_background(Path(file))
    return ShadedRelief(terrain) if terrain else None


def read_background(path: Path) -> Background:
    """Open the file of `background`, or raise InputError. Neither driver follows a link."""
    if not path.is_file():
        raise InputError(f'{path}: no such file')
    with path.open('rb') as file:
        mark = file.read(4)
    if path.suffix.lower() in ('.hgt', '.zip'):
        return ShadedRelief(read_terrain([path]))
    if mark not in (*TIFF_MARKS, b'SQLi'):
        raise InputError(f'{path}: a background must be MBTiles, a GeoTIFF or an elevation map')
    try:
        with warnings.catch_warnings():
            warnings.simplefilter('ignore', NotGeoreferencedWarning)
            driver = 'GTiff' if mark in TIFF_MARKS else 'MBTiles'
            dataset = rasterio.open(path.absolute(), driver=driver)
        if not dataset.crs or dataset.transform.is_identity:
            raise InputError(f'{path}: it is a picture with no coordinates')
        if dataset.dtypes[0] == 'uint8':
            return Picture(path, dataset)
    except (*READ_ERRORS, CRSError):
        raise InputError(f'{path}: it is damaged, or holds vector tiles and no pictures') from None
    if dataset.count > 2:
        raise InputError(f'{path}: its colours must have 8 bits, not {dataset.dtypes[0]}')
    return ShadedRelief(read_terrain([path]))
