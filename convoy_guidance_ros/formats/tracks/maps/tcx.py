"""Recorded vehicles or planned routes from Garmin's Training Center XML."""

from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import library, read_xml, refusing
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine
from convoy_guidance_ros.formats.tracks.maps.timed import (
    Point,
    TimedLine,
    to_recordings,
    to_vehicles,
)
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request


def read_tcx(request: Request) -> list[RawTrack]:
    """Read the timed points. Activities that follow one another are one vehicle."""
    path = request.path
    if not (recordings := to_recordings(_lines(path), path, 'Trackpoint')):
        raise InputError(f'{path}: no Trackpoint has both a time and a position')
    return to_vehicles(recordings, path.stem)


def tcx_lines(request: Request) -> list[MapLine]:
    """Return every activity and course."""
    return [line.untimed() for line in _lines(request.path)]


def _lines(path: Path) -> list[TimedLine]:
    """tcxreader is given each point, as by itself it skips courses and merges activities."""
    reader = library('tcxreader.tcxreader', path)
    parse = reader.TCXReader().trackpoint_parser

    def points(line: ElementTree.Element) -> Iterator[Point]:
        for element in line.iterfind('.//{*}Trackpoint'):
            for time in element.iterfind('{*}Time'):
                time.text = (time.text or '').strip()
            point = reader.TCXTrackPoint(tpx_ext={})
            parse(point, element)
            place = point.latitude, point.longitude
            yield point.time, None if None in place else place

    with refusing(path, 'not valid TCX'):
        root = ElementTree.fromstring(read_xml(path))
        return [
            TimedLine(' '.join(line.findtext('{*}Name', '').split()), list(points(line)))
            for kind in ('Activity', 'Course')
            for line in root.iterfind(f'.//{{*}}{kind}')
        ]
