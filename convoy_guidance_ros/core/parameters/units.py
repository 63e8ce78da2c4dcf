"""Values that carry a unit, as a data sheet gives them: `72 km/h`, `35 deg`, `400 ft`."""

import math
import re
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError

DIGITS = 12  # that are kept, so that 72 km/h is exactly 20 m/s

# The size of each in SI, by its spellings.
LENGTHS = {
    'm metre meter': 1.0,
    'km kilometre kilometer': 1e3,
    'cm': 1e-2,
    'mm': 1e-3,
    'ft foot feet': 0.3048,
    'in inch inches': 0.0254,
    'yd yard': 0.9144,
    'mi mile': 1609.344,
    'nm nmi': 1852.0,
}
TIMES = {'s sec second': 1.0, 'ms msec': 1e-3, 'min minute': 60.0, 'h hr hour': 3600.0}
ANGLES = {'rad radian': 1.0, 'deg degree ° º': math.pi / 180, 'rev': math.tau}
PRESSURES = {'pa': 1.0, 'hpa mbar mb': 100.0, 'kpa': 1e3, 'inhg': 3386.389}
SHORTHANDS = {
    'kt kn knot ktas': 'nmi/h',
    'kph kmh kmph': 'km/h',
    'mph': 'mi/h',
    'mps': 'm/s',
    'fps': 'ft/s',
    'fpm': 'ft/min',
    'dps': 'deg/s',
    'rpm': 'rev/min',
    'hz': '1/s',
}
# What each dimension is called, and the units to suggest for it.
QUANTITIES = {
    ('length', 0): ('a length', 'm, km, ft, mi or NM'),
    ('length', 1): ('a speed', 'm/s, km/h, kt, mph or ft/min'),
    ('length', 2): ('an acceleration', 'm/s² or ft/s²'),
    ('time', 0): ('a time', 's, ms, min or h'),
    ('angle', 0): ('an angle', 'rad or deg'),
    ('angle', 1): ('a rate of turn', 'rad/s, deg/s or rpm'),
    ('pressure', 0): ('a pressure', 'hPa, mbar or inHg'),
    ('count', 1): ('a frequency', 'Hz or 1/min'),
}
NUMBER = r'[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?'
VALUE = re.compile(rf'({NUMBER})(?:\s*([^\d\s.,].*)|\s+(1/.*))', re.ASCII)


class Unit(NamedTuple):
    """A size in SI, of a base quantity that is divided by time so many times."""

    size: float
    dimension: tuple[str, int]


def _by_spelling(table: dict) -> dict:
    """Give each spelling an entry, and its plural too, unless that is a unit itself, as `ms`."""
    singular = {word: value for words, value in table.items() for word in words.split()}
    return {f'{word}s': value for word, value in singular.items() if len(word) > 1} | singular


_BASES = {
    word: Unit(size, (base, 0))
    for base, table in (
        ('length', LENGTHS),
        ('time', TIMES),
        ('angle', ANGLES),
        ('pressure', PRESSURES),
    )
    for word, size in _by_spelling(table).items()
} | dict.fromkeys(('', '1'), Unit(1.0, ('count', 0)))
_TIMES, _SHORTHANDS = _by_spelling(TIMES), _by_spelling(SHORTHANDS)


def unit_of(text: str) -> Unit | None:
    """Read a unit, in any case of letters, if it is one."""
    text = ''.join(text.lower().replace(' per ', '/').split())
    top, *bottom = _SHORTHANDS.get(text, text).split('/')
    if len(bottom) == 1 and (squared := re.fullmatch(r'([a-z]+)(²|\^?2)', bottom[0])):
        bottom = [squared[1]] * 2
    if not text or top not in _BASES or not all(each in _TIMES for each in bottom):
        return None
    size, (base, _) = _BASES[top]
    unit = Unit(size / math.prod(_TIMES[each] for each in bottom), (base, len(bottom)))
    return unit if unit.dimension in QUANTITIES else None


def convert(text: str, unit: str) -> float | None:
    """Return a value with a unit as a number of `unit`, or None if it is no such value."""
    match = VALUE.fullmatch(' '.join(text.replace('\N{MINUS SIGN}', '-').split()))
    if not match or not (wanted := unit_of(unit)):
        return None
    word = match[2] or match[3]
    given, (quantity, usual) = unit_of(word), QUANTITIES[wanted.dimension]
    if not given or given.dimension != wanted.dimension:
        found = f'is {QUANTITIES[given.dimension][0]}' if given else 'has no known unit'
        raise InputError(f'must be {quantity}, in {usual}, but {text[:40]!r} {found}')
    return float(f'{float(match[1]) * given.size / wanted.size:.{DIGITS}g}')
