"""Recorded vehicles or planned routes from KML, or from KMZ, which is KML zipped."""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from dateutil.parser import isoparse

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import files
from convoy_guidance_ros.formats.tracks.maps import timed
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine, Place, map_name
from convoy_guidance_ros.formats.tracks.maps.timed import Point, TimedLine
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request

PADDED_COMMA = re.compile(r' ?, ?')


def read_kml(request: Request) -> list[RawTrack]:
    """Read the placemarks' tracks or, if there is none, each folder's points with a time stamp."""
    path = request.path
    with files.refusing(path, 'not valid KML'):
        root = read_root(path)
        if tracks := timed.to_recordings(_tracks(root), path, 'gx:Track'):
            names = {track.name for track in tracks}
            return timed.to_vehicles(tracks, (len(names) == 1 and names.pop()) or path.stem)
        if folders := timed.to_recordings(_folders(root), path, 'TimeStamp, Point'):
            return timed.to_vehicles(folders, path.stem)
    raise InputError(f'{path}: no track or point has an ISO time; give KML as a route')


def kml_lines(request: Request) -> list[MapLine]:
    """Return the path of each placemark or, if none has one, the outlines of the polygons."""
    with files.refusing(request.path, 'not valid KML'):
        root = read_root(request.path)
        paths, outlines = [], []
        for placemark in root.iterfind('.//{*}Placemark'):
            name = name_of(placemark)
            drawn = _places(placemark, './/{*}LineString/{*}coordinates')
            recorded = [
                place((point.text or '').split())
                for point in placemark.iterfind('.//{*}Track/{*}coord')
                if (point.text or '').strip()
            ]
            if drawn or recorded:
                paths.append(MapLine(name, drawn or recorded))
            for ring in placemark.iterfind('.//{*}outerBoundaryIs'):
                outlines.append(MapLine(name, _places(ring, './/{*}coordinates')))
        return paths or outlines


def read_root(path: Path) -> Element:
    """Return the parsed document. That of a KMZ is its least deeply nested .kml file."""
    with path.open('rb') as raw:
        if raw.read(2) != b'PK':
            return fromstring(files.read_xml(path))
    with zipfile.ZipFile(path) as archive:
        members = [
            member
            for member in archive.infolist()
            if member.filename.lower().endswith('.kml') and '__MACOSX' not in member.filename
        ]
        if not members:
            raise InputError(f'{path}: holds no .kml file')
        main = min(members, key=lambda member: member.filename.count('/'))
        files.check_bytes(path, main.file_size, files.MAX_CHARACTERS, ' unzipped')
        return fromstring(files.read_xml(path, archive.open(main)))


def name_of(placemark: Element) -> str:
    """Return a placemark's name, on one line."""
    return ' '.join(placemark.findtext('{*}name', '').split())


def _places(parent: Element, pattern: str) -> list[Place]:
    return list(map(place, points_in(parent, pattern)))


def points_in(parent: Element, pattern: str) -> list[list[str]]:
    """Return the numbers, as text, of each point in the elements that match."""
    text = ' '.join(
        word for each in parent.iterfind(pattern) for word in (each.text or '').split()
    )
    return [point.split(',') for point in PADDED_COMMA.sub(',', text).split()]


def place(numbers: list[str]) -> Place:
    """Return the latitude and longitude of a point."""
    if len(numbers) not in (2, 3):
        raise ValueError(f'{",".join(numbers)!r} is not longitude,latitude,altitude')
    return float(numbers[1]), float(numbers[0])


def _tracks(root: Element) -> Iterator[TimedLine]:
    for placemark in root.iterfind('.//{*}Placemark'):
        segments = map(_track_points, placemark.iterfind('.//{*}Track'))
        yield TimedLine(map_name(name_of(placemark)), chain.from_iterable(segments))


def _track_points(track: Element) -> Iterator[Point]:
    times, places = track.findall('{*}when'), track.findall('{*}coord')
    if times and len(times) != len(places):
        raise ValueError(f'a track has {len(times)} times for {len(places)} positions')
    for time, position in zip(times, places, strict=False):
        numbers = (position.text or '').split()
        if len(numbers) == 1:  # Some writers keep the commas of other coordinates.
            numbers = numbers[0].split(',')
        yield _time(time.text), place(numbers) if numbers else None


def _folders(root: Element) -> Iterator[TimedLine]:
    """Most writers name a point after its time or height, and only some after its vehicle."""
    for folder in root.iter():
        by_name: dict[str, list[Point]] = {}
        points: list[Point] = []
        for placemark in folder.iterfind('{*}Placemark'):
            if stamp := placemark.findtext('{*}TimeStamp/{*}when'):
                for numbers in points_in(placemark, './/{*}Point/{*}coordinates'):
                    points.append((_time(stamp), place(numbers)))
                    by_name.setdefault(map_name(name_of(placemark)), []).append(points[-1])
        may_be_vehicles = _share_times(points) and 2 * len(by_name) <= len(points)
        if may_be_vehicles and not any(map(_share_times, by_name.values())):
            yield from (TimedLine(*named) for named in by_name.items())
        elif points:
            yield TimedLine(map_name(name_of(folder)), points)


def _share_times(points: list[Point]) -> bool:
    return len({time for time, _ in points}) < 0.75 * len(points)


def _time(text: str | None) -> datetime | None:
    try:
        return isoparse((text or '').strip())
    except ValueError:
        return None
