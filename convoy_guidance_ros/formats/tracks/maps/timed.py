"""From the timed points of a document's tracks to vehicles."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timezone
from pathlib import Path
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.formats.tracks.assembly.motion import overlap
from convoy_guidance_ros.formats.tracks.files import check_size
from convoy_guidance_ros.formats.tracks.fixes import without_unfixed
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine, Place
from convoy_guidance_ros.formats.tracks.recording import RawTrack, joined, warn_skipped

Point = tuple[datetime | None, Place | None]  # A time is UTC unless it says otherwise.


class TimedLine(NamedTuple):
    """One track of a document."""

    name: str
    points: Iterable[Point]

    def untimed(self) -> MapLine:
        """Return it as a route."""
        return MapLine(self.name, [place for _, place in self.points if place])


def to_recordings(lines: Iterable[TimedLine], path: Path, fields: str) -> list[RawTrack]:
    """Return those that have any point with a time and a position, which may be none."""
    recordings, untimed, unplaced = [], [], []
    number = 0
    for name, points in lines:
        recording = RawTrack(name, path, item='point', fields=fields)
        for time, place in points:
            number += 1
            check_size(number, path)
            try:
                check_coordinates(*place or (0, 0))
            except InputError as error:
                raise InputError(f'{path}, point {number}: {error}') from None
            if not place:
                unplaced.append(number)
            elif not time:
                untimed.append(number)
            else:
                zone = time.tzinfo or timezone.utc
                recording.add(number, time.replace(tzinfo=zone).timestamp(), place)
        if recording:
            recordings.append(recording)
    if not recordings:
        return []
    warn_skipped(path, 'point', untimed, 'ISO time')
    warn_skipped(path, 'point', unplaced, 'position')
    return without_unfixed(recordings)


def to_vehicles(tracks: list[RawTrack], only_name: str) -> list[RawTrack]:
    """Tracks that follow one another are one vehicle. Otherwise their names tell them apart."""
    if not overlap(tracks):
        return [joined(tracks, only_name)]
    by_name: dict[str, list[RawTrack]] = {}
    for track in tracks:
        by_name.setdefault(track.name, []).append(track)
    vehicles = []
    counts: Counter[str] = Counter()
    for name, legs in by_name.items():
        if name and not overlap(legs):
            vehicles.append(joined(legs, name))
            continue
        for leg in legs:
            counts[name] += 1
            vehicles.append(joined([leg], f'{name or only_name} {counts[name]}'))
    return vehicles
