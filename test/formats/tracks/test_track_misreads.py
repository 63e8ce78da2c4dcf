"""Files that invite a wrong reading, and their look-alikes that must be left alone."""

import numpy as np
import pytest
from drives import START, assert_drives, lon, read, table, when

from convoy_guidance_ros.core.errors import InputError


@pytest.fixture
def file(tmp_path):
    return tmp_path / 'drive.csv'


def test_dated_degrees_under_x_and_y_are_read_as_degrees(file, caplog):
    assert_drives(read(file, table('X,Y,time', lambda t: f'{lon(t)},0,{when(t)}'))[0], 'drive')
    assert 'track_position_unit=m' in caplog.text
    assert read(file, position_unit='m')[0][0].positions[0].tolist() == [10, 0]


def test_undated_degrees_under_x_and_y_need_the_unit(file):
    with pytest.raises(InputError, match=r'may be degrees.* track_position_unit=deg'):
        read(file, table('x,y,time', lambda t: f'{lon(t)},0,{t}'))
    assert_drives(read(file, position_unit='deg')[0], 'drive')


@pytest.mark.parametrize(
    ('rows', 'length'),
    [
        ([lambda t: f'{10 + t / 200},70,{when(t)},a'], 3819),
        ([lambda t: f'{lon(t)},0,{when(t)},a', lambda t: f'{lon(t)},0.1,{when(t + 0.5)},b'], 100),
        ([lambda t: f'{lon(t) + (t == 9)},0,{when(t)},a'], 100),
    ],
    ids=['an airliner', 'two cars far apart', 'a false fix'],
)
def test_degrees_under_x_and_y_are_known_whatever_the_speed_seems(file, rows, length):
    tracks, _ = read(file, table('X,Y,time,Kennung', *rows))
    ways = [np.hypot(*(track.positions[-1] - track.positions[0])) for track in tracks]
    assert ways == pytest.approx([length] * len(rows), rel=0.001)


@pytest.mark.parametrize(('start', 'noise'), [(0, 0.3), (START, 0.01)])
def test_a_parked_robot_with_a_slow_logger_stays_in_metres_and_seconds(file, start, noise):
    points = np.random.default_rng(0).normal(20, noise, (200, 2))
    text = table(
        't,x,y', lambda t: f'{start + 10 * t},{points[t, 0]},{points[t, 1]}', seconds=range(200)
    )
    [track], _ = read(file, text)
    assert (track.times[-1], track.positions.tolist()) == (1990, points.tolist())


def test_a_slow_robot_that_mostly_waits_stays_in_metres(file):
    text = table('x,y,time', lambda t: f'{8 + min(t, 9) / 20},47,{when(t)}', seconds=range(999))
    assert read(file, text)[0][0].positions[-1].tolist() == [8.45, 47]


@pytest.mark.parametrize(
    ('header', 'row'),
    [
        ('time,lat,N/S,lon,E/W', '{t},{lat},S,{lon},W'),
        ('time,lat,lon,lat_dir,lon_dir', '{t},{lat},{lon},South,West'),
        ('time,lat,a,lon,b', '{t},{lat},s,{lon},w'),
        ('time,lat,NS,lon,EW', '{t},-{lat},S,-{lon},W'),
    ],
)
def test_hemisphere_columns_give_the_signs(file, header, row):
    text = table(header, lambda t: row.format(t=t, lat=(21 - t) / 55287, lon=lon(-t)))
    tracks, source = read(file, text)
    assert_drives(tracks, 'drive', north=40)
    assert max(source.origin) < 0


def test_degrees_and_minutes_beside_hemispheres_are_read_as_nmea_has_them(file):
    _, source = read(file, 'time,lat,NS,lon,EW\n0,4718.0,S,00812.0,E\n')
    assert source.origin == pytest.approx((-47.3, 8.2))


def test_a_lone_column_of_hemispheres_gives_the_sign(file):
    assert read(file, 'time,lat,lon,hemisphere\n0,47.3,8.2,S\n')[1].origin == (-47.3, 8.2)


def test_zeros_before_the_first_fix_are_skipped_and_named(file, caplog):
    text = table('t,lat,lon', lambda t: f'{t},0,{lon(t) * (t >= 0)}', seconds=range(-3, 21))
    assert_drives(read(file, text)[0], 'drive')
    assert 'line 2 and 2 more with no fix' in caplog.text


def test_a_heading_of_west_is_no_hemisphere(file):
    assert_drives(read(file, table('t,lat,lon,way', lambda t: f'{t},0,{lon(t)},W'))[0], 'drive')


