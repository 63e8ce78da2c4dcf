import io
import sqlite3

import numpy as np
import pytest
import rasterio
from PIL import Image
from pyproj import Transformer
from support import ROOT

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.background import read_background, tile_of

RED, BLUE = (200, 0, 0), (0, 0, 200)
EAST, NORTH = Transformer.from_crs(4326, 32632).transform(47.0, 8.0)


def geotiff(path, bands, palette=None, crs='EPSG:32632'):
    """Write 10 m pixels round latitude 47, longitude 8."""
    count, height, width = bands.shape
    place = rasterio.Affine(10, 0, EAST - 5 * width, 0, -10, NORTH + 5 * height)
    size = {'count': count, 'height': height, 'width': width, 'dtype': bands.dtype}
    with rasterio.open(path, 'w', 'GTiff', crs=crs, transform=place, **size) as file:
        file.write(bands)
        if palette:
            file.write_colormap(1, palette)
        file.build_overviews([2, 4])
    return path


def halves(west, east, kind='uint8'):
    return np.repeat(np.array([west, east], kind).T[:, None], 200, axis=2).repeat(400, axis=1)


def colour(background, latitude, longitude, zoom=None):
    zoom = zoom or background.finest
    at = tile_of(np.array(latitude), np.array(longitude)) * 2**zoom
    if tile := background.tile(zoom, int(at.real), int(at.imag)):
        picture = Image.open(io.BytesIO(tile)).convert('RGBA')
        return picture.getpixel((int(at.real % 1 * 256), int(at.imag % 1 * 256)))
    return None


@pytest.mark.parametrize(
    ('bands', 'palette', 'west', 'east'),
    [
        (halves(RED, BLUE), None, RED, BLUE),
        (halves([*RED, 255], [*BLUE, 255]), None, RED, BLUE),
        (halves([1], [2]), {1: RED, 2: BLUE}, RED, BLUE),
        (halves([40], [220]), None, (40,) * 3, (220,) * 3),
    ],
    ids=['colours', 'opacity', 'palette', 'greys'],
)
def test_a_geotiff_in_utm_lies_where_it_belongs(tmp_path, bands, palette, west, east):
    background = read_background(geotiff(tmp_path / 'map.tif', bands, palette))
    assert colour(background, 47, 7.9995) == pytest.approx((*west, 255), abs=12)
    assert colour(background, 47, 8.0005) == pytest.approx((*east, 255), abs=12)
    assert colour(background, 47, 8.01, zoom=11) == pytest.approx((*east, 255), abs=12)
    assert colour(background, 47, 8.04, zoom=11)[3] == 0
    assert colour(background, 48, 8) is None


def mbtiles(path, kind, tile):
    """Write the tile of zoom 12 that has latitude 47, longitude 8. Rows count from the south."""
    with sqlite3.connect(path) as base:
        base.execute('create table metadata (name text, value text)')
        base.execute('create table tiles (zoom_level, tile_column, tile_row, tile_data blob)')
        about = {'name': 'map', 'format': kind, 'attribution': '<a href="x">© Survey</a>'}
        base.executemany('insert into metadata values (?, ?)', about.items())
        base.execute('insert into tiles values (12, 2139, ?, ?)', (4095 - 1440, tile))
    return path


def test_mbtiles_lie_where_they_belong_and_keep_their_credit(tmp_path):
    Image.new('RGB', (256, 256), RED).save(tile := io.BytesIO(), 'PNG')
    background = read_background(mbtiles(tmp_path / 'map.mbtiles', 'png', tile.getvalue()))
    assert (background.finest, background.credit) == (12, '© Survey')
    assert colour(background, 47, 8.02) == pytest.approx((*RED, 255), abs=12)
    assert colour(background, 47, 7.9) is None


def test_an_elevation_map_is_lit_from_the_north_west(tmp_path):
    ridge = 900 - 5 * np.abs(np.arange(400, dtype='float32') - 200)
    background = read_background(geotiff(tmp_path / 'ridge.tif', np.tile(ridge, (1, 400, 1))))
    west, east = (
        np.median([colour(background, 47, side + n * 1e-4, 14)[0] for n in range(5)])
        for side in (7.995, 8.005)
    )
    assert west > east + 20


def test_a_file_that_is_no_map_is_refused_with_the_cause(tmp_path):
    Image.new('RGB', (9, 9)).save(tmp_path / 'photo.tif')
    (tmp_path / 'cut.tif').write_bytes((ROOT / 'config' / 'hills.tif').read_bytes()[:40])
    for path, cause in {
        tmp_path / 'none.tif': 'no such file',
        ROOT / 'README.md': 'must be MBTiles',
        tmp_path / 'photo.tif': 'no coordinates',
        tmp_path / 'cut.tif': 'damaged',
        mbtiles(tmp_path / 'vector.mbtiles', 'pbf', b'\x1f\x8b'): 'vector tiles',
        geotiff(tmp_path / 'deep.tif', halves(RED, BLUE, 'uint16')): '8 bits',
    }.items():
        with pytest.raises(InputError, match=cause):
            read_background(path)
