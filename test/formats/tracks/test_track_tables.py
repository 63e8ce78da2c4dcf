"""Tables in the shapes that tools write them."""

import math
import zipfile

import pytest
from drives import GPS_SECONDS, GPS_WEEK, SECONDS, START, assert_drives, e7, lon, read, table, when

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.gps_time import from_gps
from convoy_guidance_ros.formats.tracks.tables import workbook
from convoy_guidance_ros.parameters.tracks import TrackSettings

ODOMETRY = ','.join(
    f'field.{part}.{axis}'
    for part in ('pose.pose.position', 'pose.pose.orientation', 'twist.twist.linear')
    for axis in 'xy'
)
ONE_VEHICLE = [
    ('%time,field.latitude,field.longitude', lambda t: f'{START + t}000000000,0,{lon(t)}'),
    (f'%time,{ODOMETRY}', lambda t: f'{t + 1}000000000,{5 * t},3,0,0,5,0'),
    ('timestamp,time_utc_usec,lat,lon', lambda t: f'{t}000000,{START + t}000000,0,{e7(t)}'),
    ('timestamp,time_utc_usec,lat,lon', lambda t: f'{990 + t}000000,0,0,{e7(t)}'),
    ('timestamp,timestamp_sample,latitude_deg,longitude_deg', lambda t: f'{t}e6,0,0,{lon(t)}'),
    ('timestamp,x,y,xy_valid', lambda t: f'{t}000000,7,{5 * t},1'),
    ('TimeUS,Lat,Lng', lambda t: f'{t}000000,0,{lon(t)}'),
    ('time_boot_ms,latitudeE7,longitudeE7', lambda t: f'{t}000,0,{e7(t)}'),
    ('millis,gps_lat,gps_lon,home_lat,home_lon', lambda t: f'{t}000,0,{lon(t)},0,10'),
    ('elapsed,pos_x,pos_y,acc_x,acc_y', lambda t: f'{t},{5 * t},0,1,{t}'),
    ('time,lat (rad),lon (rad)', lambda t: f'{t},0,{math.radians(lon(t))}'),
    ('time,x (deg),y (deg)', lambda t: f'{t},{lon(t)},0'),
    ('time,lat,lon', lambda t: f'{t},0.0N,{20 - lon(t):.8f}W'),
    ('time;lat;lon', lambda t: f"{t};0°00'N;10°00'{(lon(t) - 10) * 3600:.4f}''E"),
    ('t,LATITUDE N/S,LONGITUDE E/W', lambda t: f'{t}\0\0,0.0N,0{lon(t)}E'),
    ('timestamp,lat,lon,eph,epv', lambda t: f'{990 + t}000000,0,{lon(t)},1,1'),
    ('timestamp,lat,lon,eph,epv', lambda t: f'{START + t},0,{lon(t)},1,1'),
    ('TIMESTAMP,TIME UTC USEC,LAT,LON', lambda t: f'{t}000000,0,0,{e7(t)}'),
    ('basedatetime,xcoord,ycoord', lambda t: f'{when(t)},{5 * t},0'),
    ('time,lat,lon\n[ms],[deg],[deg]', lambda t: f'{t}000,0,{lon(t)}'),
    ('time,x,y', lambda t: f'{when(t + 50):%Y%m%d%H%M%S},{5 * t},0'),
    ('hour,minute,second,x,y', lambda t: f'{when(t + 34190):%H,%M,%S},{5 * t},0'),
    ('year,month,day,hour,min,sec,x,y', lambda t: f'{when(t + 50):%Y,%m,%d,%H,%M,%S},{5 * t},0'),
    ('tow,x,y', lambda t: f'{(604_790 + t) % 604_800},{5 * t},0'),
    ('time,x,y', lambda t: f'{(86_390 + t) % 86_400},{5 * t},0'),
    ('time   x  y', lambda t: f'  {t}  {5 * t} 0'),
    ('Date,Time,x,y', lambda t: f'{when(t):%d/%m/%Y,%H:%M:%S},{5 * t},0'),
    ('Date,Time,x,y', lambda t: f'{when(t):%m/%d/%y,%I:%M:%S %p},{5 * t},0'),
    ('Date,Time,x,y', lambda t: f'04/03/2025,{when(t):%H:%M:%S},{5 * t},0'),
    ('date,gps_time,x,y', lambda t: f'{when(t):%d-%b-%Y,%H:%M:%S},{5 * t},0'),
    ('time,x,y', lambda t: f'{when(t + 34190):%H:%M:%S},{5 * t},0'),
    ('time,x,y', lambda t: f'{when(t + 34190):%Y%m%dT%H%M%SZ},{5 * t},0'),
]


