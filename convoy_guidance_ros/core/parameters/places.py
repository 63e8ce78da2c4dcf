"""Places on Earth as people type them, and degrees that were typed where metres are meant."""

import math
import re
from collections.abc import Callable, Sequence

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame, check_coordinates

Place = tuple[float, float]  # latitude, longitude

SPELLINGS = "as 47.4,8.5 or -33.9,151.2 or 33.9S 151.2E or 47°24'N 8°30'E"
LOOK_ALIKES = str.maketrans(
    {'\N{MINUS SIGN}': '-', '\N{EN DASH}': '-', 'º': '°'}
    | dict.fromkeys('\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}', "'")
    | dict.fromkeys('\N{DOUBLE PRIME}\N{RIGHT DOUBLE QUOTATION MARK}', '"')
    | dict.fromkeys(',;()[]', ' ')
)
_NUMBER = r'(?:\d+(?:\.\d*)?|\.\d+)'
_ANGLE = (
    rf'(?P<sign>[-+])?(?P<degrees>{_NUMBER}(?:E[-+]\d+)?)(?![\d.])'
    rf"""(?: ?°(?: ?(?P<minutes>{_NUMBER})'(?: ?(?P<seconds>{_NUMBER})(?:"|''))?)?)?"""
)
LETTER_FIRST = re.compile(rf'(?P<side>[NSEW]) ?{_ANGLE} ?')
LETTER_LAST = re.compile(rf'{_ANGLE} ?(?P<side>[NSEW])? ?')
PART = re.compile(r"""([-+\d.°'" ]|(?<![A-Z])[NSEW](?![A-Z]))*""")

NEAR = 1.0  # degrees from the datum, within which a pair of numbers is taken for a place
WIDEST = 5.0  # degrees that a route or a fence could span
LEAST_SPAN = 0.25  # m, of anything that is truly in metres
CLUSTER = 0.2  # of their distance from 0, 0: how far apart places are, at most


def _plain(text: str) -> str:
    plain = re.sub(r'DEG(REES?)?', '°', text.upper().replace('GEO:', ' '))
    return ' '.join(plain.translate(LOOK_ALIKES).split())


def read_places(text: str) -> list[Place]:
    """Read one place after another. Latitude comes first, unless letters say otherwise."""
    plain = _plain(text)
    pattern = LETTER_FIRST if plain[:1].isalpha() else LETTER_LAST
    angles, read = [], 0
    while match := pattern.match(plain, read):
        angles.append(match)
        read = match.end()
    if read < len(plain) or len(angles) % 2 or not angles:
        raise InputError(f'{text.strip()[:60]!r} is not LATITUDE,LONGITUDE, {SPELLINGS}')
    return list(map(_place, angles[::2], angles[1::2]))


def is_part_of_a_place(word: str) -> bool:
    """Tell whether a word of a command line could belong to a place."""
    return bool(PART.fullmatch(_plain(word))) and not word.startswith('--')


def read_place(text: str) -> Place:
    """Read exactly one."""
    if len(places := read_places(text)) != 1:
        raise InputError(f'{text.strip()[:60]!r} is not one LATITUDE,LONGITUDE, {SPELLINGS}')
    return places[0]


def _place(first: re.Match, second: re.Match) -> Place:
    if first['side'] in ('E', 'W'):
        first, second = second, first
    if f'{first["side"] or ""}{second["side"] or ""}' not in ('', 'NE', 'NW', 'SE', 'SW'):
        raise InputError(f'{first[0].strip()} {second[0].strip()} needs N or S, and E or W')
    place = _degrees(first), _degrees(second)
    check_coordinates(*place)
    return place


def _degrees(angle: re.Match) -> float:
    degrees, minutes, seconds = (float(angle[n] or 0) for n in ('degrees', 'minutes', 'seconds'))
    if angle['sign'] and angle['side']:
        raise InputError(f'{angle[0].strip()} has both a sign and a letter')
    if max(minutes, seconds) >= 60:
        raise InputError(f'{angle[0].strip()} has 60 minutes or seconds, or more')
    negative = angle['sign'] == '-' or angle['side'] in ('S', 'W')
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def _could_be_a_place(x: float, y: float) -> bool:
    """In either order. Near 0, 0 is open sea, and where a robot's metres are."""
    return min(abs(x), abs(y)) <= 90 and 2 * NEAR < max(abs(x), abs(y)) <= 180


def _place_near(x: float, y: float, datum: Sequence[float]) -> Place | None:
    if len(datum) == 2 and _could_be_a_place(x, y):
        for place in ((x, y), (y, x)):
            if abs(place[0]) <= 90 and math.dist(place, datum) < NEAR:
                return place
    return None


def refuse_degrees(
    name: str, numbers: Sequence[float], least_span: Callable[[], float], instead: str
) -> None:
    """Refuse x, y, x, y, ... that could all be places, and span too little to be metres.

    `least_span` is asked only in a close case, for the settings behind it may be at fault too.
    """
    points = list(map(complex, numbers[::2], numbers[1::2]))
    if points and all(_could_be_a_place(point.real, point.imag) for point in points):
        span = max(abs(point - points[0]) for point in points)
        clustered = 0 < span < min(WIDEST, CLUSTER * abs(points[0]))
        if clustered and (span < LEAST_SPAN or span < least_span()):
            raise InputError(
                f"parameter '{name}' is in metres, but these look like degrees, and span only "
                f'{span:.2g} m: {instead}'
            )


def refuse_a_place(name: str, numbers: Sequence[float], datum: Sequence[float]) -> None:
    """Refuse an x and a y that are the latitude and longitude of somewhere near the datum."""
    if len(numbers) >= 2 and (place := _place_near(numbers[0], numbers[1], datum)):
        x, y = LocalFrame(*datum).to_xy(*place)
        raise InputError(
            f"parameter '{name}' is in metres, but {numbers[0]:g}, {numbers[1]:g} look like "
            f'degrees: that place is x, y = {round(x)}, {round(y)}'
        )


def doubt_a_place(name: str, numbers: Sequence[float]) -> list[str]:
    """With no datum to go by, warn of an x and a y that have the decimals of a place."""
    pair = numbers[:2]
    fine = all(round(each, 2) != each == round(each, 8) for each in pair)
    if len(pair) == 2 and fine and _could_be_a_place(*pair):
        return [f"parameter '{name}' is in metres, but {pair[0]}, {pair[1]} look like degrees"]
    return []
