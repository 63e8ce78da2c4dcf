"""The one table of formats. The choice of reader, the errors and the docs come from it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Generic, TypeVar

from convoy_guidance_ros.formats.tracks.bag.vehicles import read_bag
from convoy_guidance_ros.formats.tracks.files import MAX_CHARACTERS, check_bytes, open_text
from convoy_guidance_ros.formats.tracks.logs.dataflash import read_dataflash
from convoy_guidance_ros.formats.tracks.logs.fit import fit_lines, read_fit
from convoy_guidance_ros.formats.tracks.logs.gnss_logger import read_gnss_logger
from convoy_guidance_ros.formats.tracks.logs.nmea import read_nmea
from convoy_guidance_ros.formats.tracks.logs.rtklib import read_rtklib
from convoy_guidance_ros.formats.tracks.logs.tlog import read_tlog
from convoy_guidance_ros.formats.tracks.logs.ulog import read_ulog
from convoy_guidance_ros.formats.tracks.maps.gpx import gpx_lines, read_gpx
from convoy_guidance_ros.formats.tracks.maps.kml import kml_lines
from convoy_guidance_ros.formats.tracks.maps.kml_tracks import read_kml
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine
from convoy_guidance_ros.formats.tracks.maps.missions import plan_lines, waypoint_lines
from convoy_guidance_ros.formats.tracks.maps.routers import json_lines
from convoy_guidance_ros.formats.tracks.maps.tcx import read_tcx, tcx_lines
from convoy_guidance_ros.formats.tracks.recording import MAX_SAMPLES, RawTrack, Request
from convoy_guidance_ros.formats.tracks.tables.csv_file import read_csv
from convoy_guidance_ros.formats.tracks.tables.workbook import MAX_UNZIPPED, read_workbook

MB = 1_000_000
SNIFFED = 16_384  # characters
DOCUMENT = f'{MAX_CHARACTERS // MB} million characters'
SAMPLES = f'{MAX_SAMPLES // MB} million samples'

Found = TypeVar('Found', RawTrack, MapLine)


@dataclass(frozen=True)
class Format(Generic[Found]):
    """One kind of file, and how it is read."""

    name: str
    suffixes: tuple[str, ...]
    reader: Callable[[Request], list[Found]]
    holds: str  # What is taken from it.
    _: KW_ONLY
    needs: str = ''  # The library that its reader imports.
    mark: str = ''  # A pattern near its start, which tells it from others with its suffix.
    max_bytes: int | None = None
    limit: str = ''  # One that its reader holds, in words.
    turn: int = 1  # A directory gives only its files of the earliest turn.

    def read(self, request: Request) -> list[Found]:
        """Read a file, unless its size alone is over the limit."""
        if self.max_bytes:
            check_bytes(request.path, request.path.stat().st_size, self.max_bytes)
        return self.reader(request)


# fmt: off
CSV = Format('CSV', ('.csv', '.tsv', '.txt'), read_csv,
             'one for each name in a column, or for each set of columns', limit=SAMPLES)
GPX = Format('GPX', ('.gpx',), read_gpx, 'one, or one for each track if they overlap in time',
             needs='gpxpy', limit=DOCUMENT)
BAG = Format('ROS 1 or 2 bag', ('.bag', '.db3', '.mcap'), read_bag,
             'one for each Odometry or NavSatFix topic', needs='rosbags', limit=SAMPLES)
TRACK_FORMATS = (
    CSV,
    Format('Excel', ('.xlsx', '.xlsm'), read_workbook, 'as CSV, on each sheet',
           needs='openpyxl', limit=f'{MAX_UNZIPPED // MB} MB unzipped'),
    GPX,
    Format('NMEA', ('.nmea', '.nma', '.log', '.txt'), read_nmea,
           'one, from RMC, GGA, GNS or GLL',
           needs='pynmea2', mark=r'(?m)^[^,;\t|\n]*\$[A-Z]{2}(RMC|GGA|GNS|GLL),',
           max_bytes=300 * MB),
    Format('MAVLink telemetry', ('.tlog',), read_tlog,
           'one for each system, from GLOBAL_POSITION_INT or else GPS_RAW_INT',
           needs='pymavlink', max_bytes=1000 * MB),
    Format('ArduPilot log', ('.bin', '.log'), read_dataflash, 'one, from GPS or else POS',
           needs='pymavlink', mark=r'(?m)^FMT, ?\d', max_bytes=1000 * MB),
    Format('PX4 log', ('.ulg',), read_ulog, 'one, from its GNSS or else its estimate',
           needs='pyulog', max_bytes=1000 * MB),
    BAG,
    Format('RTKLIB solution', ('.pos', '.llh', '.txt', '.csv'), read_rtklib, 'one',
           mark=r'(?im)^"?%\W*(GPST|UTC|JST)\W+(latitude\(d.*height\(m|x-ecef|e-baseline)',
           limit=SAMPLES, turn=2),
    Format('GnssLogger', ('.txt', '.csv', '.log'), read_gnss_logger, 'one, from its `Fix` rows',
           mark=r'(?im)^"?#\W*Fix\W+Provider\W', max_bytes=1000 * MB, turn=2),
    Format('FIT', ('.fit',), read_fit, 'one', needs='fitdecode', max_bytes=50 * MB, turn=2),
    Format('TCX', ('.tcx',), read_tcx, 'as GPX, for each activity or course',
           needs='tcxreader', limit=DOCUMENT, turn=2),
    Format('KML', ('.kml', '.kmz'), read_kml,
           'as GPX, for each `gx:Track` or else each folder of timed points',
           limit=f'{DOCUMENT}, unzipped', turn=3),
)
ROUTE_FORMATS = (
    Format('GPX', ('.gpx',), gpx_lines, 'an `rte` or `trk`',
           needs='gpxpy', mark=r'<(\w+:)?gpx\b', limit=DOCUMENT),
    Format('KML', ('.kml', '.kmz'), kml_lines, "a path, a `gx:Track`, or else a polygon's outline",
           mark=r'<(\w+:)?kml\b', limit=f'{DOCUMENT}, unzipped'),
    Format('GeoJSON', ('.geojson', '.json'), json_lines, "a line, or else a polygon's outline",
           mark=r'"type"\s*:\s*"(Feature|(Multi)?LineString)', limit=DOCUMENT),
    Format('QGroundControl plan', ('.plan', '.json'), plan_lines, 'the mission',
           mark=r'"fileType"\s*:\s*"Plan"', limit=DOCUMENT),
    Format('Mission Planner', ('.waypoints', '.txt'), waypoint_lines, 'the mission',
           mark=r'\A\s*QGC WPL', limit=DOCUMENT),
    Format("Router's answer", ('.json',), json_lines, 'a route, or one of its alternatives',
           mark=r'"(routes|trips?|matchings|paths)"\s*:', limit=DOCUMENT),
    Format('FIT', ('.fit',), fit_lines, 'the activity or course',
           needs='fitdecode', max_bytes=50 * MB),
    Format('TCX', ('.tcx',), tcx_lines, 'an activity or course',
           needs='tcxreader', limit=DOCUMENT),
)
# fmt: on


def format_of(path: Path, formats: Sequence[Format[Found]]) -> Format[Found] | None:
    """Choose by suffix and, where that leaves several formats or none, by how the file starts."""
    named = [each for each in formats if path.suffix.lower() in each.suffixes]
    if len(named) == 1:
        return named[0]
    with open_text(path) as text:
        start = text.read(SNIFFED)
    marked = [each for each in named or formats if each.mark and re.search(each.mark, start)]
    return next(iter(marked + named), None)


def expected(formats: Sequence[Format[Found]]) -> str:
    """List the suffixes, for an error."""
    *others, last = dict.fromkeys(suffix for each in formats for suffix in each.suffixes)
    return f'a {", ".join(others)} or {last} file'


def markdown(formats: Sequence[Format[Found]], holds: str) -> str:
    """Return the table for docs/track-files.md."""
    rows = [f'| format | suffix | {holds} | needs | size limit |', '|---|---|---|---|---|']
    for each in formats:
        suffixes = ', '.join(f'`{suffix}`' for suffix in each.suffixes)
        limit = f'{each.max_bytes // MB:,} MB' if each.max_bytes else each.limit
        rows.append(f'| {each.name} | {suffixes} | {each.holds} | {each.needs} | {limit} |')
    return '\n'.join(rows)
