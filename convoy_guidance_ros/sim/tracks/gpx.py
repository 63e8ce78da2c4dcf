"""A recorded vehicle or a planned route from a GPX file."""

import re
from datetime import datetime, timezone
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.sim.tracks.projection import project
from convoy_guidance_ros.sim.tracks.recording import Recording, warn_skipped
from convoy_guidance_ros.sim.tracks.source import Source, describe_route
from convoy_guidance_ros.sim.tracks.text import open_text

MAX_CHARACTERS = 50_000_000  # gpxpy holds the whole document. A day at 1 Hz is about 10 million.

DECLARATION = re.compile(r'<\?xml\s[^>]*>')
PADDED_TIME = re.compile(r'<time>(\s*)([^<\s]+)(\s*)</time>')


def read_gpx(path: Path) -> Recording:
    """Read the timed track points as one vehicle, named after the file."""
    tracks = [_points(track) for track in _parse(path).tracks]
    _check_one_vehicle(tracks, path)
    points = [point for track in tracks for point in track]
    _check_points(points, path)

    recording = Recording(path.stem, path, geographic=True, item='point')
    untimed = []
    for number, point in enumerate(points, start=1):
        if point.time:
            recording.add(number, _unix_time(point.time), (point.latitude, point.longitude))
        else:
            untimed.append(number)
    if not recording:
        raise InputError(f'{path}: no track point (trkpt) has an ISO time; is it a planned route?')
    warn_skipped(path, 'point', untimed, 'ISO time')
    return recording


def load_route(path: str | Path) -> np.ndarray:
    """Return a GPX file's one route or track as (n, 2) metres east and north of its start."""
    return read_route(path)[0]


def read_route(path: str | Path) -> tuple[np.ndarray, Source]:
    """As `load_route`, and say where on Earth and what it is."""
    path = Path(path).expanduser()
    document = _parse(path)
    lines = [route.points for route in document.routes] + list(map(_points, document.tracks))
    lines = [line for line in lines if line]
    if len(lines) != 1:
        raise InputError(f'{path}: a route needs exactly one rte or trk, not {len(lines)}')
    _check_points(lines[0], path)

    degrees = np.array([(point.latitude, point.longitude) for point in lines[0]])
    route = project(degrees, degrees[0], lambda row: f'{path}, point {row + 1}')
    route = route[np.append(True, np.diff(route, axis=0).any(axis=1))]
    if len(route) < 2:
        raise InputError(f'{path}: a route needs at least two different points')
    return route, Source(describe_route(route, path.name), tuple(degrees[0].tolist()))


def _parse(path: Path) -> Any:
    try:
        import gpxpy.gpx
    except ImportError:
        raise InputError(f'{path}: reading GPX needs gpxpy: pip install gpxpy') from None

    with open_text(path) as file:
        text = file.read(MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f'{path}: over the limit of {MAX_CHARACTERS:,} characters for GPX')
    text = DECLARATION.sub('', text, count=1)  # The encoding it names no longer applies.
    text = PADDED_TIME.sub(r'\1<time>\2</time>\3', text)  # gpxpy would drop these times.
    try:
        return gpxpy.parse(text)
    except (gpxpy.gpx.GPXException, ValueError) as error:
        raise InputError(f'{path}: not valid GPX: {" ".join(str(error).split())}') from None


def _points(track: Any) -> list[Any]:
    return [point for segment in track.segments for point in segment.points]


def _unix_time(time: datetime) -> float:
    """GPX times are UTC unless they say otherwise."""
    return time.replace(tzinfo=time.tzinfo or timezone.utc).timestamp()


def _check_points(points: list[Any], path: Path) -> None:
    for number, point in enumerate(points, start=1):
        try:
            check_coordinates(point.latitude, point.longitude)
        except InputError as error:
            raise InputError(f'{path}, point {number}: {error}') from None


def _check_one_vehicle(tracks: list[list[Any]], path: Path) -> None:
    """Tracks that follow one another are legs of a drive. Tracks at one time are not."""
    times = [[_unix_time(point.time) for point in track if point.time] for track in tracks]
    spans = sorted((min(leg), max(leg)) for leg in times if leg)
    if any(start < end for (_, end), (start, _) in pairwise(spans)):
        raise InputError(f'{path}: its tracks overlap in time; save one file for each vehicle')
