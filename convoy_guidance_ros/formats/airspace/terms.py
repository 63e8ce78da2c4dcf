"""A zone's heights, times and restriction in a file's words, and where properties hold them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from convoy_guidance_ros.formats.airspace.times import Window

RESTRICTIONS: dict[str, Any] = {  # by a user's word or EUROCAE's
    'PROHIBITED': 'prohibited',
    **dict.fromkeys(['REQ_AUTHORISATION', 'REQ_AUTHORIZATION', 'CONDITIONAL'], 'permission'),
    **dict.fromkeys(['PERMISSION', 'USPACE'], 'permission'),
    **dict.fromkeys(['INFORMATION', 'NO_RESTRICTION'], 'information'),
}
FLOORS = 'floor', 'lowerlimit', 'lower', 'lowerceiling', 'distvertlower', 'base'
CEILINGS = 'ceiling', 'upperlimit', 'upper', 'upperceiling', 'distvertupper', 'top'
OPENAIP_UNITS, OPENAIP_DATUMS = (
    {'0': 'M', '1': 'FT', '6': 'FL'},
    {'0': 'GND', '1': 'MSL', '2': 'STD'},
)


class Terms(NamedTuple):
    """What a file says of a zone, apart from its shape."""

    floor: str = ''
    ceiling: str = ''
    windows: Sequence[Window] = ()
    restriction: str = 'prohibited'
    kind: str = ''
    customary: bool = False  # whether feet and sea level go without saying


def terms_of(properties: Mapping[str, Any]) -> Terms:
    """Read a drawing's properties: a user's own, openAIP's or the FAA's."""
    values = by_key(properties)
    window = Window(
        first(values, 'start', 'startdatetime', 'starttime', 'begin', 'activefrom'),
        first(values, 'end', 'enddatetime', 'endtime', 'activeuntil'),
        first(values, 'hours', 'hoursofoperation', 'timesofuse'),
    )
    return Terms(
        *limits_of(values),
        [window] if any(window) else (),
        first(values, 'restriction') or 'prohibited',
        first(values, 'kind', 'typecode', 'class'),
    )


def limits_of(values: Mapping[str, Any]) -> tuple[str, str]:
    """Return the floor and the ceiling, each with its unit and datum."""
    return _limit(values, FLOORS), _limit(values, CEILINGS)


def _limit(values: Mapping[str, Any], names: Sequence[str]) -> str:
    keys = ((name, name + end) for name in names for end in ('', 'val', 'value'))
    name, value = next(((name, values[key]) for name, key in keys if key in values), ('', ''))
    if isinstance(value, dict):
        parts = by_key(value)
        unit, datum = first(parts, 'unit', 'uom'), first(parts, 'referencedatum', 'datum')
        unit, datum = OPENAIP_UNITS.get(unit, unit), OPENAIP_DATUMS.get(datum, datum)
        value = parts.get('value', '?')
    else:
        name = name.removesuffix('limit')
        unit = first(values, f'{name}uom', f'{name}unit', f'{name}units', 'uom', 'uomdimensions')
        ends = 'reference', 'verticalreference', 'ref', 'datum', 'code'
        datum = first(values, *(name + end for end in ends))
    if not re.fullmatch(r'-?[\d.]+', str(value).strip()):
        return str(value)
    return f'{round(value, 2) if isinstance(value, float) else value} {unit} {datum}'


def by_key(properties: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values that are not blank, by keys in lower case with no _ or space."""
    return {
        key.lower().replace('_', '').replace(' ', ''): value
        for key, value in properties.items()
        if value not in (None, '', [])
    }


def first(values: Mapping[str, Any], *keys: str) -> str:
    """Return, as text, the value of the first key that has one."""
    return next((str(values[key]).strip() for key in keys if key in values), '')
