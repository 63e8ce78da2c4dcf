"""Zones from OpenAir text, with its extended records."""

import codecs
import math
import re
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.airspace.zones import Place
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.formats.airspace.terms import Terms
from convoy_guidance_ros.formats.airspace.times import Window
from convoy_guidance_ros.formats.airspace.zone_list import ZoneList
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE, read_whole

NAUTICAL_MILE = 1852.0  # m
SAGITTA = 1.0  # m between an arc and its chords. A second of latitude is 31 m.
MOST_CHORDS = 1000  # of one arc
CLASSES = {  # of AC and AY, the strictest first. R may be entered with its owner's permission.
    'prohibited': 'P PROHIBITED GP TFR',
    'permission': 'R RESTRICTED A B C D E F N ADIZ ATZ AWY CTA CTR HTZ LTA MATZ OFR RMZ TIA TIZ '
    'TMA TMZ TRA TRAFR TSA UTA',
    'information': 'Q DANGER G W WAVE ACCSEC ALERT ASRA FIR FIS GAW GS GSEC MTA MTR TRZ UIR VFRR '
    'VFRSEC WARNING',
}
NUMBER = r'(\d+(?:\.\d*)?)'
ANGLE = rf"""{NUMBER}(?:[:° ] *{NUMBER}(?:[:' ] *{NUMBER})?)?[°'" ]*"""
PLACES = (
    re.compile(rf'{ANGLE}([NS])[ ,]*{ANGLE}([EW])'),
    re.compile(rf'([NS]) *{ANGLE}[ ,]*([EW]) *{ANGLE}'),
)
RECORD = re.compile(r'(?i)(V\s*[A-Z]\s*=|[A-Z]{2}!?(?![A-Z]))[\s:]*(.*)')
FORMS = {
    'DP': 'a position such as 47:30:00 N 008:15:30 E',
    'DC': 'a radius in nautical miles, after V X=',
    'DA': 'a radius and two bearings, after V X=',
    'DB': 'two positions with a comma between, after V X=',
    'VX=': 'a position such as 47:30:00 N 008:15:30 E',
    'VD=': '+ or -',
}


@dataclass
class Block:
    """The records from one AC to the next."""

    line: int
    words: dict[str, str] = field(default_factory=dict)
    windows: list[Window] = field(default_factory=list)
    corners: list[Place] = field(default_factory=list)
    circles: list[tuple[Place, float]] = field(default_factory=list)
    centre: Place | None = None
    turn: int = 1  # clockwise

    def draw(self, key: str, text: str) -> None:
        """Follow a record of FORMS, or raise ValueError."""
        if key == 'DP':
            self.corners.append(_place(text))
        elif key == 'VX=':
            self.centre = _place(text)
        elif key == 'VD=':
            self.turn = (1, -1)[['+', '-'].index(text)]
        elif not self.centre:
            raise ValueError
        elif key == 'DC':
            self.circles.append((self.centre, _metres(text)))
        else:
            self.corners += _arc(self.centre, self.turn, key, text)


def read_openair(path: Path, found: ZoneList) -> None:
    """Take every zone, or name the line that cannot be read."""
    if UNDECODABLE in (document := read_whole(path)):
        document = path.read_bytes().removeprefix(codecs.BOM_UTF8).decode('latin-1')
    found.published = True
    blocks: list[Block] = []
    for number, line in enumerate(re.split(r'\r\n?|\n', document), 1):
        if line := line.partition('*')[0].strip(' \t\xa0\x1a'):
            try:
                _follow(line, number, blocks)
            except ValueError as error:
                raise InputError(f'{path}, line {number}: {line[:60]!r} {error}') from None
    drawn = [block for block in blocks if block.corners]
    if drawn and drawn[-1] is blocks[-1] and _seems_cut(drawn):
        raise InputError(
            f'{path}, line {drawn[-1].line}: the last zone does not end at its first corner, '
            'so the file seems cut short'
        )
    for block in blocks:
        if block.corners or block.circles:
            _add(block, found)
        elif block.words.keys() & {'AN', 'AL', 'AH'} or not block.words.keys() & {'SP', 'SB'}:
            raise InputError(f'{path}, line {block.line}: this zone has no outline')