@pytest.fixture
def file(tmp_path):
    return tmp_path / 'drive.csv'


@pytest.mark.parametrize(('header', 'row'), ONE_VEHICLE, ids=[each[0] for each in ONE_VEHICLE])
def test_each_shape_gives_the_drive(file, header, row):
    assert_drives(read(file, table(header, row))[0], 'drive')


@pytest.mark.parametrize(
    ('header', 'cells'),
    [
        ('gps_week,gps_seconds', lambda t: f'{GPS_WEEK},{GPS_SECONDS + t}'),
        ('Week,TOW', lambda t: f'{GPS_WEEK},{GPS_SECONDS + t}'),
        ('GWk,GMS', lambda t: f'{GPS_WEEK},{GPS_SECONDS + t}000'),
        ('GPS time', lambda t: f'{GPS_WEEK}:{GPS_SECONDS + t}.000'),
        ('UTC Date,UTC Time', lambda t: f'{when(t):%d.%m.%Y,%H:%M:%S}'),
    ],
)
def test_each_calendar_gives_the_same_utc(file, header, cells):
    tracks, source = read(file, table(f'{header},x,y', lambda t: f'{cells(t)},{5 * t},0'))
    assert_drives(tracks, 'drive')
    assert source.epoch == START


@pytest.mark.parametrize('titles', ['stamp.sec,stamp.nanosec', 'stamp.secs,stamp.nsecs'])
def test_nanoseconds_beside_the_seconds_are_added(file, titles):
    text = f'{titles},x,y\n{START},50000000,0,0\n{START},800000000,1,0\n{START + 1},0,2,0\n'
    assert read(file, text)[0][0].times.tolist() == [0, 0.75, 0.95]


def test_ships_are_told_by_mmsi_though_names_positions_or_numbers_are_missing(file, caplog):
    text = table(
        '# Timestamp,MMSI,Latitude,Longitude,Name',
        lambda t: f'{when(t):%d/%m/%Y %H:%M:%S},219,0,{lon(t)},{"ANNA" * (t > 5)}',
        lambda t: f'{when(t):%d/%m/%Y %H:%M:%S},244,0,{lon(t, 300)},',
    )
    text += '31/05/2024 14:30:21,219,91,181,ANNA\n31/05/2024 14:30:22,,0,10.1,\n'
    assert_drives(read(file, text)[0], '219', '244')
    assert 'line 44 with no fix' in caplog.text
    assert 'line 45 with no MMSI' in caplog.text


def test_a_date_that_cannot_be_told_can_be_left_unread(file):
    text = table('date,time,x,y', lambda t: f'240531,{when(t + 50):%H%M%S},{5 * t},0')
    with pytest.raises(InputError, match=r'track_columns=\[date=\]'):
        read(file, text, time_unit='hhmmss')
    assert_drives(read(file, time_unit='hhmmss', columns=['date='])[0], 'drive')


def test_gps_time_loses_the_leap_seconds_of_its_day():
    assert from_gps(1930, 16) == 1_483_228_799  # The last whole second of 2016.
    assert from_gps(1930, 18) == 1_483_228_800


@pytest.mark.parametrize(
    ('header', 'row'),
    [
        ('%time,field.status.status,field.latitude,field.longitude', '{t}000000000,{ros},0,{lon}'),
        ('timestamp,timestamp_sample,fix_type,lat,lon', '{t}000000,0,{px4},0,{lon}'),
    ],
)
def test_rows_that_a_tool_marks_as_without_a_fix_are_skipped(file, header, row):
    unfixed = row.format(t=30, ros=-1, px4=0, lon=0)
    text = table(header, lambda t: row.format(t=t, ros=0, px4=3, lon=lon(t))) + unfixed
    assert_drives(read(file, text)[0], 'drive')


@pytest.mark.parametrize(
    ('header', 'names'),
    [
        ('Time,Lon1,Lat1,Speed1,Lon2,Lat2', ['1', '2']),
        ('t,lead_lon,lead_lat,lead_v,tail_lon,tail_lat', ['lead', 'tail']),
        ('t,Car A Lon (deg),Car A Lat (deg),v,Car B Lon (deg),Car B Lat (deg)', ['a', 'b']),
        ('time_1,lon_1,lat_1,time_2,lon_2,lat_2', ['1', '2']),
    ],
)
def test_each_set_of_columns_is_a_vehicle(file, header, names):
    tracks, _ = read(file, table(header, lambda t: f'{t},{lon(t, 60)},0,{t},{lon(t)},0'))
    assert_drives(tracks, *names)
    assert tracks[1].positions[0, 0] == pytest.approx(-60, abs=0.01)


