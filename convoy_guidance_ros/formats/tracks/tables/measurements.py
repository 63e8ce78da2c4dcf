"""Tell a column that says something of each sample from one that may name its vehicle."""

import re
from collections.abc import Collection

from convoy_guidance_ros.formats.tracks.assembly.providers import PROVIDERS
from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS
from convoy_guidance_ros.formats.tracks.tables.titles import MEASURES, Title

# Words of a title. Under the first, the less the better.
UNCERTAINTY = re.compile(
    r'\w*(accuracy|pr[eé]cisi[oó]ne?|genauigkeit|uncertainty|error)|'
    r'[hv]?acc|[ghpv]?dop|ep[ehv]|cep|err|std|sigma|sd[neu]?'
)
QUANTITY = re.compile(
    r'\w*(speed|velocity|altitude|height|elevation|heading|bearing|satellites|provider|quality)|'
    r'spd|vel|[sc]og|alt|ele|hdg|course|yaw|(n|num)?(sats?|svs?)|ns|q|fix(type)?|status|age|'
    r'rssi|snr|signal|batt?(ery)?|volt(s|age)?|temp(erature)?|pressure|distance'
)
NAMING = re.compile(r'(id|name|no|nr|number|label|tag|vehicle|car)$')
AMOUNT = re.compile(r'(?P<number>[-+]?(?:\d+(?:[.,]\d+)?|[.,]\d+))\s*(?P<unit>[%°]|[a-zA-Z/]*)')


def is_measured(title: Title, cells: Collection[str]) -> bool:
    """Whether the title or the values are those of a quantity, or of how a fix was made."""
    if title.unit in MEASURES or is_uncertainty(title) or title.time_unit() is not None:
        return True
    if any(map(QUANTITY.fullmatch, title.words)):
        return True
    values = {cell.casefold() for cell in cells} - BLANKS
    if not values or NAMING.search(title.name):
        return False
    return (len(values) > 1 and values <= {*PROVIDERS}) or _are_amounts(values)


def is_uncertainty(title: Title) -> bool:
    """Whether a column says how far off a fix may be."""
    return any(map(UNCERTAINTY.fullmatch, title.words))


def number_in(cell: str) -> float | None:
    """Return the number of a cell such as 5.5 or 12 km/h."""
    amount = AMOUNT.fullmatch(cell)
    return float(amount['number'].replace(',', '.')) if amount else None


def _are_amounts(cells: Collection[str]) -> bool:
    """Things are numbered without a unit, in whole numbers that are not all below zero."""
    units = {amount and amount['unit'].replace('/', '') for amount in map(AMOUNT.fullmatch, cells)}
    if units != {''}:
        return len(units) == 1 and units <= {*'%°', *MEASURES}
    numbers = [number_in(cell) or 0.0 for cell in cells]
    return max(numbers) < 0 or any(number % 1 for number in numbers)
