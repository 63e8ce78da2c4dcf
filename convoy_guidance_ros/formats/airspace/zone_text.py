"""Zones as the JSON that guidance publishes, so that a bag holds all that judges its flight."""

import json
from collections.abc import Sequence
from typing import get_args

from convoy_guidance_ros.core.airspace.areas import check_zone
from convoy_guidance_ros.core.airspace.zones import Level, Period, Zone
from convoy_guidance_ros.core.errors import InputError


def zones_text(zones: Sequence[Zone]) -> str:
    """Return a list of objects, each with the fields of a `Zone`."""
    return json.dumps([zone._asdict() for zone in zones], separators=(',', ':'))


def read_zones_text(text: str) -> list[Zone]:
    """Undo `zones_text`, or raise InputError."""
    try:
        zones = [_typed(Zone(**fields)) for fields in json.loads(text)]
        for zone in zones:
            check_zone(zone)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise InputError(f'it is no list of zones: {error}') from None
    return zones


def _typed(zone: Zone) -> Zone:
    floor, ceiling = (
        each and Level(float(each[0]), each[1]) for each in (zone.floor, zone.ceiling)
    )
    periods = [
        Period(float(start), float(end), [(float(on), float(off)) for on, off in weekly])
        for start, end, weekly in zone.periods
    ]
    if zone.restriction not in get_args(Zone.__annotations__['restriction']):
        raise ValueError('a restriction is not known')
    zone = zone._replace(name=str(zone.name), kind=str(zone.kind), stay_in=bool(zone.stay_in))
    return zone._replace(floor=floor, ceiling=ceiling, periods=periods)
