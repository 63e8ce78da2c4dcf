"""A vehicle or a route from the FIT file of a sports watch or a cycle computer."""

from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import library, no_warnings, refusing
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine
from convoy_guidance_ros.formats.tracks.maps.timed import Point, TimedLine, to_recordings
from convoy_guidance_ros.formats.tracks.recording import Clock, RawTrack, Request, log

EPOCH = datetime(1989, 12, 31, tzinfo=timezone.utc)
FIRST_DATE = 2**28  # s. Smaller times count from when the device was switched on.
SEMICIRCLE = 180 / 2**31  # degrees
FIELDS = ('timestamp', 'position_lat', 'position_long')


def read_fit(request: Request) -> list[RawTrack]:
    """Read the records that have a position."""
    path = request.path
    if not (recordings := to_recordings([TimedLine(path.stem, _points(path))], path, 'record')):
        raise InputError(f'{path}: no record has both a time and a position')
    times = recordings[0].table[:, 1]
    if times.max() < EPOCH.timestamp() + FIRST_DATE:
        times -= EPOCH.timestamp()
        recordings[0].clock = Clock.ELAPSED
    return recordings


def fit_lines(request: Request) -> list[MapLine]:
    """Return the activity or the course."""
    return [TimedLine('', _points(request.path)).untimed()]


def _points(path: Path) -> Iterator[Point]:
    """A device that loses power leaves its file without an end, so what is whole is read."""
    fitdecode = library('fitdecode', path)
    has_positions = False
    with refusing(path, 'not a readable FIT file'), no_warnings(), path.open('rb') as file:
        try:
            for frame in fitdecode.FitReader(
                file, processor=None, check_crc=fitdecode.CrcCheck.RAISE
            ):
                if frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name == 'record':
                    point = _point(frame)
                    has_positions |= point[1] is not None
                    yield point
        except (fitdecode.FitError, ValueError) as error:
            if not has_positions:
                raise
            log.warning('%s: damaged or cut short (%s); read what came before', path, error)


def _point(record: Any) -> Point:
    seconds, north, east = (record.get_value(name, fallback=None) for name in FIELDS)
    time = None if seconds is None else EPOCH + timedelta(seconds=seconds)
    return time, None if None in (north, east) else (north * SEMICIRCLE, east * SEMICIRCLE)
