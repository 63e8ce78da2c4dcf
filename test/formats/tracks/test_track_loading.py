import os
import re
import sys
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from support import ROOT

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import files as limits
from convoy_guidance_ros.formats.tracks import formats, load_tracks, read_tracks
from convoy_guidance_ros.formats.tracks.tables.workbook import MAX_UNZIPPED
from convoy_guidance_ros.parameters.tracks import TrackSettings


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path('day').mkdir()
    Path('empty').mkdir()
    for name, text in {
        'day/car10.csv': 'time,lat,lon\n5,0,10\n6,0,10.001\n',
        'day/car2.CSV': 'time,lat,lon\n6,0.001,10\n7,0,10\n',
        'day/._car2.csv': '\0\5',
        'day/notes.md': '',
        'metres.csv': 'time,x,y\n0,0,0\n1,1,1\n',
        'later.csv': 'time,x,y\n3601,0,0\n3602,1,1\n',
        'dated.csv': 'time,x,y\n2024-05-31 14:30,0,0\n',
        'a.gpx': '',
        **{f'a.{suffix}': '' for suffix in ('mcap', 'bag', 'xlsx', 'nmea', 'tlog', 'bin', 'ulg')},
        'a.fit': '',
        'a.tcx': '',
        'a.kml': '<kml/>',
        'a.geojson': '',
    }.items():
        Path(name).write_text(text)


@pytest.mark.parametrize(
    'paths', [['day'], ['day/car10.csv', 'day/car2.CSV'], ['day/car2.CSV', Path('day/car10.csv')]]
)
def test_files_in_any_order_share_one_clock_and_one_datum(paths):
    car2, car10 = load_tracks(paths)
    assert (car2.name, car2.times.tolist()) == ('car2', [1, 2])
    assert (car10.name, car10.times.tolist()) == ('car10', [0, 1])
    assert_allclose(car2.positions, [[0, 110.574], [0, 0]], atol=1e-3)
    assert_allclose(car10.positions, [[0, 0], [111.319, 0]], atol=1e-3)


def test_other_files_in_a_directory_are_named_in_a_warning(caplog):
    load_tracks(['day'])
    assert caplog.messages == ['day: skipped what is not CSV or GPX: notes.md']


def test_a_route_beside_the_logs_of_a_directory_is_left_alone(caplog):
    Path('empty/van.pos').write_text('% UTC latitude(deg)\n2024/05/31 14:30:00 48.1 11.5 500 1\n')
    Path('empty/road.kml').write_text('<kml/>')
    assert [track.name for track in load_tracks(['empty'])] == ['van']
    assert 'road.kml' in caplog.text


def test_vehicles_never_recorded_together_draw_a_warning(caplog):
    load_tracks(['metres.csv', 'later.csv'])
    assert "'later' starts 3600 s after 'metres' ends" in caplog.text


@pytest.mark.parametrize(
    ('paths', 'cause'),
    [
        ([], 'no track file given'),
        ([''], 'no such file'),
        (['absent.csv'], "'absent.csv': no such file"),
        (['empty'], 'holds no CSV or GPX'),
        (['day/notes.md'], 'expected a .csv'),
        (['a.kml'], 'give KML as a route'),
        (['a.geojson'], 'give GeoJSON as a route'),
        (['day:/odom'], "no vehicle is 'odom'; it has car10, car2"),
        (['metres.csv', 'metres.csv'], 'is also in metres.csv'),
        (['metres.csv', 'day'], 'cannot mix latitude/longitude .*car10.* with x/y .*metres'),
        (['metres.csv', 'dated.csv'], 'cannot mix dates without a time zone .* elapsed seconds'),
    ],
)
def test_paths_that_cannot_be_used_are_refused(paths, cause):
    with pytest.raises(InputError, match=cause):
        load_tracks(paths)


def test_vehicles_are_chosen_by_name():
    assert [track.name for track in load_tracks(['day:/car10'])] == ['car10']


