"""The crew's orders, read from plain words."""

import re
from enum import Enum
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.localization.placement import UNPLACED, Placement
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.places import is_part_of_a_place, read_place
from convoy_guidance_ros.core.parameters.units import NUMBER, convert
from convoy_guidance_ros.core.planar import check_position


class Verb(Enum):
    """How an order starts."""

    LOOK = 'look at'
    AHEAD = 'ahead'
    BEHIND = 'behind'
    HOLD = 'hold'
    STAY = 'stay with'
    RESUME = 'resume'
    COME_BACK = 'come back'


WORDS = re.compile(
    rf'(?:go )?({"|".join(v.value for v in Verb)})(?: (?:by |over |at )?(.+))?', re.I
)
METRES = re.compile(rf'({NUMBER})[ ,]+({NUMBER}) ?m')
FARTHEST = 1e5  # m or s


class Order(NamedTuple):
    """One order, with all that it names found."""

    verb: Verb
    words: str
    target: int | None = None
    place: complex | None = None  # m
    metres: float = 0.0
    seconds: float = 0.0


def split_order(text: str) -> tuple[Verb, str]:
    """Return an order's verb and the rest, or raise InputError."""
    if not (found := WORDS.fullmatch(' '.join(text.split()))):
        verbs = ', '.join(verb.value for verb in Verb)
        raise InputError(f'{text[:40]!r} is no order: it must start with one of {verbs}')
    return Verb(found[1].lower()), found[2] or ''


def read_order(text: str, placement: Placement, settings: GuidanceSettings) -> Order:
    """Read an order, or raise InputError to say what is wrong with it."""
    verb, rest = split_order(text)
    order = Order(verb, f'{verb.value} {rest}'.strip())
    match verb:
        case Verb.AHEAD | Verb.BEHIND:
            return order._replace(**_amount(rest))
        case Verb.RESUME | Verb.COME_BACK if rest not in ('', 'now'):
            raise InputError(f"'{verb.value}' takes nothing after it")
        case Verb.HOLD if rest not in ('', 'here'):
            return order._replace(place=_place(rest, placement))
        case Verb.LOOK if rest not in settings.names and _is_place(rest):
            return order._replace(place=_place(rest, placement))
        case Verb.LOOK | Verb.STAY if (
            verb is Verb.STAY or not rest.lower().endswith('convoy') or rest in settings.names
        ):
            return order._replace(target=settings.index_of(rest))
    return order


def _amount(text: str) -> dict:
    for name, unit in (('metres', 'm'), ('seconds', 's')):
        try:
            if 0 < (value := convert(text, unit) or 0.0) <= FARTHEST:
                return {name: value}
        except InputError:
            continue
    raise InputError(f'it needs a distance or a time, as 300 m or 2 min, not {text[:40]!r}')


def _is_place(text: str) -> bool:
    return bool(METRES.fullmatch(text) or (text and is_part_of_a_place(text)))


def _place(text: str, placement: Placement) -> complex:
    if found := METRES.fullmatch(text):
        check_position(point := complex(float(found[1]), float(found[2])))
        return point
    place = read_place(text)
    if not placement.offsets:
        raise InputError(f"a latitude and longitude {UNPLACED} with no 'datum': give X Y m")
    return placement.place(*place)
