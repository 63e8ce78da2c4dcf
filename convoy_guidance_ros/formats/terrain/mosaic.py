"""Several tiles as one map."""

import functools
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.wording import first_few

if TYPE_CHECKING:
    from convoy_guidance_ros.formats.terrain.tile import Tile

# EGM96 at 15 arc minutes, from the US National Geospatial-Intelligence Agency; public domain.
GEOID = Path(__file__).with_name('egm96.tif')
MOST_TILES = 500


class Mosaic:
    """An `Elevation`. Where tiles overlap, the finest that has a height gives it."""

    def __init__(self, tiles: Sequence['Tile']) -> None:
        self._tiles = sorted(tiles, key=lambda tile: tile.resolution)

    @property
    def resolution(self) -> float:
        """The size of the finest tile's pixels, m."""
        return self._tiles[0].resolution

    def heights(
        self, latitudes: np.ndarray, longitudes: np.ndarray, square: float = 0.0
    ) -> np.ndarray:
        """Return (n,) m above the sea, NaN off the map and in its voids."""
        found = np.full(len(latitudes), np.nan)
        for tile in self._tiles:
            if (lacking := np.isnan(found)).any():
                found[lacking] = tile.heights(latitudes[lacking], longitudes[lacking], square)
        return found

    def height(self, latitude: float, longitude: float) -> float:
        """Return the height of one place, as `heights` does."""
        return float(self.heights(np.array([latitude], float), np.array([longitude], float))[0])

    def geoid(self, latitude: float, longitude: float) -> float:
        """Return the height of the sea above the WGS 84 ellipsoid, m."""
        return _geoid().height(latitude, longitude)

    def not_covered(self, what: str, latitude: float, longitude: float) -> str:
        """Return the words for a place that has no height."""
        tiles = [
            '{} (round {:.2f}, {:.2f})'.format(tile.name, *tile.middle) for tile in self._tiles
        ]
        return (
            f'{first_few(tiles)}: the map does not cover {what}, at latitude {latitude:.4f}, '
            f'longitude {longitude:.4f}: it is of another place, or has a void there'
        )

    @property
    def notes(self) -> list[str]:
        """How the files were read, for the log."""
        read = [
            f'{tile.name} at {tile.resolution:.3g} m'
            + (', heights in feet' if tile.in_feet else '')
            for tile in self._tiles
        ]
        return [f'terrain: {first_few(read)}']


def read_terrain(files: Sequence[str | Path]) -> Mosaic:
    """Open the files of `terrain`, or raise InputError."""
    try:
        from convoy_guidance_ros.formats.terrain.opening import open_tiles
    except ModuleNotFoundError as error:
        raise InputError(f"'terrain' needs {error.name}: install python3-rasterio") from None
    if len(files) > MOST_TILES:
        raise InputError(f"parameter 'terrain' names more than {MOST_TILES} files")
    return Mosaic([tile for each in files for tile in open_tiles(Path(each))])


@functools.cache
def _geoid() -> Mosaic:
    return read_terrain([GEOID])
