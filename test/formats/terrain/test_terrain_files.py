import zipfile

import numpy as np
import pytest
import rasterio
from maps import DATUM, GEOID, degrees, write_map
from matplotlib.image import imsave

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.terrain import read_terrain

PLACES = np.array([0, 500 + 300j, -777 - 41j])


def slope(at):
    return 1000 + 0.1 * at.real - 0.05 * at.imag


def write_hgt(path):
    """The height is the row from the north, plus twice the column. One post is a void."""
    heights = np.arange(1201)[:, None] + 2 * np.arange(1201)
    heights[600, 600] = -32768
    heights.astype('>i2').tofile(path)
    return path


@pytest.mark.parametrize(
    ('crs', 'pixel'),
    [('EPSG:4326', 1 / 3600), ('EPSG:32632', 20), ('EPSG:2056', 10), ('EPSG:3857', 30)],
)
def test_a_geotiff_is_read_in_any_projection(tmp_path, crs, pixel):
    terrain = read_terrain([write_map(tmp_path / 'a.tif', slope, crs, pixel, compress='deflate')])
    assert terrain.heights(*degrees(PLACES)) == pytest.approx(slope(PLACES), abs=0.05)
    assert np.isnan(terrain.heights(*degrees([20_000, 1e7j]))).all()


@pytest.mark.parametrize('zipped', [False, True])
@pytest.mark.parametrize(
    ('name', 'north', 'west'), [('N44W072.hgt', 45, -72), ('s34e179.HGT', -33, 179)]
)
def test_an_srtm_tile_is_placed_by_its_name(tmp_path, zipped, name, north, west):
    path = write_hgt(tmp_path / name)
    if zipped:
        with zipfile.ZipFile(tmp_path / 'a {b}.zip', 'w', zipfile.ZIP_DEFLATED) as archive:
            archive.write(path, f'folder/{name}')
            archive.writestr(f'__MACOSX/._{name}', 'no map')
        path = archive.filename
    terrain = read_terrain([path])
    assert terrain.height(north - 0.25, west + 0.1) == pytest.approx(300 + 2 * 120)
    assert terrain.height(north - 0.5 / 1200, west + 1) == pytest.approx(2400.5)
    assert np.isnan(terrain.height(north - 0.5, west + 0.5004))


def test_tiles_make_one_map_and_the_finest_that_has_a_height_gives_it(tmp_path):
    def holed(at):
        return np.where(abs(at - 200) < 50, -9999, 700)  # The file does not say that it is a void.

    files = [
        write_map(tmp_path / 'west.tif', lambda at: 500, centre=-2900),
        write_map(tmp_path / 'east.tif', lambda at: 600, 'EPSG:2056', 20, centre=2900),
        write_map(tmp_path / 'lidar.tif', holed, pixel=2, centre=200),
    ]
    heights = read_terrain(files).heights(*degrees([-1000, 1000, 400, 200]))
    assert heights == pytest.approx([500, 600, 700, 600])


def test_a_fine_map_gives_the_highest_in_a_square_so_that_no_crest_is_missed(tmp_path):
    wall = write_map(tmp_path / 'a.tif', lambda at: 500 + 40 * (abs(at.real - 4) < 1), pixel=1)
    heights = [read_terrain([wall]).heights(*degrees([0]), square)[0] for square in (0, 10)]
    assert heights == [500, 540]


def test_feet_and_a_scale_become_metres(tmp_path):
    path = write_map(tmp_path / 'a.tif', lambda at: 10_000, dtype='int16')
    with rasterio.open(path, 'r+') as file:
        file.scales, file.units = [0.1], ['ft']
    terrain = read_terrain([path])
    assert terrain.height(*DATUM) == pytest.approx(304.8)
    assert 'heights in feet' in terrain.notes[0]


def test_the_geoid_is_egm96():
    geoid = read_terrain([]).geoid
    places = [(0, 0), (4.75, 78.75), DATUM, (-8.25, 147.25), (10, 180)]
    assert [geoid(*at) for at in places] == pytest.approx([17.2, -107, GEOID, 85.4, 12.7], abs=0.3)


def cut(path, share=0.6):
    with open(path, 'r+b') as file:
        file.truncate(int(share * len(file.read())))
    return path


def zipped(path):
    with zipfile.ZipFile(f'{path}.zip', 'w') as archive:
        archive.write(path, path.name)
    return archive.filename


def picture(path):
    imsave(path, np.eye(9))
    return path


def text(path, words):
    path.write_text(words)
    return path


BAD = {
    'a truncated tile': (lambda at: cut(write_hgt(at / 'N44W072.hgt')), 'truncated'),
    'the same in a zip': (lambda at: zipped(cut(write_hgt(at / 'N44W072.hgt'))), 'truncated'),
    'a truncated zip': (lambda at: cut(zipped(write_hgt(at / 'N44W072.hgt'))), 'truncated'),
    'a truncated GeoTIFF': (lambda at: cut(write_map(at / 'a.tif', slope), 0.95), 'truncated'),
    'a tiled one': (
        lambda at: cut(write_map(at / 'a.tif', slope, tiled=True, compress='deflate')),
        'truncated',
    ),
    'a renamed tile': (lambda at: write_hgt(at / 'valley.hgt'), 'only its name places'),
    'a PNG': (lambda at: picture(at / 'a.png'), 'no coordinates'),
    'a plain TIFF': (lambda at: picture(at / 'a.tiff'), 'no coordinates'),
    'a photograph': (lambda at: write_map(at / 'a.tif', np.abs, count=3), 'colours'),
    'a link to elsewhere': (lambda at: text(at / 'a.tif', '<VRTDataset/>'), 'must be an SRTM'),
    'an empty file': (lambda at: text(at / 'a.tif', ''), 'must be an SRTM'),
    'a zip of something else': (lambda at: zipped(text(at / 'a.txt', 'a')), 'must hold'),
    'no file': (lambda at: at / 'absent.tif', 'No such file'),
    'a folder': (lambda at: at, 'not a file'),
}


@pytest.mark.parametrize('kind', BAD)
def test_what_is_no_map_is_refused_with_its_name_and_the_cause(tmp_path, kind):
    make, cause = BAD[kind]
    path = make(tmp_path)
    with pytest.raises(InputError, match=cause) as error:
        read_terrain([path])
    assert str(path) in str(error.value)


@pytest.mark.parametrize('number', [np.float64, np.float32, np.int64])
def test_a_place_may_be_numpy_numbers(tmp_path, number):
    terrain = read_terrain([write_hgt(tmp_path / 'N44W072.hgt')])
    assert terrain.height(number(44), number(-71)) == pytest.approx(1200 + 2 * 1200)
    assert terrain.geoid(number(44), number(-71)) == terrain.geoid(44.0, -71.0)