def two_cars(title, gap, lag, names=('a', 'b')):
    return table(
        f'time,x,y,sats,{title}',
        lambda t: f'{t},{5 * t},0,{7 + t % 3},{names[0]}',
        lambda t: f'{t + lag},{5 * (t + lag) + gap},0,{7 + t % 3},{names[1]}',
    )


@pytest.mark.parametrize('title', ['icao24', 'MMSI', 'device', 'track_id', 'Kennung'])
@pytest.mark.parametrize(('gap', 'lag'), [(300, 0.5), (12, 0.5), (12, 0)])
def test_the_column_that_tells_vehicles_apart_is_found(file, title, gap, lag):
    tracks, source = read(file, two_cars(title, gap, lag, names=('17', '18')))
    assert_drives(tracks, '17', '18')
    assert title in source.description


def test_a_vehicle_column_that_is_only_the_model_is_refined(file):
    text = two_cars('device,name', 60, 0, names=('a,van', 'b,van'))
    assert_drives(read(file, text)[0], 'van a', 'van b')


def test_an_id_that_numbers_the_rows_gives_way_to_the_vehicle(file):
    text = table(
        'id,t,x,y,mmsi', lambda t: f'a{t},{t},{5 * t},0,1', lambda t: f'b{t},{t},{5 * t},9,2'
    )
    assert_drives(read(file, text)[0], '1', '2')