@pytest.mark.parametrize(
    ('header', 'row', 'settings'),
    [
        (
            'Zeit,Breite,Länge',
            '{t},0,{lon}',
            {'columns': ['time=Zeit', 'lat=breite', 'lon=Länge']},
        ),
        ('', '7,{t},{lon},0', {'columns': ['time=2', 'longitude=3', 'latitude=4']}),
        ('id,time,x,y', '{t},{t},{x},0', {'columns': ['vehicle=']}),
        ('t,gps_x,gps_y,ekf_x,ekf_y', '{t},0,0,{x},0', {'columns': ['x=ekf_x', 'y=ekf_y']}),
        ('t,x (mm),y (mm)', '{t},{x}000,0', {'position_unit': 'mm'}),
        ('t,lat,lon', '{t},0,{e7}', {'position_unit': 'e7'}),
        ('t,x,y', '{days},{x},0', {'time_unit': 'day'}),
    ],
)
def test_options_settle_a_table_that_is_refused_with_their_name(file, header, row, settings):
    def line(t):
        return row.format(t=t, x=5 * t, lon=lon(t), e7=e7(t), days=45443 + t / 86400)

    with pytest.raises(InputError, match=f'track_{next(iter(settings))}'):
        read(file, table(header, line))
    assert_drives(read(file, **settings)[0], 'drive')


def test_a_column_that_is_named_but_absent_is_refused(file):
    with pytest.raises(InputError, match="no column 'Zeit' among"):
        read(file, 'time,x,y\n0,0,0\n', columns=['time=Zeit'])


def test_the_order_of_day_and_month_and_the_zone_can_be_given(file):
    text = 'time,x,y\n01/02/2024 23:59:59,0,0\n01/03/2024 00:00:00,5,0\n'
    [track], source = read(file, text, date_order='mdy', utc_offset=2)
    assert (track.times.tolist(), source.epoch) == ([0, 1], 1_704_232_799)


@pytest.mark.parametrize(
    'settings',
    [
        {'track_columns': ['speed=v']},
        {'track_columns': ['time']},
        {'track_columns': ['x=a']},
        {'track_columns': ['x=a', 'y=b', 'lat=c', 'lon=d']},
        {'track_columns': ['vehicle=a', 'vehicle=b']},
        {'track_span': [5, 1]},
    ],
)
def test_bad_options_are_refused(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        TrackSettings(**settings)


def save_workbook(path, **sheets):
    book = pytest.importorskip('openpyxl', reason='workbooks need openpyxl').Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_each_sheet_with_a_header_is_a_vehicle(tmp_path, caplog):
    lead = [['time', 'lat', 'lon'], *([when(t), 0, lon(t, 60)] for t in SECONDS)]
    tail = [['Trial 4'], ['Date', 'Time', 'lat', 'lon']]
    tail += [[when(t).date(), when(t).time(), 0, lon(t)] for t in SECONDS]
    path = save_workbook(tmp_path / 'day.xlsx', notes=[['dry', 'road']], lead=lead, tail=tail)
    tracks, _ = read(path)
    assert_drives(tracks, 'lead', 'tail')
    assert tracks[0].times[0] == tracks[1].times[0]
    assert "no time and position: ['notes', 'Sheet']" in caplog.text


def test_sheets_that_follow_one_another_are_one_vehicle(tmp_path):
    header, rows = ['t', 'x', 'y'], [[t, 5 * t, 1.234] for t in SECONDS]
    path = save_workbook(tmp_path / 'van.xlsx', a=[header, *rows[:9]], b=[header, *rows[9:]])
    assert_drives(read(path)[0], 'van')


def test_notes_in_the_margin_of_a_sheet_are_passed_over(tmp_path):
    rows = [{1: t, 2: 5 * t, 3: 0, 16_384: 'dry' if t == 150 else None} for t in range(200)]
    [track], _ = read(save_workbook(tmp_path / 'van.xlsx', a=[['t', 'x', 'y'], *rows]))
    assert track.positions[:, 0].tolist() == list(range(0, 1000, 5))


def test_a_workbook_that_unzips_to_too_much_is_refused(tmp_path, monkeypatch):
    path = save_workbook(tmp_path / 'day.xlsx')
    with zipfile.ZipFile(path, 'a', zipfile.ZIP_DEFLATED) as archive:
        archive.writestr('xl/sharedStrings2.xml', bytes(2_000_000))
    monkeypatch.setattr(workbook, 'MAX_UNZIPPED', 1_000_000)
    with pytest.raises(InputError, match='over the limit of 1 MB unzipped'):
        read(path)
