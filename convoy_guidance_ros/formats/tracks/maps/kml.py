"""Routes from KML, or from KMZ, which is KML zipped."""

import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import files
from convoy_guidance_ros.formats.tracks.maps.lines import Line, Place, read_xml
from convoy_guidance_ros.formats.tracks.recording import Request

PADDED_COMMA = re.compile(r' ?, ?')


def kml_lines(request: Request) -> list[Line]:
    """Return the path of each placemark or, if none has one, the outlines of the polygons."""
    with files.refusing(request.path, 'not valid KML'):
        root = ElementTree.fromstring(_document(request.path))
        paths, outlines = [], []
        for placemark in root.iterfind('.//{*}Placemark'):
            name = ' '.join(placemark.findtext('{*}name', '').split())
            drawn = _places(placemark, './/{*}LineString/{*}coordinates')
            recorded = [
                _place((point.text or '').split())
                for point in placemark.iterfind('.//{*}Track/{*}coord')
                if (point.text or '').strip()
            ]
            if drawn or recorded:
                paths.append(Line(name, drawn or recorded))
            for ring in placemark.iterfind('.//{*}outerBoundaryIs'):
                outlines.append(Line(name, _places(ring, './/{*}coordinates')))
        return paths or outlines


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
    text = ' '.join(
        word for each in parent.iterfind(pattern) for word in (each.text or '').split()
    )
    return [_place(point.split(',')) for point in PADDED_COMMA.sub(',', text).split()]


def _place(numbers: list[str]) -> Place:
    if len(numbers) not in (2, 3):
        raise ValueError(f'{",".join(numbers)!r} is not longitude,latitude,altitude')
    return float(numbers[1]), float(numbers[0])
