"""Titles with remarks, positions in one cell, and the marks of apps and archives."""

import math

import pytest
from drives import START, assert_drives, lon, read, table, when

from convoy_guidance_ros.core.errors import InputError


@pytest.fixture
def file(tmp_path):
    return tmp_path / 'drive.csv'


@pytest.mark.parametrize(
    ('header', 'row'),
    [
        ('Time (s),Latitude (GT Lat) [deg],Longitude (GT Lon) [deg]', '{t},0,{lon}'),
        ('Time [ms] (since boot),Lat (rover 2),Lon (rover 2)', '{t}000,0,{lon}'),
        ('t (seconds since start),lat (decimal degrees),lon (°)', '{t},0,{lon}'),
        ('t,lat [rad] (WGS84),lon [rad] (WGS84)', '{t},0,{rad}'),
        ('t \uff08ms\uff09,lat \uff08GT\uff09,lon \uff08GT\uff09', '{t}000,0,{lon}'),
        ('(UTC)TimeInMs,Latitude,Longitude', '{t}000,0,{lon}'),
        ('Time (CEST),x (base_link) [m],y (map frame)', '{when},{x},0'),
        ('time,x (north) [m],y (east) [m]', '{t},0,{x}'),
        ('time,.pose.pose.position.x,.pose.pose.position.y', '{when:%Y/%m/%d/%T.%f},{x},0'),
        ('time,x,y', '{when:%Y-%m-%d_%H-%M-%S},{x},0'),
        ('time,x,y', '{when:%Y:%m:%d %T},{x},0'),
    ],
)
def test_remarks_and_punctuation_change_nothing(file, header, row):
    def line(t):
        return row.format(t=t, x=5 * t, lon=lon(t), rad=math.radians(lon(t)), when=when(t))

    assert_drives(read(file, table(header, line))[0], 'drive')


@pytest.mark.parametrize(
    'header',
    [
        't,lat (deg),lon (deg W)',
        't,lat,lon (west positive) [deg]',
        't,lat (GT) [arcmin],lon (GT) [arcmin]',
        't,lat (degrees minutes),lon (degrees minutes)',
        't,x (front) [ft],y (front) [ft]',
        't,x (yards),y (yards)',
        't,x (0.1 m),y (0.1 m)',
        'time (ticks),x,y',
        'time (tenths of seconds),x,y',
        'time [s] (x10),x,y',
    ],
)
def test_a_bracket_that_changes_the_unit_is_no_remark(file, header):
    with pytest.raises(InputError, match='give the unit with track_'):
        read(file, f'{header}\n0,48,11\n1,48,11\n')


def test_unix_milliseconds_under_a_title_in_seconds_are_refused(file):
    with pytest.raises(InputError, match='too large for the unit in their title'):
        read(file, table('time (s),x,y', lambda t: f'{START + t}000,{5 * t},0'))
    assert_drives(read(file, time_unit='ms')[0], 'drive')


def test_sensorlog_is_timed_by_its_fixes_and_not_by_its_rows(file, caplog):
    text = table(
        'loggingTime(txt),loggingSample(N),locationTimestamp_since1970(s),locationLatitude(WGS84),'
        'locationLongitude(WGS84),locationHeadingX(µT),locationHeadingY(µT)',
        lambda t: f'{when(t + 7200)}.300 +0200,{2 * t},{START + t},0,{lon(t)},{t},4',
        lambda t: f'{when(t + 7200)}.800 +0200,{2 * t + 1},{START + t},0,{lon(t)},{t},5',
    )
    tracks, source = read(file, text)
    assert_drives(tracks, 'drive')
    assert (source.epoch, caplog.text) == (START, '')


def test_a_navsatfix_without_a_fix_is_skipped_whoever_exported_it(file):
    text = table('time,.status.status,.latitude,.longitude', lambda t: f'{t},0,0,{lon(t)}')
    assert_drives(read(file, text + '21,-1,0,10\n')[0], 'drive')


@pytest.mark.parametrize('unknown', ['91.000000,0.000000', '0,181', '91,181'])
@pytest.mark.parametrize('ship', [219, 244])
def test_either_of_the_marks_of_ais_means_no_position(file, caplog, unknown, ship):
    text = table('Timestamp,MMSI,Latitude,Longitude', lambda t: f'{when(t)},219,0,{lon(t)}')
    assert_drives(read(file, f'{text}{when(9)},{ship},{unknown}\n')[0], 'drive')
    assert [message.split(': ')[-1] for message in caplog.messages] == [
        'skipped line 23 with no fix'
    ]


@pytest.mark.parametrize(
    ('title', 'cell'),
    [
        ('Position', '"-0.001,{}"'),
        ('GPS', '-0.001 {}'),
        ('location', '"(-0.001, {}, 500)"'),
        ('Lat/Lon', '-0.001/{}'),
        ('latlng', '"[-0.001, {}]"'),
        ('"coordinates (lon, lat)"', '{};-0.001'),
        ('coords', '{} E 0.001 S'),
        ('geometry', 'POINT Z ({} -0.001 500)'),
        ('location,WKT', 'Quito,SRID=4326;POINT({} -0.001)'),
    ],
)
def test_a_position_in_one_cell_is_read_in_its_order(file, title, cell):
    text = table(f'Timestamp,Callsign,{title}', lambda t: f'{t},AB12,{cell.format(lon(t))}')
    tracks, source = read(file, text)
    assert_drives(tracks, 'AB12')
    assert source.origin == (-0.001, 10)


def test_each_column_of_positions_is_a_vehicle(file):
    text = table('t,lead_position,tail_position', lambda t: f'{t},0 {lon(t, 60)},0 {lon(t)}')
    assert_drives(read(file, text)[0], 'lead', 'tail')


@pytest.mark.parametrize(
    ('cell', 'advice'),
    [
        (lambda t: f'"[{lon(t)}, 0]"', ['longitude=position', 'latitude=position']),
        (lambda t: f'"({5.0 * t}, 0.0)"', ['x=position', 'y=position']),
    ],
)
def test_a_cell_in_doubt_is_refused_with_what_settles_it(file, cell, advice):
    with pytest.raises(InputError, match=rf'track_columns=\[{", ".join(advice)}\]'):
        read(file, table('time,position', lambda t: f'{t},{cell(t)}'))
    assert_drives(read(file, columns=advice)[0], 'drive')


@pytest.mark.parametrize(
    ('rows', 'cause'),
    [('0;Quito', 'no position columns'), ('0;12,5', 'no position'), ('0;1 2\n1;3', 'line 3: pos')],
)
def test_a_cell_that_is_no_position_is_refused(file, rows, cause):
    with pytest.raises(InputError, match=cause):
        read(file, f'time;location\n{rows}\n')
