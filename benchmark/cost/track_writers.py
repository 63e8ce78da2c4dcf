"""One drive, written in each format that the package reads."""

import json
import struct
import zipfile
from collections.abc import Callable, Iterable
from datetime import datetime, timezone
from functools import partial, reduce
from operator import xor
from pathlib import Path

from convoy_guidance_ros.formats.tracks.bag.vehicles import NAV_SAT_FIX

START = 1_717_165_800  # s, Unix time
GPS_WEEK, GPS_SECONDS = 2316, 484_218  # The same moment.
LATITUDE = 47.0

Drive = list[tuple[float, float]]  # s from START, and longitude


def drive(samples: int) -> Drive:
    """Return a drive east at about 7.6 m/s, sampled at 10 Hz."""
    return [(index / 10, round(8 + index * 1e-5, 5)) for index in range(samples)]


def _utc(time: float) -> datetime:
    return datetime.fromtimestamp(START + time, timezone.utc)


def _lines(path: Path, first: str, lines: Iterable[str], last: str = '') -> None:
    path.write_text('\n'.join([first, *lines, last]))


def _csv(path: Path, rows: Drive) -> None:
    lines = (f'{_utc(time).isoformat()},car,{LATITUDE},{east}' for time, east in rows)
    _lines(path, 'time,vehicle,lat,lon', lines)


def _xlsx(path: Path, rows: Drive) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in [('time', 'lon', 'lat'), *((*row, LATITUDE) for row in rows)]:
        sheet.append(row)
    book.save(path)


def _gpx(path: Path, rows: Drive) -> None:
    point = '<trkpt lat="{}" lon="{}"><time>{}</time></trkpt>'
    points = (point.format(LATITUDE, east, _utc(time).isoformat()) for time, east in rows)
    _lines(path, '<gpx><trk><trkseg>', points, '</trkseg></trk></gpx>')


def _nmea(path: Path, rows: Drive) -> None:
    form = 'GPRMC,{0:%H%M%S.%f},A,4700.0,N,{1:03.0f}{2:07.4f},E,15,90,{0:%d%m%y},,'
    bodies = (form.format(_utc(time), east // 1, east % 1 * 60) for time, east in rows)
    _lines(path, '', (f'${body}*{reduce(xor, body.encode()):02X}' for body in bodies))


def _tlog(path: Path, rows: Drive) -> None:
    from pymavlink.dialects.v20.common import MAVLink

    link = MAVLink(None, 1, 1)
    with path.open('wb') as file:
        for time, east in rows:
            fields = round(time * 1e3), round(LATITUDE * 1e7), round(east * 1e7), 0, 0, 0, 0, 0, 0
            file.write(struct.pack('>Q', round((START + time) * 1e6)))
            file.write(link.global_position_int_encode(*fields).pack(link))


def _dataflash(path: Path, rows: Drive) -> None:
    form = partial(struct.pack, '<3sBB4s16s64s', b'\xa3\x95\x80')
    with path.open('wb') as file:
        file.write(form(128, 89, b'FMT', b'BBnNZ', b'Type,Length,Name,Format,Columns'))
        file.write(form(1, 26, b'GPS', b'QBIHLL', b'TimeUS,Status,GMS,GWk,Lat,Lng'))
        for time, east in rows:
            fields = (
                time * 1e6,
                3,
                (GPS_SECONDS + time) * 1e3,
                GPS_WEEK,
                LATITUDE * 1e7,
                east * 1e7,
            )
            file.write(struct.pack('<3sQBIHii', b'\xa3\x95\1', *map(round, fields)))


def _ulog(path: Path, rows: Drive) -> None:
    topic = b'vehicle_global_position'
    messages = [
        (b'F', topic + b':uint64_t timestamp;double lat;double lon;'),
        (b'A', bytes(3) + topic),
    ]
    messages += [(b'D', struct.pack('<HQdd', 0, round(t * 1e6), LATITUDE, x)) for t, x in rows]
    packed = (struct.pack('<Hc', len(body), kind) + body for kind, body in messages)
    path.write_bytes(b'ULog\1\x12\x35\1' + bytes(8) + b''.join(packed))


def _bag(path: Path, rows: Drive) -> None:
    """Write a ROS 1 file, or a ROS 2 directory in the storage that it is named after."""
    from rosbags import rosbag1, rosbag2
    from rosbags.typesys import Stores, get_typestore

    is_old = path.suffix == '.bag'
    store = get_typestore(Stores.ROS1_NOETIC if is_old else Stores.ROS2_HUMBLE)
    serialize = store.serialize_ros1 if is_old else store.serialize_cdr
    blank = bytes(116) if is_old else b'\0\1\0\0' + bytes(8) + b'\1' + bytes(104)
    fix = (store.deserialize_ros1 if is_old else store.deserialize_cdr)(blank, NAV_SAT_FIX)
    storage = rosbag2.StoragePlugin['SQLITE3' if 'sqlite3' in path.name else 'MCAP']
    with (
        rosbag1.Writer(path) if is_old else rosbag2.Writer(path, version=9, storage_plugin=storage)
    ) as writer:
        topic = writer.add_connection('/fix', NAV_SAT_FIX, typestore=store)
        for time, east in rows:
            vars(fix).update(latitude=LATITUDE, longitude=east)
            writer.write(topic, START * 10**9 + round(time * 1e9), serialize(fix, NAV_SAT_FIX))


def _kmz(path: Path, rows: Drive) -> None:
    points = ' '.join(f'{east},{LATITUDE}' for _, east in rows)
    line = f'<LineString><coordinates>{points}</coordinates></LineString>'
    with zipfile.ZipFile(path, 'w', zipfile.ZIP_DEFLATED) as archive:
        archive.writestr('doc.kml', f'<kml><Placemark>{line}</Placemark></kml>')


def _geojson(path: Path, rows: Drive) -> None:
    points = [[east, LATITUDE] for _, east in rows]
    path.write_text(json.dumps({'type': 'LineString', 'coordinates': points}))


def _plan(path: Path, rows: Drive) -> None:
    items = [{'command': 16, 'frame': 3, 'params': [0, 0, 0, 0, LATITUDE, x, 9]} for _, x in rows]
    path.write_text(json.dumps({'fileType': 'Plan', 'mission': {'items': items}}))


def _waypoints(path: Path, rows: Drive) -> None:
    items = enumerate(rows, start=1)
    _lines(path, 'QGC WPL 110', (f'{n} 0 3 16 0 0 0 0 {LATITUDE} {x} 9 1' for n, (_, x) in items))


# By the end of the file's name.
Writers = dict[str, Callable[[Path, Drive], None]]
TRACKS: Writers = {'.csv': _csv, '.xlsx': _xlsx, '.gpx': _gpx, '.nmea': _nmea, '.tlog': _tlog}
TRACKS |= {'.bin': _dataflash, '.ulg': _ulog, '.bag': _bag, 'sqlite3': _bag, 'mcap': _bag}
ROUTES: Writers = {'.kmz': _kmz, '.geojson': _geojson, '.plan': _plan, '.waypoints': _waypoints}
