"""Recorded vehicles from KML or KMZ."""

from collections.abc import Iterator
from datetime import datetime
from itertools import chain
from xml.etree.ElementTree import Element

from dateutil.parser import isoparse

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE, refusing
from convoy_guidance_ros.formats.tracks.maps.kml import name_of, place, points_in, read_root
from convoy_guidance_ros.formats.tracks.maps.timed import (
    Point,
    TimedLine,
    to_recordings,
    to_vehicles,
)
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request


def read_kml(request: Request) -> list[RawTrack]:
    """Read the placemarks' tracks or, if there is none, each folder's points with a time stamp."""
    path = request.path
    with refusing(path, 'not valid KML'):
        root = read_root(path)
        if tracks := to_recordings(_tracks(root), path, 'gx:Track'):
            names = {track.name for track in tracks}
            return to_vehicles(tracks, (len(names) == 1 and names.pop()) or path.stem)
        if folders := to_recordings(_folders(root), path, 'TimeStamp, Point'):
            return to_vehicles(folders, path.stem)
    raise InputError(f'{path}: no track or point has an ISO time; give KML as a route')


def _tracks(root: Element) -> Iterator[TimedLine]:
    for placemark in root.iterfind('.//{*}Placemark'):
        segments = map(_track_points, placemark.iterfind('.//{*}Track'))
        yield TimedLine(_name(placemark), chain.from_iterable(segments))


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
                    by_name.setdefault(_name(placemark), []).append(points[-1])
        may_be_vehicles = _share_times(points) and 2 * len(by_name) <= len(points)
        if may_be_vehicles and not any(map(_share_times, by_name.values())):
            yield from (TimedLine(*named) for named in by_name.items())
        elif points:
            yield TimedLine(_name(folder), points)


def _share_times(points: list[Point]) -> bool:
    return len({time for time, _ in points}) < 0.75 * len(points)


def _name(element: Element) -> str:
    return name_of(element).replace(UNDECODABLE, '?')


def _time(text: str | None) -> datetime | None:
    try:
        return isoparse((text or '').strip())
    except ValueError:
        return None
