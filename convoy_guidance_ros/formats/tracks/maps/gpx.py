"""Recorded vehicles or planned routes from a GPX file."""

import re
from collections import Counter
from datetime import timezone
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.formats.tracks.assembly.motion import overlap
from convoy_guidance_ros.formats.tracks.assembly.unfixed import without_unfixed
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE, library, open_text, refusing
from convoy_guidance_ros.formats.tracks.maps.lines import Line, read_xml
from convoy_guidance_ros.formats.tracks.recording import (
    Recording,
    Request,
    Ties,
    joined,
    warn_skipped,
)

PADDED_TIME = re.compile(r'<time>(\s*)([^<\s]+)(\s*)</time>')


def read_gpx(request: Request) -> list[Recording]:
    """Read the timed points. Tracks that follow one another are one vehicle, named as the file."""
    path = request.path
    recordings, untimed = [], []
    number = 0
    for track in _parse(path).tracks:
        recording = Recording(
            _name(track), path, geographic=True, item='point', fields='trkpt', ties=Ties.ROUNDED
        )
        for point in _points(track):
            number += 1
            try:
                check_coordinates(point.latitude, point.longitude)
            except InputError as error:
                raise InputError(f'{path}, point {number}: {error}') from None
            if point.time:  # It is UTC unless it says otherwise.
                time = point.time.replace(tzinfo=point.time.tzinfo or timezone.utc).timestamp()
                recording.add(number, time, (point.latitude, point.longitude))
            else:
                untimed.append(number)
        if recording:
            recordings.append(recording)
    if not recordings:
        raise InputError(f'{path}: no track point (trkpt) has an ISO time; is it a planned route?')
    warn_skipped(path, 'point', untimed, 'ISO time')
    return _vehicles(without_unfixed(recordings), path.stem)


def gpx_lines(request: Request) -> list[Line]:
    """Return every route and track."""
    document = _parse(request.path)
    found = [(route, route.points) for route in document.routes]
    found += [(track, _points(track)) for track in document.tracks]
    return [
        Line(_name(line), [(point.latitude, point.longitude) for point in points])
        for line, points in found
    ]


def _vehicles(tracks: list[Recording], stem: str) -> list[Recording]:
    if not _overlap(tracks):
        return [joined(tracks, stem)]
    by_name: dict[str, list[Recording]] = {}
    for track in tracks:
        by_name.setdefault(track.name, []).append(track)
    vehicles = []
    counts: Counter[str] = Counter()
    for name, legs in by_name.items():
        if name and not _overlap(legs):
            vehicles.append(joined(legs, name))
            continue
        for leg in legs:
            counts[name] += 1
            vehicles.append(joined([leg], f'{name or stem} {counts[name]}'))
    return vehicles


def _overlap(tracks: list[Recording]) -> bool:
    return overlap([track.table[:, 1] for track in tracks])


def _parse(path: Path) -> Any:
    library('gpxpy.gpx', path)
    with open_text(path) as file:
        text = read_xml(file, path)
    text = PADDED_TIME.sub(r'\1<time>\2</time>\3', text)  # gpxpy would drop these times.
    with refusing(path, 'not valid GPX'):
        return library('gpxpy', path).parse(text)


def _name(line: Any) -> str:
    return ' '.join((line.name or '').replace(UNDECODABLE, '?').split())


def _points(track: Any) -> list[Any]:
    return [point for segment in track.segments for point in segment.points]
