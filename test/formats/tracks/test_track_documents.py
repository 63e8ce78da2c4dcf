"""Timed KML, and the TCX and FIT of sports watches."""

import struct
import zipfile

import pytest
from drives import SECONDS, START, assert_drives, lon, read, when

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import load_route


def kml(*parts):
    return (
        '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">'
        f'<Document>{"".join(parts)}</Document></kml>'
    )


def track(name, *legs, ahead=0):
    segments = [
        ''.join(f'<when>{when(t + 7200):%FT%T}+02:00</when>' for t in leg)
        + ''.join(f'<gx:coord>{lon(t, ahead)} 0 5</gx:coord>' for t in leg)
        for leg in legs or [SECONDS]
    ]
    body = ''.join(f'<gx:Track>{segment}</gx:Track>' for segment in segments)
    return f'<Placemark><name>{name}</name><gx:MultiTrack>{body}</gx:MultiTrack></Placemark>'


def points(name, ahead=0):
    return ''.join(
        f'<Placemark><name>{name(t)}</name><TimeStamp><when>{when(t):%FT%T}Z</when></TimeStamp>'
        f'<Point><coordinates>{lon(t, ahead)},0</coordinates></Point></Placemark>'
        for t in SECONDS
    )


KML = {
    'a track': (track('van'), ['van']),
    'no name': (track(''), ['drive']),
    'segments': (track('van', range(9), range(9, 21)), ['van']),
    'legs': (track('out', range(9)) + track('on', range(9, 21)), ['drive']),
    'two vehicles': (track('van') + track('car', ahead=60), ['car', 'van']),
    'a track and its points': (track('van') + points(str), ['van']),
    'points named by height': (points(lambda t: f'{500 + t % 2} ft'), ['drive']),
    'points named by vehicle': (points(lambda t: 'a') + points(lambda t: 'b', 60), ['a', 'b']),
    'folders': (
        ''.join(f'<Folder><name>{n}</name>{points(str, 60 * n)}</Folder>' for n in range(2)),
        ['0', '1'],
    ),
}


@pytest.mark.parametrize('case', KML)
def test_timed_kml_gives_its_vehicles(tmp_path, case):
    body, names = KML[case]
    tracks, source = read(tmp_path / 'drive.kml', kml(body))
    assert_drives(tracks, *names)
    assert source.epoch == START


def test_a_zipped_track_with_an_empty_position_is_read(tmp_path, caplog):
    body = track('van', range(22)).replace(f'{lon(21)} 0 5', '')
    with zipfile.ZipFile(tmp_path / 'drive.kmz', 'w') as archive:
        archive.writestr('doc.kml', kml(body))
    assert_drives(read(tmp_path / 'drive.kmz')[0], 'van')
    assert 'point 22 with no position' in caplog.text


def test_a_track_whose_times_do_not_match_its_positions_is_refused(tmp_path):
    body = track('van').replace(f'<gx:coord>{lon(3)} 0 5</gx:coord>', '')
    with pytest.raises(InputError, match='21 times for 20 positions'):
        read(tmp_path / 'drive.kml', kml(body))


def tcx(kind, seconds):
    """The first point is from before the fix, and a space comes first, as some sites write it."""
    pytest.importorskip('tcxreader', reason='TCX needs tcxreader')
    body = f'<Trackpoint><Time>{when(-1):%FT%T}Z</Time></Trackpoint>' + ''.join(
        f'<Trackpoint><Time> {when(t):%FT%T}.000Z </Time><Position><LatitudeDegrees>0'
        f'</LatitudeDegrees><LongitudeDegrees>{lon(t)}</LongitudeDegrees></Position></Trackpoint>'
        for t in seconds
    )
    return (
        ' <?xml version="1.0" encoding="UTF-8"?><TrainingCenterDatabase '
        'xmlns="http://www.garmin.com/xmlschemas/TrainingCenterDatabase/v2">'
        f'<{kind}><Lap><Track>{body}</Track></Lap></{kind}></TrainingCenterDatabase>'
    )


def fit(seconds, start=START - 631_065_600):
    """Message 20 is a record, with a time and two angles. The first has no position."""
    fitdecode = pytest.importorskip('fitdecode', reason='FIT needs fitdecode')
    body = struct.pack('<BBBHB9B', 0x40, 0, 0, 20, 3, 253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85)
    body += struct.pack('<BIii', 0, start - 1, 2**31 - 1, 2**31 - 1)
    for t in seconds:
        body += struct.pack('<BIii', 0, start + t, 0, round(lon(t) * 2**31 / 180))
    data = struct.pack('<BBHI4s', 12, 16, 2100, len(body), b'.FIT') + body
    return data + struct.pack('<H', fitdecode.utils.compute_crc(data))


SPORTS = [
    ('van.tcx', lambda seconds: tcx('Activity', seconds)),
    ('van.TCX', lambda seconds: tcx('Course', seconds)),
    ('van.fit', fit),
]


@pytest.mark.parametrize(('name', 'write'), SPORTS)
def test_a_watchs_file_is_a_track_and_a_route(tmp_path, caplog, name, write):
    tracks, source = read(tmp_path / name, write(SECONDS))
    assert_drives(tracks, 'van')
    assert source.epoch == START
    assert 'point 1 with no position' in caplog.text
    assert load_route(tmp_path / name) == pytest.approx(tracks[0].positions)


@pytest.mark.parametrize(('name', 'write'), SPORTS)
def test_a_workout_indoors_is_refused(tmp_path, name, write):
    with pytest.raises(InputError, match='has both a time and a position'):
        read(tmp_path / name, write([]))


def test_a_fit_file_that_is_cut_short_gives_what_is_whole(tmp_path, caplog):
    assert_drives(read(tmp_path / 'van.fit', fit(range(22))[:-7])[0], 'van')
    assert 'damaged or cut short' in caplog.text


def test_fit_times_since_switching_on_are_no_date(tmp_path):
    tracks, source = read(tmp_path / 'van.fit', fit(SECONDS, start=60))
    assert_drives(tracks, 'van')
    assert source.epoch is None
