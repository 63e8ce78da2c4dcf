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
from scipy import ndimage

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.formats.terrain.mosaic import Mosaic
from convoy_guidance_ros.formats.terrain.opening import TIFF_MARKS
from convoy_guidance_ros.formats.terrain.tile import READ_ERRORS

SIDE = 256  # pixels
MERCATOR, EQUATOR = 'EPSG:3857', math.tau * 6378137  # m
FINEST = 23
SAMPLES = 64  # heights along the side of a tile
CONTOURS = (2, 5, 10, 20, 50, 100, 200)  # m apart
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
    """Lights the ground from the north-west, and draws its contours."""

    def __init__(self, elevation: Mosaic) -> None:
        self.elevation = elevation
        self.finest = _zoom_for(elevation.resolution / 40)  # for the contours to stay sharp

    def pixels(self, zoom: int, x: int, y: int) -> np.ndarray:
        pixel = EQUATOR / SIDE / 2**zoom  # m at the equator
        across = np.linspace(0, 1, SAMPLES)
        places = (x + across + 1j * (y + across[:, None])) / 2**zoom
        # The slope is taken over a whole cell of the map, or each cell would show as a facet.
        step = (1 + 1j) * max(self.elevation.resolution, 4 * pixel) / 2
        heights, before, beyond = (self._at(places + n * step / EQUATOR) for n in (0, -1, 1))
        facing = np.nan_to_num(beyond - before) / abs(step)
        levels = heights / next((each for each in CONTOURS if each > 4 * pixel), math.inf)
        with np.errstate(invalid='ignore', divide='ignore'):
            to_contour = np.abs(levels - levels.round()) / np.hypot(*np.gradient(levels))  # pixels
        light = 0.88 + 0.16 * np.tanh(facing) - 0.16 * np.nan_to_num(1 - to_contour).clip(0, 1)
        return np.dstack([(light[..., None] * PAPER).clip(0, 255), 255 * np.isfinite(heights)])

    def _at(self, places: np.ndarray) -> np.ndarray:
        """Return (SIDE, SIDE) heights, between those of a coarser grid of `tile_of` places."""
        latitudes = np.degrees(np.arctan(np.sinh(math.tau * (0.5 - places.imag.ravel()))))
        heights = self.elevation.heights(latitudes, 360 * places.real.ravel() - 180)
        return ndimage.zoom(heights.reshape(places.shape), SIDE / SAMPLES, order=1, mode='nearest')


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
