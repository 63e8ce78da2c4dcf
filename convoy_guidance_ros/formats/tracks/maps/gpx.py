"""Recorded vehicles or planned routes from a GPX file."""

import re
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import library, read_xml, refusing
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine, map_name
from convoy_guidance_ros.formats.tracks.maps.marks import Mark, marks_said
from convoy_guidance_ros.formats.tracks.maps.timed import TimedLine, to_recordings, to_vehicles
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request

PADDED_TIME = re.compile(r'<time>(\s*)([^<\s]+)(\s*)</time>')


def read_gpx(request: Request) -> list[RawTrack]:
    """Read the timed points. Tracks that follow one another are one vehicle, named as the file."""
    path = request.path
    lines = (
        TimedLine(
            map_name(track.name), ((at.time, (at.latitude, at.longitude)) for at in _points(track))
        )
        for track in _parse(path).tracks
    )
    if not (recordings := to_recordings(lines, path, 'trkpt')):
        raise InputError(f'{path}: no track point (trkpt) has an ISO time; is it a planned route?')
    return to_vehicles(recordings, path.stem)


def gpx_lines(request: Request) -> list[MapLine]:
    """Return every route and track."""
    document = _parse(request.path)
    found = [(route, route.points) for route in document.routes]
    found += [(track, _points(track)) for track in document.tracks]
    loose = [mark._replace(row=None) for mark in _marks(document.waypoints)]
    return [
        MapLine(
            map_name(line.name),
            [(point.latitude, point.longitude) for point in points],
            [*_marks(points), *loose],
        )
        for line, points in found
    ]


def _marks(points: list[Any]) -> list[Mark]:
    return [
        Mark(*each, (point.latitude, point.longitude), row)
        for row, point in enumerate(points)
        for each in marks_said(point.comment, point.description)
    ]


def _parse(path: Path) -> Any:
    library('gpxpy.gpx', path)
    text = PADDED_TIME.sub(r'\1<time>\2</time>\3', read_xml(path))  # Or gpxpy drops them.
    with refusing(path, 'not valid GPX'):
        return library('gpxpy', path).parse(text)


def _points(track: Any) -> list[Any]:
    return [point for segment in track.segments for point in segment.points]
