"""A vehicle from a solution of RTKLIB, or of the receivers that write its format."""

import math
import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import check_size, lines_of, read_start
from convoy_guidance_ros.formats.tracks.gps_time import GPS_EPOCH, WEEK, from_gps
from convoy_guidance_ros.formats.tracks.logs.nmea import read_nmea
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request, log, warn_skipped
from convoy_guidance_ros.formats.tracks.tables.numbers import NumberReader
from convoy_guidance_ros.formats.tracks.tables.times import TimeReader

# The clock, and the first title of a position. The name of the last group is the file's `form`.
TITLES = re.compile(
    r"\W*(GPST|UTC|JST)\W+(?:(?P<degrees>latitude\(deg)|(?P<sexagesimal>latitude\(d')"
    r'|(?P<ecef>x-ecef)|(?P<baseline>e-baseline))',
    re.IGNORECASE,
)
SOLUTION = re.compile(r'[\s",;]*\d')
JST = 9 * 3600  # s ahead of UTC
EARTH_RADII = (6.2e6, 6.5e6)  # m


def read_rtklib(request: Request) -> list[RawTrack]:
    """Read every solution. A baseline gives metres east and north of the base station."""
    path = request.path
    if read_start(path, 100).lstrip().startswith('$'):  # RTKLIB writes NMEA under the same suffix.
        return read_nmea(request)
    recording = RawTrack(path.stem, path)
    times = TimeReader('utc', request.settings.track_date_order, NumberReader(','))
    scale, form = '', None
    skipped = []
    for number, line in enumerate(lines_of(path), start=1):
        try:
            if titles := TITLES.match(line):
                if form and (form == 'baseline') != bool(titles['baseline']):
                    raise InputError('cannot mix baselines with places on Earth')
                scale, form = titles[1].upper(), titles.lastgroup
            elif '%' not in line and SOLUTION.match(line):
                first, second, values = _cells(line)
                form = form or _untitled_form(values)
                quality = 7 if form == 'sexagesimal' else 3  # Q follows the height.
                if len(values) <= quality or not values[quality]:  # It is 0 for no solution.
                    skipped.append(number)
                    continue
                recording.geographic = form != 'baseline'
                time = _utc(_seconds(first, second, number, times), scale)
                recording.add(number, time, _position(values, form))
        except ValueError as error:
            raise InputError(f'{path}, line {number}: {error}') from None
        check_size(len(recording), path)
    if not recording:
        raise InputError(f'{path}: holds no RTKLIB solution with a time, a position and a Q')
    if not scale:
        log.warning('%s: no header names its clock, so took the times for GPST', path)
    warn_skipped(path, 'line', skipped, 'solution')
    recording.fields = f'{scale or "GPST"}, {form}'
    return [recording]


def _untitled_form(values: Sequence[float]) -> str:
    """Degrees are known from the metres of a baseline by their many decimals."""
    if EARTH_RADII[0] < math.hypot(*values[:3]) < EARTH_RADII[1]:
        return 'ecef'
    if any(round(value, 4) != value for value in values[:2]):
        return 'degrees'
    raise InputError('no header says what the positions are; write the solution with its header')


def _cells(line: str) -> tuple[str, str, list[float]]:
    """Return the two cells of the time, and the numbers up to the quality, Q."""
    if ';' in line or '\t' in line:  # Then a comma is a spreadsheet's decimal mark.
        line = line.replace(',', '.')
    first, second, *rest = *re.findall(r'[^\s,;|"\0]+', line), '', ''
    numbers = NumberReader(',')
    return first, second, [numbers.read(cell, 0) for cell in rest[:8] if cell]


def _seconds(first: str, second: str, line: int, times: TimeReader) -> float:
    """Return the seconds since 1970 by the file's own clock, from a date or a week."""
    if first.isdecimal() and ':' not in second:
        return GPS_EPOCH + int(first) * WEEK + NumberReader(',').read(second, line)
    return times.read(f'{first} {second}', line, '', '')[0]


def _utc(seconds: float, scale: str) -> float:
    if scale in ('UTC', 'JST'):
        return seconds - JST if scale == 'JST' else seconds
    return from_gps(0, seconds - GPS_EPOCH)


def _position(values: Sequence[float], form: str) -> tuple[float, float]:
    if form == 'sexagesimal':
        return _degrees(*values[:3]), _degrees(*values[3:6])
    if form == 'ecef':
        return _from_ecef().transform(*values[:3])[:2]
    return values[0], values[1]


def _degrees(whole: float, minutes: float, seconds: float) -> float:
    return math.copysign(abs(whole) + minutes / 60 + seconds / 3600, whole)  # It may be -0.


@cache
def _from_ecef() -> Any:
    from pyproj import Transformer  # Costs 20 MB, which only users of GNSS should pay.

    return Transformer.from_crs('EPSG:4978', 'EPSG:4979')
