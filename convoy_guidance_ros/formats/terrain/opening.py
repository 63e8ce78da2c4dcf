"""Opens a file as tiles, or says why it is no elevation map."""

import re
import warnings
import zipfile
from pathlib import Path

import rasterio
from pyproj.exceptions import ProjError
from rasterio.errors import NotGeoreferencedWarning
from rasterio.windows import Window

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.terrain.tile import READ_ERRORS, Tile

HGT_NAME = re.compile(r'[NS]\d\d[EW]\d\d\d', re.IGNORECASE)
HGT_BYTES = (2 * 1201 * 1201, 2 * 3601 * 3601, 2 * 3601 * 1801)
TIFF_MARKS = (b'II*\0', b'MM\0*', b'II+\0', b'MM\0+')
PICTURE_MARKS = (b'\x89PNG', b'\xff\xd8\xff', b'GIF8')
MOST_MEMBERS = 100  # maps in one archive
NO_PLACE = 'it is a picture with no coordinates; download the GeoTIFF or the .hgt tile'


def open_tiles(path: Path) -> list[Tile]:
    """Return the one tile of a file, or each in a zip archive."""
    if path.exists() and not path.is_file():
        raise InputError(f'{path}: not a file')
    try:
        with path.open('rb') as file:
            mark = file.read(4)
        if not mark.startswith(b'PK\3\4'):
            return [_open(str(path), str(path.absolute()), mark, path.stat().st_size)]
        with zipfile.ZipFile(path) as archive:
            return _open_archive(path, archive)
    except OSError as error:
        raise InputError(f'{path}: {error.strerror or error}') from None
    except (zipfile.BadZipFile, NotImplementedError, RuntimeError):
        raise InputError(f'{path}: the zip archive is truncated, damaged or locked') from None


def _open_archive(path: Path, archive: zipfile.ZipFile) -> list[Tile]:
    members = [
        each
        for each in archive.infolist()
        if each.filename.lower().endswith(('.hgt', '.tif', '.tiff'))
        and not Path(each.filename).name.startswith('.')
    ]
    if not 0 < len(members) <= MOST_MEMBERS:
        raise InputError(f'{path}: must hold 1 to {MOST_MEMBERS} .hgt or .tif files')
    tiles = []
    for each in members:
        with archive.open(each) as file:
            mark = file.read(4)
        address = f'/vsizip/{{{path.absolute()}}}/{each.filename}'
        tiles.append(_open(f'{path}, {each.filename}', address, mark, each.file_size))
    return tiles


def _open(name: str, address: str, mark: bytes, size: int) -> Tile:
    """Only two of GDAL's drivers are used, and neither follows a link to anywhere else."""
    driver = _driver(name, Path(address).name, mark, size)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter('ignore', NotGeoreferencedWarning)
            dataset = rasterio.open(address, driver=driver)
        if not dataset.crs or dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise InputError(f'{name}: {NO_PLACE}')
        if dataset.count > 2 or dataset.dtypes[0] == 'uint8':
            raise InputError(f'{name}: it holds colours or shades, and no heights')
        tile = Tile(name, dataset)
        for row in (0, dataset.height - 1):
            for column in (0, dataset.width - 1):
                tile.read(Window(column, row, 1, 1))
    except READ_ERRORS:
        raise InputError(f'{name}: it is truncated or damaged; download it again') from None
    except ProjError:
        raise InputError(f'{name}: its coordinates have no known place on Earth') from None
    return tile


def _driver(name: str, file_name: str, mark: bytes, size: int) -> str:
    if not file_name.lower().endswith('.hgt'):
        if mark in TIFF_MARKS:
            return 'GTiff'
        other = 'terrain must be an SRTM .hgt tile or a GeoTIFF, or a zip archive of them'
        raise InputError(f'{name}: {NO_PLACE if mark.startswith(PICTURE_MARKS) else other}')
    if size not in HGT_BYTES:
        raise InputError(
            f'{name}: it is truncated, or no SRTM tile: it has {size:,} bytes, and a tile has '
            f'{HGT_BYTES[0]:,} or {HGT_BYTES[1]:,}'
        )
    if not HGT_NAME.match(file_name):
        raise InputError(f'{name}: only its name places a tile, and must start as N44W072 does')
    return 'SRTMHGT'
