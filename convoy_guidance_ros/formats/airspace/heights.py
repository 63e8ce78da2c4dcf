"""A floor and a ceiling from words such as GND, FL65 or 1500ft AGL."""

import re
from collections.abc import Callable

from convoy_guidance_ros.core.airspace.levels import GEOID
from convoy_guidance_ros.core.airspace.zones import Level

Doubt = Callable[[str, object], None]  # Takes what was done in doubt, and the value in doubt.

FOOT = 0.3048  # m
SURFACE = re.compile(r'GND|SFC|GROUND|SURFACE|MSL|0+(\.0*)?(?![\d.,])[ A-Z]*')
UNLIMITED = re.compile(r'(.* )?UNL(IM|IMITED|TD)?')
HEIGHT = re.compile(
    r'(?P<level>FL)? ?(?!\d{1,3}\.\d{3}(?!\d))(?P<number>-?\d{1,9}(\.\d+)?) ?'  # Not 1.500.
    r"((?P<feet>FT|F|FEET|')|(?P<metres>M|METRES?|METERS?)|(?P<levels>FL))?? ?"
    r'((?P<ground>AGL|AGND|ASFC|GND|SFC)|(?P<sea>A?MSL|ASL|ALT|QNH)|(?P<pressure>STD)'
    r'|(?P<ellipsoid>WGS[ _-]?84))?'
)


def layer(
    floor: str, ceiling: str, doubt: Doubt, customary: bool = False, stay_in: bool = False
) -> tuple[Level | None, Level | None]:
    """Return both limits. If `customary`, as in OpenAir, feet and sea level go without saying."""

    def level(text: str, unbounded: re.Pattern[str], geoid: float, fallback: str) -> Level | None:
        if not (words := ' '.join(text.upper().split())) or unbounded.fullmatch(words):
            return None
        if found := HEIGHT.fullmatch(words):
            if found['level'] or found['levels']:
                return Level(float(found['number']) * 100 * FOOT, 'pressure')
            metres = float(found['number']) * (1 if found['metres'] else FOOT)
            if customary or found['feet'] or found['metres']:
                if found['ellipsoid']:
                    doubt('a height above the ellipsoid is moved by the worst geoid', text)
                    return Level(metres - geoid, 'sea')
                if found['ground'] or found['pressure']:
                    return Level(metres, 'ground' if found['ground'] else 'pressure')
                if customary or found['sea']:
                    return Level(metres, 'sea')
        doubt(f"{fallback}, not being a height such as '120 m AGL', '900 ft AMSL' or 'FL65'", text)
        return None

    for_ceiling, for_floor = GEOID[::-1] if stay_in else GEOID
    low = level(floor, SURFACE, for_floor, 'a floor is taken as the surface')
    high = level(ceiling, UNLIMITED, for_ceiling, 'a ceiling is taken as unlimited')
    if high and high.metres <= (low.metres if low and low.above == high.above else 0):
        doubt('a ceiling is not above its floor, so both are ignored', f'{floor} to {ceiling}')
        return None, None
    return low, high
