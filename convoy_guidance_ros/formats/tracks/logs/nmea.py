"""A vehicle from a receiver's log of NMEA 0183 sentences."""

import re
from calendar import timegm
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.formats.tracks.files import check_size, library, lines_of
from convoy_guidance_ros.formats.tracks.recording import DAY, RawTrack, Request, warn_skipped

# Anywhere in a line, as loggers put their own stamps or binary messages around it.
SENTENCE = re.compile(r'\$(?!P)[A-Z]{2}(?:RMC|GGA|GNS|GLL|ZDA),[^$*\r\n]{0,200}(?:\*\w{0,2})?')


class _Sentence(NamedTuple):
    line: int
    kind: str
    time: float  # s from midnight, UTC
    midnight: float | None  # As a Unix time, if it has a date.
    place: tuple[float, float] | None


def read_nmea(request: Request) -> list[RawTrack]:
    """Read one position for each time of fix. A log with no RMC or ZDA has only times of day."""
    path = request.path
    recording = RawTrack(path.stem, path, dated=False)
    damaged: list[int] = []
    unfixed: list[int] = []
    kinds = set()
    last: float | None = None
    sentences = _sentences(path, damaged, unfixed)
    for of_day, group in groupby(sentences, key=lambda sentence: sentence.time):
        together = list(group)
        time = of_day if last is None else of_day + DAY * round((last - of_day) / DAY)
        if dates := [each.midnight for each in together if each.midnight is not None]:
            if not recording.dated:  # The first date also dates what came before it.
                recording.table[:, 1] += dates[0] + of_day - time
                recording.dated = True
            time = dates[0] + of_day
        last = time
        fixes = [(each.line, each.kind, each.place) for each in together if each.place]
        for line, kind, place in fixes:
            if kind == fixes[0][1]:  # The other kinds repeat it, with other rounding.
                kinds.add(kind)
                recording.add(line, time, place)
        check_size(len(recording), path)
    if not recording:
        cause = f'; line {damaged[0]} is damaged or has a wrong checksum' if damaged else ''
        raise InputError(f'{path}: no RMC, GGA, GNS or GLL sentence has a fix{cause}')
    warn_skipped(path, 'line', damaged, 'whole sentence and right checksum')
    warn_skipped(path, 'line', unfixed, 'fix')
    recording.fields = ', '.join(sorted(kinds))
    return [recording]


def _sentences(path: Path, damaged: list[int], unfixed: list[int]) -> Iterator[_Sentence]:
    """Yield the usable sentences, and note the lines of the others."""
    pynmea2 = library('pynmea2', path)
    for number, line in enumerate(lines_of(path), start=1):
        for text in SENTENCE.findall(line):
            try:
                message = pynmea2.parse(text)
                if _is_valid(message):
                    yield _read(message, number)
                elif message.sentence_type != 'ZDA':
                    unfixed.append(number)
            except (ValueError, TypeError, AttributeError, InputError):
                damaged.append(number)  # pynmea2 leaves a field that it cannot convert as text.


def _is_valid(message: Any) -> bool:
    if message.sentence_type == 'ZDA':
        return bool(message.year)
    if message.sentence_type == 'GGA':
        return bool(message.gps_qual and message.lat)
    if message.sentence_type == 'GNS':
        return bool(message.mode_indicator.strip('N') and message.lat)
    return bool(message.status == 'A' and message.lat)


def _read(message: Any, line: int) -> _Sentence:
    kind, clock = message.sentence_type, message.timestamp
    time = 3600 * clock.hour + 60 * clock.minute + clock.second + round(clock.microsecond / 1e6, 4)
    date = message.datestamp if kind in ('RMC', 'ZDA') else None
    midnight = timegm(date.timetuple()) if date else None
    if kind == 'ZDA':
        return _Sentence(line, kind, time, midnight, None)
    if message.lat_dir not in ('N', 'S') or message.lon_dir not in ('E', 'W'):
        raise ValueError('no hemisphere')
    place = message.latitude, message.longitude
    check_coordinates(*place)
    return _Sentence(line, kind, time, midnight, place if any(place) else None)
