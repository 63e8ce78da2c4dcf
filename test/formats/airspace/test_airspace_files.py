import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.airspace import load, read_airspace, read_fence_items
from convoy_guidance_ros.parameter_file import ParameterFile

SAMPLES = Path(__file__).parent / 'samples'
FIELD = {(46.99, 7.99), (46.99, 8.01), (47.01, 8.01), (47.01, 7.99)}
FARM = {(47.001, 8.002), (47.001, 8.004), (47.003, 8.003)}
ALL = [(True, FIELD, 0), (False, FARM, 0), (False, {(46.998, 7.995)}, 40.5)]
SQUARE = [[8, 47], [8.01, 47], [8.01, 47.01], [8, 47.01]]
HOLE = [[8.004, 47.004], [8.006, 47.004], [8.005, 47.006]]


def read(*files):
    return [(each.stay_in, set(each.places), each.radius) for each in read_airspace(files).zones]


def feature(coordinates, kind='Polygon', **properties):
    geometry = {'type': kind, 'coordinates': coordinates}
    return {'type': 'Feature', 'properties': properties, 'geometry': geometry}


def written(folder, *features):
    path = folder / 'zones.geojson'
    path.write_text(json.dumps({'type': 'FeatureCollection', 'features': features}))
    return path


@pytest.mark.parametrize('suffix', ['geojson', 'kml', 'plan', 'waypoints'])
def test_every_format_gives_the_same_zones_whatever_its_suffix(suffix, tmp_path):
    sample, renamed = SAMPLES / f'field.{suffix}', tmp_path / 'fence.txt'
    renamed.write_text(sample.read_text(), encoding='utf-16')
    assert read(sample) == read(renamed) == ALL


def test_a_kmz_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / 'field.kmz', 'w') as archive:
        archive.write(SAMPLES / 'field.kml', 'doc.kml')
    assert read(tmp_path / 'field.kmz') == ALL


@pytest.mark.parametrize(('old', 'new'), [(' ', ' '), (' ', ','), (' ', '\t'), ('.', ',')])
def test_the_return_point_of_a_fen_is_no_corner(old, new, tmp_path):
    (tmp_path / 'a.fen').write_text((SAMPLES / 'field.fen').read_text().replace(old, new))
    assert read(tmp_path / 'a.fen') == ALL[:1]


def test_an_area_that_does_not_say_is_kept_out_of_and_the_log_says_so(tmp_path):
    path = written(tmp_path, feature([SQUARE, HOLE]), feature(SQUARE, 'LineString'))
    (zone,), (note,) = read_airspace([path])
    assert (zone.stay_in, len(zone.polygons[0])) == (False, 2)
    assert '1 did not say which, and count as keep-out' in note
    assert '1 left out' in note
    assert read(f'{path}:/stay_in')[0][0] is True


def test_several_stay_in_areas_are_all_stayed_in():
    notes = read_airspace([SAMPLES / 'field.fen', SAMPLES / 'field.plan']).notes
    assert 'inside all 2 stay-in areas' in notes[-1]


def test_paths_are_relative_to_the_profile(tmp_path):
    written(tmp_path, feature([SQUARE]))
    profile = tmp_path / 'profile.yaml'
    profile.write_text('/**: {ros__parameters: {airspace: ["zones.geojson:/stay_in"]}}')
    assert read(*ParameterFile(profile).values('guidance_node')['airspace'])[0][0] is True


@pytest.mark.parametrize(
    ('features', 'words'),
    [
        ([feature([[*SQUARE, [8.009, 46.999]]])], r'zone 1, near corner \d: edges cross'),
        ([feature([[*SQUARE[:2], [8, 147]]])], 'corner 3: latitude 147.0'),
        ([feature([[*SQUARE[:2], [8, None]]])], 'corner 3: .* is not a position'),
        ([feature([[*SQUARE, [0, 0]]])], 'corner 5: it makes the polygon over 20 degrees wide'),
        ([feature([SQUARE[:2]], name='a\x1b[2J')], r"'a\\x1b\[2J': a polygon needs 3"),
        ([feature([HOLE, SQUARE])], 'hole 1, near corner 1: hole lies outside'),
        ([feature([])], 'it has no corners'),
        ([feature([SQUARE], inclusion='maybe')], "'inclusion' must be true or false"),
        ([feature([8, 47], 'Point', radius=-5)], 'the radius must be above 0'),
        ([feature([8, 47], 'Point', radius=5, radius_units='NM')], 'a number of metres'),
        ([feature([8, 47], 'Point')], 'holds no polygon and no circle'),
        ([feature([HOLE], inclusion=True), feature([SQUARE])], 'keep-out zones cover all'),
        (
            [feature([x, 47], 'Point', radius=9, inclusion=True) for x in (8, 9)],
            'no place is inside all of the 2 stay-in areas',
        ),
    ],
)
def test_bad_airspace_is_refused_with_its_file_and_cause(features, words, tmp_path):
    with pytest.raises(InputError, match=words) as refusal:
        read(written(tmp_path, *features))
    assert 'zones.geojson' in str(refusal.value)


@pytest.mark.parametrize('limit', ['MAX_BYTES', 'MAX_CORNERS', 'MAX_ZONES'])
def test_a_file_past_a_limit_is_refused(limit, monkeypatch):
    monkeypatch.setattr(load, limit, 2)
    with pytest.raises(InputError, match=r'field\.plan: .*over the limit'):
        read(SAMPLES / 'field.plan')


def test_fence_items_of_polygons_in_a_row_are_told_apart_and_a_short_one_is_refused():
    corners = [(5002, 3, north, east) for east, north in HOLE]
    assert len(read_fence_items(corners * 2).zones) == 2
    with pytest.raises(InputError, match='zone 2, corner 3: the polygon is said to have 3'):
        read_fence_items((corners * 2)[:-1])


@pytest.mark.parametrize('number', [np.float64, np.float32, np.int64])
def test_fence_items_may_be_numpy_numbers(number):
    rows = [(5000, 0, 47, 8), (5003, 500, 47, 8), (16, 0, 47, 8)]
    assert read_fence_items(np.array(rows, number)) == read_fence_items(rows)
