"""The table of formats, from which a file's reader is chosen."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from convoy_guidance_ros.formats.tracks.bag.vehicles import read_bag
from convoy_guidance_ros.formats.tracks.files import check_bytes, read_start
from convoy_guidance_ros.formats.tracks.logs.dataflash import read_dataflash
from convoy_guidance_ros.formats.tracks.logs.fit import fit_lines, read_fit
from convoy_guidance_ros.formats.tracks.logs.gnss_logger import read_gnss_logger
from convoy_guidance_ros.formats.tracks.logs.nmea import read_nmea
from convoy_guidance_ros.formats.tracks.logs.rtklib import read_rtklib
from convoy_guidance_ros.formats.tracks.logs.tlog import read_tlog
from convoy_guidance_ros.formats.tracks.logs.ulog import read_ulog
from convoy_guidance_ros.formats.tracks.maps.gpx import gpx_lines, read_gpx
from convoy_guidance_ros.formats.tracks.maps.kml import kml_lines, read_kml
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine
from convoy_guidance_ros.formats.tracks.maps.missions import plan_lines, waypoint_lines
from convoy_guidance_ros.formats.tracks.maps.routers import json_lines
from convoy_guidance_ros.formats.tracks.maps.tcx import read_tcx, tcx_lines
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request
from convoy_guidance_ros.formats.tracks.tables.csv_file import read_csv
from convoy_guidance_ros.formats.tracks.tables.workbook import read_workbook

MB, GB = 10**6, 10**9  # bytes

Found = TypeVar('Found', RawTrack, MapLine)


@dataclass(frozen=True)
class Format(Generic[Found]):
    """One kind of file, and how it is read."""

    name: str
    suffixes: tuple[str, ...]
    reader: Callable[[Request], list[Found]]
    mark: str = ''  # A pattern near its start, which tells it from others with its suffix.
    max_bytes: int | None = None  # Without it, the reader has a limit of its own.
    priority: int = 1  # A directory gives only its files of the lowest number.

    def read(self, request: Request) -> list[Found]:
        """Read a file, unless its size alone is over the limit."""
        if self.max_bytes:
            check_bytes(request.path, request.path.stat().st_size, self.max_bytes)
        return self.reader(request)


NMEA_MARK = r'(?m)^[^,;\t|\n]*\$[A-Z]{2}(RMC|GGA|GNS|GLL),'
RTKLIB_MARK = r'(?im)^"?%\W*(GPST|UTC|JST)\W+(latitude\(d.*height\(m|x-ecef|e-baseline)'
ANDROID_MARK = r'(?im)^"?#\W*Fix\W+Provider\W'
GEOJSON_MARK = r'"type"\s*:\s*"(Feature|(Multi)?LineString)'

CSV = Format('CSV', ('.csv', '.tsv', '.txt'), read_csv)
BAG = Format('ROS 1 or 2 bag', ('.bag', '.db3', '.mcap'), read_bag)
TRACK_FORMATS = (
    CSV,
    Format('Excel', ('.xlsx', '.xlsm'), read_workbook),
    Format('GPX', ('.gpx',), read_gpx),
    Format('NMEA', ('.nmea', '.nma', '.log', '.txt'), read_nmea, NMEA_MARK, max_bytes=300 * MB),
    Format('MAVLink telemetry', ('.tlog',), read_tlog, max_bytes=GB),
    Format('ArduPilot log', ('.bin', '.log'), read_dataflash, r'(?m)^FMT, ?\d', max_bytes=GB),
    Format('PX4 log', ('.ulg',), read_ulog, max_bytes=GB),
    BAG,
    Format(
        'RTKLIB solution', ('.pos', '.llh', '.txt', '.csv'), read_rtklib, RTKLIB_MARK, priority=2
    ),
    Format('GnssLogger', ('.txt', '.csv', '.log'), read_gnss_logger, ANDROID_MARK, GB, priority=2),
    Format('FIT', ('.fit',), read_fit, max_bytes=50 * MB, priority=2),
    Format('TCX', ('.tcx',), read_tcx, priority=2),
    Format('KML', ('.kml', '.kmz'), read_kml, priority=3),
)
ROUTE_FORMATS = (
    Format('GPX', ('.gpx',), gpx_lines, r'<(\w+:)?gpx\b'),
    Format('KML', ('.kml', '.kmz'), kml_lines, r'<(\w+:)?kml\b'),
    Format('GeoJSON', ('.geojson', '.json'), json_lines, GEOJSON_MARK),
    Format('QGroundControl plan', ('.plan', '.json'), plan_lines, r'"fileType"\s*:\s*"Plan"'),
    Format('Mission Planner', ('.waypoints', '.txt'), waypoint_lines, r'\A\s*QGC WPL'),
    Format("Router's answer", ('.json',), json_lines, r'"(routes|trips?|matchings|paths)"\s*:'),
    Format('FIT', ('.fit',), fit_lines, max_bytes=50 * MB),
    Format('TCX', ('.tcx',), tcx_lines),
)


def format_of(path: Path, formats: Sequence[Format[Found]]) -> Format[Found] | None:
    """Choose by suffix and, where that leaves several formats or none, by how the file starts."""
    named = [each for each in formats if path.suffix.lower() in each.suffixes]
    if len(named) == 1:
        return named[0]
    start = read_start(path)
    marked = [each for each in named or formats if each.mark and re.search(each.mark, start)]
    return next(iter(marked + named), None)


def expected(formats: Sequence[Format[Found]]) -> str:
    """List the suffixes, for an error."""
    *others, last = dict.fromkeys(suffix for each in formats for suffix in each.suffixes)
    return f'a {", ".join(others)} or {last} file'