def test_what_was_read_is_said_in_a_line():
    _, source = read_tracks(['day'], TrackSettings())
    assert source.description == (
        'read 2 vehicles (car2, car10): 2.00 s, 111 m each, top speed 111.3 m/s, '
        'from time, lat, lon'
    )
    assert (source.origin, source.epoch) == ((0, 10), None)


def size_limit(kind):
    if kind.max_bytes:
        return f'{kind.max_bytes // 10**6:,} MB'
    if kind.name == 'Excel':
        return f'{MAX_UNZIPPED // 10**6} MB unzipped'
    if kind in (formats.CSV, formats.BAG) or kind.name == 'RTKLIB solution':
        return f'{limits.MAX_SAMPLES // 10**6} million samples'
    unzipped = ', unzipped' if kind.name == 'KML' else ''
    return f'{limits.MAX_CHARACTERS // 10**6} million characters{unzipped}'


def test_the_manual_lists_each_format_with_its_suffixes_and_limit():
    manual = (ROOT / 'docs' / 'track-files.md').read_text()
    listed = re.findall(r'(?m)^\| ([^|]+) \| (`\.[^|]+) \|.*\| ([^|]+) \|$', manual)
    assert sorted(listed) == sorted(
        (kind.name, ', '.join(f'`{suffix}`' for suffix in kind.suffixes), size_limit(kind))
        for kind in (*formats.TRACK_FORMATS, *formats.ROUTE_FORMATS)
    )
    assert all(f'`{name}`' in manual for name in TrackSettings.definitions())


@pytest.mark.parametrize('name', ['a.nmea', 'a.tlog', 'a.bin', 'a.ulg', 'a.fit'])
def test_an_oversized_log_is_refused_unread(name):
    os.truncate(name, 1_000_000_001)
    with pytest.raises(InputError, match=r'over the limit of [\d,]+ MB'):
        load_tracks([name])


@pytest.mark.parametrize(
    'suffix', ['gpx', 'mcap', 'bag', 'xlsx', 'nmea', 'tlog', 'bin', 'ulg', 'pos', 'fit', 'tcx']
)
@pytest.mark.parametrize('content', [b'', bytes(range(256)) * 9], ids=['empty', 'junk'])
def test_a_file_that_is_not_what_it_is_named_is_refused(suffix, content):
    Path(f'a.{suffix}').write_bytes(content)
    with pytest.raises(InputError, match=f'^a.{suffix}: '):
        load_tracks([f'a.{suffix}'])


def test_an_endless_line_is_refused():
    Path('long.csv').write_text('time,x,y\n' + '1' * 1_000_001)
    with pytest.raises(InputError, match='a line is over the limit'):
        load_tracks(['long.csv'])


def test_the_size_limit_holds_within_a_file_and_across_files(monkeypatch):
    assert limits.MAX_SAMPLES > 50 * 86400
    monkeypatch.setattr(limits, 'MAX_SAMPLES', 2)
    assert len(load_tracks(['metres.csv'])) == 1
    with pytest.raises(InputError, match='over the limit of 2 samples'):
        load_tracks(['day'])
    monkeypatch.setattr(limits, 'MAX_SAMPLES', 1)
    with pytest.raises(InputError, match=r'metres\.csv: over the limit'):
        load_tracks(['metres.csv'])


@pytest.mark.parametrize(
    ('path', 'module'),
    [
        ('a.gpx', 'gpxpy.gpx'),
        ('a.mcap', 'rosbags.rosbag2'),
        ('a.bag', 'rosbags.rosbag1'),
        ('a.xlsx', 'openpyxl'),
        ('a.nmea', 'pynmea2'),
        ('a.tlog', 'pymavlink.dialects.v20.common'),
        ('a.bin', 'pymavlink.DFReader'),
        ('a.ulg', 'pyulog'),
        ('a.fit', 'fitdecode'),
        ('a.tcx', 'tcxreader.tcxreader'),
    ],
)
def test_a_missing_library_is_named_with_how_to_install_it(monkeypatch, path, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=f'pip install {module.split(".")[0]}$'):
        load_tracks([path])