def _follow(line: str, number: int, blocks: list[Block]) -> None:
    record = RECORD.match(line)
    key, text = (''.join(record[1].upper().split()), record[2]) if record else ('?', '')
    if key == 'AC':
        blocks.append(Block(number))
    if key[0] in 'ST' and not blocks:  # Pens and terrain.
        return
    if key not in FORMS and key[0] not in 'AST' and key != 'VZ=':
        raise ValueError('is no OpenAir record that can be read')
    if not blocks:
        raise ValueError('comes before the first AC')
    block, value = blocks[-1], ' '.join(text.partition(';')[0].upper().split())
    if key in FORMS:
        try:
            block.draw(key, value)
        except (ValueError, OverflowError):
            raise ValueError(f'needs {FORMS[key]}') from None
    elif key == 'AA':  # NONE alone means by NOTAM, which the file cannot tell.
        start, _, end = value.replace('NONE', '').partition('/')
        block.windows.append(Window(start, end) if '/' in value else Window(hours=value or '?'))
    elif key in ('AP', 'AP!', 'AW'):  # Times in a Dutch dialect, which are noted as not read.
        block.windows.append(Window(hours=line))
    elif key in ('AN', 'AL', 'AH') and key in block.words:
        raise ValueError(f'is the second {key} since the AC of line {block.line}')
    else:
        block.words[key] = text if key == 'AN' else value


def _seems_cut(drawn: list[Block]) -> bool:
    """OpenAir has no end mark, but most publishers close every outline."""
    *others, last = [block.corners for block in drawn]
    if len(last) < 3:  # Some files draw cables as lines.
        return all(len(each) >= 3 for each in others)
    return last[0] != last[-1] and len(others) >= 20 and all(x[0] == x[-1] for x in others)


def _add(block: Block, found: ZoneList) -> None:
    words = block.words
    kinds = [each for each in map(words.get, ('AY', 'AC')) if each and each not in ('UNC', 'NONE')]
    kinds = kinds or ['UNC']
    known = {kind: key for key in CLASSES for kind in kinds if kind in CLASSES[key].split()}
    strictest = next(chain((kind for kind in kinds if kind not in known), known.values()))
    limits = words.get('AL', '?'), words.get('AH', '?')
    terms = Terms(*limits, block.windows, strictest, kinds[0], customary=True)
    name = words.get('AN') or f'line {block.line}'
    if block.corners:
        found.add(name, {}, [[block.corners]], terms=terms)
    for centre, radius in block.circles:
        found.add(name, {}, centre=centre, radius=radius, terms=terms)


def _place(text: str) -> Place:
    if found := PLACES[0].fullmatch(text):
        latitude, longitude = _angle(*found.group(4, 1, 2, 3)), _angle(*found.group(8, 5, 6, 7))
    elif found := PLACES[1].fullmatch(text):
        latitude, longitude = _angle(*found.group(1, 2, 3, 4)), _angle(*found.group(5, 6, 7, 8))
    else:
        raise ValueError
    check_coordinates(latitude, longitude)
    return latitude, longitude


def _angle(side: str, degrees: str, minutes: str | None, seconds: str | None) -> float:
    if not minutes and (run := re.fullmatch(r'(\d{2,3})(\d\d)(\d\d(?:\.\d*)?)', degrees)):
        degrees, minutes, seconds = run.groups()  # As an AIP writes it: 473000N.
    parts = float(minutes or 0), float(seconds or 0)
    if max(parts) > 60:  # Publishers do round up to 60.
        raise ValueError
    angle = float(degrees) + parts[0] / 60 + parts[1] / 3600
    return -angle if side in 'SW' else angle


def _metres(miles: str) -> float:
    return float(miles.removesuffix('NM')) * NAUTICAL_MILE


def _arc(centre: Place, turn: int, key: str, text: str) -> list[Place]:
    """Return the corners of a DA or a DB. The radius of a DB changes evenly between its ends."""
    from pyproj import Geod

    earth, ends = Geod(ellps='WGS84'), []
    if key == 'DA':
        miles, *bearings = re.split(r' ?, ?| ', text)
        (start, end), radii = map(float, bearings), (_metres(miles),) * 2
    else:
        cells = text.split(',')  # There may be one within each position too.
        half = len(cells) // 2
        ends = [_place(' '.join(each).strip()) for each in (cells[:half], cells[half:])]
        (start, end), _, radii = zip(
            *(earth.inv(*centre[::-1], *at[::-1]) for at in ends), strict=True
        )
    sweep = turn * (end - start) % 360 or 360
    chords = min(math.ceil(math.radians(sweep) * math.sqrt(max(radii) / 8 / SAGITTA)), MOST_CHORDS)
    along = np.linspace(0, 1, chords + 2)
    longitudes, latitudes, _ = earth.fwd(
        np.full_like(along, centre[1]),
        np.full_like(along, centre[0]),
        start + turn * sweep * along,
        np.interp(along, [0, 1], radii),
    )
    corners = list(zip(latitudes.tolist(), longitudes.tolist(), strict=True))
    return [ends[0], *corners[1:-1], ends[1]] if ends else corners
