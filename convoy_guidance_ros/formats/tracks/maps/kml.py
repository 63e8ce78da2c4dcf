"""Routes from KML, or from KMZ, which is KML zipped."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import files
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine, Place, read_xml
from convoy_guidance_ros.formats.tracks.recording import Request

PADDED_COMMA = re.compile(r' ?, ?')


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


def read_root(path: Path) -> ElementTree.Element:
    """Return the parsed document."""
    return ElementTree.fromstring(_document(path))


def name_of(placemark: ElementTree.Element) -> str:
    """Return a placemark's name, on one line."""
    return ' '.join(placemark.findtext('{*}name', '').split())


def _document(path: Path) -> str:
    with path.open('rb') as raw:
        if raw.read(2) != b'PK':
            raw.seek(0)
            return read_xml(files.as_text(raw), path)
        with zipfile.ZipFile(raw) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith('.kml') and '__MACOSX' not in member.filename
            ]
            if not members:
                raise InputError(f'{path}: holds no .kml file')
            main = min(members, key=lambda member: member.filename.count('/'))
            files.check_bytes(path, main.file_size, files.MAX_CHARACTERS, ' unzipped')
            with archive.open(main) as member:
                return read_xml(files.as_text(member), path)


def _places(parent: ElementTree.Element, pattern: str) -> list[Place]:
    return list(map(place, points_in(parent, pattern)))


def points_in(parent: ElementTree.Element, pattern: str) -> list[list[str]]:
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