@pytest.mark.parametrize(
    ('title', 'value'),
    [
        ('device', lambda t: 'phone'),
        ('track_id', lambda t: t // 8),
        ('mode', lambda t: 'ab'[t % 2]),
    ],
)
def test_a_column_of_labels_does_not_split_one_vehicle(file, title, value):
    text = table(f'time,x,y,{title}', lambda t: f'{t},{5 * t},0,{value(t)}')
    assert_drives(read(file, text)[0], 'drive')


@pytest.mark.parametrize('gap', [12, 300])
def test_vehicles_that_no_column_tells_apart_are_refused(file, gap):
    with pytest.raises(InputError, match=r'keeps jumping.*vehicle=TITLE.*track_allow_jumps'):
        read(file, two_cars('kind', gap, 0.5, names=('car', 'car')))
    assert len(read(file, allow_jumps=True)[0][0].times) == 42


def test_vehicles_that_take_long_turns_are_refused(file):
    text = table('t,x,y', lambda t: f'{t},{5 * t},{400 * (t // 20 % 2)}', seconds=range(400))
    with pytest.raises(InputError, match='keeps jumping'):
        read(file, text)


@pytest.mark.parametrize(('corners', 'shrinking'), [(2, 0), (3, 0), (4, 0), (12, 0), (10, 0.1)])
def test_laps_with_few_samples_each_are_one_vehicle(file, corners, shrinking):
    def row(t):
        place = (200 - shrinking * t) * np.exp(2j * np.pi * (t % corners) / corners)
        return f'{20 * t},{place.real:.2f},{place.imag:.2f}'

    assert len(read(file, table('t,x,y', row, seconds=range(60)))[0][0].times) == 60


def test_a_leap_that_nothing_could_make_is_pointed_out(file, caplog):
    read(file, table('t,lat,lon', lambda t: f'{t},0,{lon(t, 900)}') + '21,0,10.0')
    assert 'line 23: leaps 1000 m in 1 s' in caplog.text


@pytest.mark.parametrize('speed', [0, 10])
@pytest.mark.parametrize(('noise', 'false_fixes'), [(3, 0), (30, 0), (1, 0.1)])
def test_a_bad_receiver_is_still_one_vehicle(file, speed, noise, false_fixes):
    rng = np.random.default_rng(0)
    errors = rng.normal(size=(300, 2)) * np.where(rng.random((300, 1)) < false_fixes, 300, noise)
    text = table(
        'time,x,y,sats',
        lambda t: f'{t},{speed * t + errors[t, 0]},{errors[t, 1]},{rng.integers(5, 9)}',
        seconds=range(300),
    )
    assert [len(track.times) for track in read(file, text)[0]] == [300]


@pytest.mark.parametrize(
    ('stray', 'time'),
    [
        (['1970-01-01T00:00:00Z'], lambda t: f'{when(t)}Z'),
        ([f'1980-01-06T00:00:{t:02}' for t in range(30)], when),
        (['2080-01-01T00:00:00'], when),
        ([0, 1], lambda t: START + t),
        (range(40), lambda t: START + t),
        ([START + 86_000], lambda t: START + t),
    ],
)
def test_samples_of_a_wrong_clock_are_skipped_and_named(file, caplog, stray, time):
    header = '\n'.join(['time,lat,lon', *(f'{each},0,10' for each in stray)])
    assert_drives(read(file, table(header, lambda t: f'{time(t)},0,{lon(t)}'))[0], 'drive')
    assert 'line 2' in caplog.text


@pytest.mark.parametrize('second', ['a', 'b'])
def test_parts_months_apart_are_refused_with_both_dates_and_the_spans(file, second):
    text = table(
        'time,id,x,y',
        lambda t: f'{when(t)},a,{5 * t},0',
        lambda t: f'{when(t + 80 * 86400)},{second},{5 * t},0',
    )
    cause = r'2024-05-31 14:30:20 .* 2024-08-19 14:30:00 .*track_span=\[6912000, 6912021\]'
    with pytest.raises(InputError, match=cause):
        read(file, text)
    assert_drives(read(file, span=[6912000, 6912021])[0], second)


def test_the_spans_that_are_offered_hold_no_further_pause(file):
    rows = [lambda t, days=days: f'{when(t + days * 86400)},{5 * t},0' for days in (0, 10, 90)]
    with pytest.raises(InputError, match=r'\[0, 21\] or track_span=\[864000, 864021\]'):
        read(file, table('time,x,y', *rows))


def test_a_vehicle_with_only_a_row_from_1970_is_left_out(file, caplog):
    text = table('time,id,x,y\n1970-01-01 00:00:00,b,0,0', lambda t: f'{when(t)},a,{5 * t},0')
    assert_drives(read(file, text)[0], 'a')
    assert 'line 2: skipped, as 1970-01-01' in caplog.text


def test_a_night_without_samples_is_kept_with_a_warning(file, caplog):
    text = table('t,x,y', lambda t: f'{t},{5 * t},0', lambda t: f'{t + 50_000},{5 * t},0')
    assert read(file, text)[0][0].times[-1] == 50_020
    assert 'silent for 13.9 h' in caplog.text


@pytest.mark.parametrize('interval', [10, 100, 1000, 5000])
def test_milliseconds_without_a_unit_are_refused_until_it_is_given(file, interval):
    text = table('time,lat,lon', lambda t: f'{t * interval},0,{lon(t * interval / 1e3)}')
    with pytest.raises(InputError, match='track_time_unit=ms'):
        read(file, text)
    assert read(file, time_unit='ms')[0][0].times[-1] == interval / 50
    assert read(file, time_unit='s')[0][0].times[-1] == interval * 20


@pytest.mark.parametrize(
    ('unit', 'time'),
    [
        ('us', lambda t: (990 + t) * 10**6),
        ('us', lambda t: (1100 + t) * 10**6),
        ('day', lambda t: 45_443 + t / 86_400),
    ],
)
@pytest.mark.parametrize('interval', [1, 30])
def test_microseconds_from_boot_and_spreadsheet_days_need_their_unit(file, unit, time, interval):
    seconds = range(0, 21 * interval, interval)
    with pytest.raises(InputError, match=f'track_time_unit={unit}'):
        read(file, table('time,x,y', lambda t: f'{time(t)},{5 * t},0', seconds=seconds))
    assert read(file, time_unit=unit)[0][0].times[-1] == pytest.approx(20 * interval)


def test_a_slow_logger_in_seconds_is_left_alone(file):
    text = table('time,lat,lon', lambda t: f'{t * 200},0,{lon(t * 200)}')
    assert read(file, text)[0][0].times[-1] == 4000


def test_a_clock_without_its_colons_is_refused_until_it_is_named(file):
    with pytest.raises(InputError, match='track_time_unit=hhmmss'):
        read(file, table('time,x,y', lambda t: f'{when(t + 50):%H%M%S},{5 * t},0'))
    assert_drives(read(file, time_unit='hhmmss')[0], 'drive')


def test_a_rare_repeated_second_in_a_table_is_taken_for_rounding(file):
    text = table('time,x,y', lambda t: f'{t - (t == 8)},{5 * t},0')
    assert_drives(read(file, text)[0], 'drive')


def test_many_dropouts_are_pointed_out_and_can_be_bridged(file, caplog):
    seconds = [t for t in range(400) if t % 100 < 70]
    [track], _ = read(file, table('t,x,y', lambda t: f'{t},{5 * t},0', seconds=seconds))
    assert np.isnan(track.at([80])).all()
    assert 'set track_max_gap' in caplog.text
    assert read(file, max_gap=40)[0][0].at([80]).tolist() == [[400, 0]]
