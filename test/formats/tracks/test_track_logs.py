"""The logs of receivers and autopilots, written here from their specifications."""

import struct
from functools import reduce
from operator import xor

import pytest
from drives import GPS_SECONDS, GPS_WEEK, SECONDS, START, assert_drives, e7, lon, read, when

from convoy_guidance_ros.core.errors import InputError

MIDNIGHT = 34_200  # s after START
NMEA = {
    'RMC': 'GNRMC,{time:%H%M%S}.00,A,{place},9.7,90.0,{time:%d%m%y},,,A',
    'GGA': 'GPGGA,{time:%H%M%S}.00,{place},1,12,0.8,410.0,M,47.0,M,,',
    'GLL': 'GPGLL,{place},{time:%H%M%S},A,A',
    'GNS': 'GNGNS,{time:%H%M%S}.00,{place},AN,12,0.8,410.0,47.0,,',
    'ZDA': 'GPZDA,{time:%H%M%S.00,%d,%m,%Y},00,00',
}


def needs(module):
    return pytest.importorskip(module, reason=f'this format needs {module}')


def sentence(body):
    return f'${body}*{reduce(xor, body.encode()):02X}\r\n'


def nmea(*kinds, start=MIDNIGHT - 10):
    needs('pynmea2')
    return ''.join(
        sentence(NMEA[kind].format(time=when(start + t), place=place))
        for t in SECONDS
        for place in [f'0000.0000,N,010{(lon(t) - 10) * 60:09.6f},E']
        for kind in kinds
    )


@pytest.mark.parametrize('kinds', ['RMC', 'GGA RMC', 'GGA ZDA', 'GGA', 'GLL', 'GNS'])
def test_nmea_runs_on_over_midnight(tmp_path, kinds):
    tracks, source = read(tmp_path / 'car.txt', nmea(*kinds.split()))
    assert_drives(tracks, 'car')
    assert source.epoch == (START + MIDNIGHT - 10 if 'RMC' in kinds or 'ZDA' in kinds else None)


def test_damaged_and_unfixed_sentences_are_skipped_and_named(tmp_path, caplog):
    good = nmea('GGA')
    bad = good[:80].splitlines()[0].replace(',E,', ',W,') + '\n'
    unfixed = sentence('GPGGA,235940.00,0100.0000,N,01000.0000,E,0,00,99.9,,,,,,')
    text = bad + unfixed + good.replace('$', '\xb5b\1 12:00 $') + '$GPGGA,000011.00,0000.0,N,01'
    assert_drives(read(tmp_path / 'car.log', text)[0], 'car')
    assert 'line 1 with no whole sentence' in caplog.text
    assert 'line 2 and 1 more with no fix' in caplog.text


def test_a_log_without_dates_takes_the_day_of_the_others(tmp_path):
    (tmp_path / 'a.nmea').write_text(nmea('RMC'))
    (tmp_path / 'b.txt').write_text(nmea('GGA', start=MIDNIGHT + 2))
    (tmp_path / 'notes.txt').write_text('Dry road.')
    assert [track.times[0] for track in read(tmp_path)[0]] == [0, 12]


def tlog(version, systems, estimate=True, clock=1000):
    dialect = needs(f'pymavlink.dialects.{version}.common')
    data = b''
    for t in SECONDS:
        received = START + t + (0.8 if clock and t % 5 == 1 else 0)
        for system in systems:
            link, east = dialect.MAVLink(None, system, 1), e7(t, 60 * system)
            messages = [
                link.heartbeat_encode(1, 3, 0, 0, 4),
                link.gps_raw_int_encode(t * clock * 1000, 3, 0, east, 0, 0, 0, 0, 0, 9),
                link.gps_raw_int_encode(t * clock * 1000, 1, 5, east, 0, 0, 0, 0, 0, 0),
                link.global_position_int_encode(t * clock, 0, east, 0, 0, 0, 0, 0, 0),
            ]
            for message in messages[: 3 + estimate]:
                data += struct.pack('>Q', round(received * 1e6)) + message.pack(link)
    return data


@pytest.mark.parametrize('version', ['v10', 'v20'])
@pytest.mark.parametrize('estimate', [True, False])
@pytest.mark.parametrize('clock', [1000, 0], ids=['delayed', 'no boot clock'])
def test_a_tlog_gives_the_times_at_which_positions_were_sent(tmp_path, version, estimate, clock):
    tracks, source = read(tmp_path / 'day.tlog', tlog(version, [1], estimate, clock))
    assert_drives(tracks, 'day')
    assert source.epoch == START
    assert ('GPS_RAW_INT' in source.description) != estimate


