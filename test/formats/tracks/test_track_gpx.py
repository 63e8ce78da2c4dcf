import numpy as np
import pytest
from numpy.testing import assert_allclose

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import files, load_route, load_tracks

pytest.importorskip('gpxpy', reason='GPX files need gpxpy')

START, EAST, NORTH = 'lat="0" lon="10"', 'lat="0" lon="10.001"', 'lat="0.001" lon="10"'
METRES = [[0, 0], [111.319, 0], [0, 110.574]]


def trk(*points):
    body = ''.join(f'<trkpt {at}><time>{time}</time></trkpt>' for at, time in points)
    return f'<trk><name>Zoë</name><trkseg>{body}</trkseg></trk>'


def rte(*places):
    return '<rte>' + ''.join(f'<rtept {at}/>' for at in places) + '</rte>'


def second(number):
    return f'2024-05-31T14:30:{number:02}Z'


DRIVE = trk((START, second(0)), (EAST, second(1)), (NORTH, second(2)))


@pytest.fixture
def save(tmp_path):
    def save(body, encoding='utf-8'):
        path = tmp_path / 'van.gpx'
        path.write_text(
            f'<?xml version="1.0" encoding="{encoding}"?>\n'
            f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{body}</gpx>',
            encoding=encoding,
        )
        return path

    return save


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16', 'iso-8859-1'])
def test_a_file_is_one_vehicle_named_after_it(save, encoding):
    [track] = load_tracks([save(DRIVE, encoding)])
    assert (track.name, track.times.tolist()) == ('van', [0, 1, 2])
    assert_allclose(track.positions, METRES, atol=1e-3)


def test_legs_are_joined_whatever_their_order_and_time_zone(save):
    late = trk((NORTH, '\n  2024-05-31T16:30:02.5+02:00\n'))
    early = trk((START, '2024-05-31T14:30:00'), (EAST, second(1)))
    [track] = load_tracks([save(late + early)])
    assert track.times.tolist() == [0, 1, 2.5]
    assert_allclose(track.positions, METRES, atol=1e-3)


def test_tracks_at_one_time_are_vehicles_named_as_the_tracks(save):
    truck = DRIVE.replace('Zoë', 'truck')
    assert [track.name for track in load_tracks([save(DRIVE + truck)])] == ['truck', 'Zoë']
    assert [track.name for track in load_tracks([save(DRIVE + DRIVE)])] == ['Zoë 1', 'Zoë 2']
    unnamed = DRIVE.replace('Zoë', '')
    assert [track.name for track in load_tracks([save(2 * unnamed)])] == ['van 1', 'van 2']


@pytest.mark.parametrize(
    ('seconds', 'times'),
    [
        ([0, 1, 1, 3, 4], [0, 1, 2, 3, 4]),
        ([0, 0, 1, 1, 2], [0, 0.5, 1, 1.5, 2]),
        ([0, 1, 2, 2, 30], [0, 1, 2, 2.5, 30]),
    ],
)
def test_points_in_one_rounded_second_are_spread_out(save, seconds, times):
    points = [(f'lat="0" lon="10.000{i}"', second(each)) for i, each in enumerate(seconds)]
    [track] = load_tracks([save(trk(*points))])
    assert track.times.tolist() == times
    assert_allclose(np.diff(track.positions[:, 0]), 11.132, atol=1e-3)


def test_gpx_and_csv_share_a_clock(save, tmp_path):
    (tmp_path / 'car.csv').write_text('time,lat,lon\n1717165801,0,10.001\n')
    save(DRIVE)
    car, van = load_tracks([tmp_path])
    assert_allclose(van.at(car.times), car.positions)


def test_points_without_a_time_are_skipped_with_a_warning(save, caplog):
    [track] = load_tracks([save(trk((START, second(0)), (EAST, 'noon'), (NORTH, second(2))))])
    assert track.times.tolist() == [0, 2]
    assert 'van.gpx: skipped point 2 with no ISO time' in caplog.text


@pytest.mark.parametrize(
    ('body', 'cause'),
    [
        ('<trk>', 'not valid GPX: .*line 2'),
        (rte(START, EAST), 'is it a planned route'),
        (trk(('lat="north" lon="0"', second(0))), 'not valid GPX: .*north'),
        (trk(('lat="91" lon="0"', second(0))), 'point 1: latitude 91'),
        (trk((START, second(0)), (EAST, second(0))), 'point 2: same time as point 1'),
    ],
)
def test_a_bad_track_is_refused(save, body, cause):
    with pytest.raises(InputError, match=rf'van\.gpx.*{cause}'):
        load_tracks([save(body)])


@pytest.mark.parametrize(
    'body', [rte(START, START, EAST, EAST, NORTH), trk((START, ''), (EAST, ''), (NORTH, ''))]
)
def test_a_route_is_metres_from_its_start_without_repeats(save, body):
    assert_allclose(load_route(save(body)), METRES, atol=1e-3)


def test_a_route_may_return_to_its_start(save):
    assert len(load_route(save(rte(START, EAST, START)))) == 3


@pytest.mark.parametrize(
    ('body', 'cause'),
    [
        (f'<wpt {START}/><wpt {EAST}/>', 'holds no line'),
        (rte(START, EAST) + DRIVE, 'exactly one line, not 2; choose .* from 1, 2 Zoë'),
        (rte(START, START), 'at least two different points'),
        (rte(START, 'lat="nan" lon="0"'), 'point 2: latitude nan'),
    ],
)
def test_a_bad_route_is_refused(save, body, cause):
    with pytest.raises(InputError, match=cause):
        load_route(save(body))


def test_a_missing_route_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'absent\.gpx: No such file'):
        load_route(tmp_path / 'absent.gpx')


def test_a_point_at_zero_zero_is_skipped_and_named(tmp_path, caplog):
    points = ''.join(
        f'<trkpt lat="{north}" lon="{east}"><time>2024-05-31T14:30:0{t}Z</time></trkpt>'
        for t, (north, east) in enumerate([(0, 0), (0, 10), (0, 10.001)])
    )
    (tmp_path / 'a.gpx').write_text(f'<gpx><trk><trkseg>{points}</trkseg></trk></gpx>')
    [track] = load_tracks([tmp_path / 'a.gpx'])
    assert_allclose(track.positions, [[0, 0], [111.319, 0]], atol=1e-3)
    assert 'point 1 with no fix' in caplog.text


def test_an_oversized_file_is_refused(save, monkeypatch):
    monkeypatch.setattr(files, 'MAX_CHARACTERS', 100)
    with pytest.raises(InputError, match='over the limit of 100 characters'):
        load_route(save(DRIVE))