def test_each_system_in_a_damaged_tlog_is_a_vehicle(tmp_path):
    data = tlog('v20', [1, 2])
    damaged = b'\xfd\x1c\0\0\0\1\1\x21\0\0' * 3 + data + data[:70]
    assert_drives(read(tmp_path / 'day.tlog', damaged)[0], 'day 1', 'day 2')


def dataflash(status=3):
    needs('pymavlink')

    def form(kind, length, name, types, columns):
        return struct.pack('<3sBB4s16s64s', b'\xa3\x95\x80', kind, length, name, types, columns)

    data = form(128, 89, b'FMT', b'BBnNZ', b'Type,Length,Name,Format,Columns')
    data += form(1, 27, b'GPS', b'QBBIHLL', b'TimeUS,I,Status,GMS,GWk,Lat,Lng')
    data += form(2, 19, b'POS', b'QLL', b'TimeUS,Lat,Lng')
    for t in SECONDS:
        for receiver, fix in enumerate([status if t == 3 else 1, status]):
            fields = t * 10**6, receiver, fix, (GPS_SECONDS + t) * 1000, GPS_WEEK, 0, e7(t)
            data += struct.pack('<3sQBBIHii', b'\xa3\x95\1', *fields)
        data += struct.pack('<3sQii', b'\xa3\x95\2', t * 10**6, 0, e7(t))
    return data


@pytest.mark.parametrize(('status', 'epoch'), [(3, START), (1, None)])
def test_an_ardupilot_log_gives_its_best_receiver_or_its_estimate(tmp_path, capfd, status, epoch):
    tracks, source = read(tmp_path / '00000042.BIN', dataflash(status) + b'\xa3\x95\1cut')
    assert_drives(tracks, '00000042')
    assert source.epoch == epoch
    assert not capfd.readouterr().out


def test_damage_within_an_ardupilot_log_is_passed_over_quietly(tmp_path, capfd):
    data = dataflash()
    tracks, _ = read(tmp_path / 'a.bin', data[:340] + bytes(range(99)) + data[340:])
    assert_drives(tracks, 'a')
    assert capfd.readouterr() == ('', '')


def test_an_ardupilot_log_reads_as_text_too(tmp_path):
    needs('pymavlink')
    text = 'FMT, 128, 89, FMT, BBnNZ, Type,Length,Name,Format,Columns\n'
    text += 'FMT, 1, 26, GPS, QBIHLL, TimeUS,Status,GMS,GWk,Lat,Lng\n'
    for t in SECONDS:
        text += f'GPS, {t}000000, 3, {GPS_SECONDS + t}000, {GPS_WEEK}, 0, {lon(t)}\n'
    assert_drives(read(tmp_path / 'rover.log', text)[0], 'rover')


def ulog(topic, fields, layout, row):
    needs('pyulog')

    def message(kind, body):
        return struct.pack('<Hc', len(body), kind) + body

    data = b'ULog\1\x12\x35\1' + bytes(8)
    data += message(b'F', f'{topic}:uint64_t timestamp;{fields};'.encode())
    data += message(b'A', bytes(3) + topic.encode())
    rows = (struct.pack(f'<HQ{layout}', 0, (50 + t) * 10**6, *row(t)) for t in range(-1, 21))
    return data + b''.join(message(b'D', each) for each in rows)


ULOGS = [
    (
        'vehicle_gps_position',
        'uint64_t time_utc_usec;int32_t lat;int32_t lon;uint8_t fix_type',
        'QiiB',
        lambda t: ((t > 2) * (START + t) * 10**6, 0, e7(t), 3 * (t >= 0)),
    ),
    (
        'sensor_gps',
        'double latitude_deg;double longitude_deg',
        'dd',
        lambda t: (0, lon(t) * (t >= 0)),
    ),
    ('vehicle_global_position', 'double lat;double lon', 'dd', lambda t: (0, lon(t) * (t >= 0))),
    (
        'vehicle_local_position',
        'float x;float y;bool xy_valid',
        'ff?',
        lambda t: (3, 5 * t, t >= 0),
    ),
]


@pytest.mark.parametrize('log', ULOGS, ids=lambda log: log[0])
def test_a_px4_log_gives_its_valid_positions(tmp_path, log):
    tracks, source = read(tmp_path / 'uav.ulg', ulog(*log))
    assert_drives(tracks, 'uav')
    assert source.epoch == (START if 'utc' in log[1] else None)


def test_a_px4_log_without_positions_is_refused(tmp_path):
    with pytest.raises(InputError, match='no valid position'):
        read(tmp_path / 'uav.ulg', ulog('cpuload', 'float load', 'f', lambda t: (0.5,)))
