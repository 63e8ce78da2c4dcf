"""Values, units and places as they are typed on a command line."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.places import is_part_of_a_place, read_place
from convoy_guidance_ros.core.parameters.units import NUMBER, unit_of
from convoy_guidance_ros.parameters.yaml_text import parse

ONE_PLACE, PLACES = ('--datum', '--convoy-at'), ('--route-through',)


def quantity(word: str) -> float | str:
    """Return a bare number. One with a unit stays text, for its parameter to read."""
    try:
        return float(word)
    except ValueError:
        return word


def assignments(words: Iterable[str]) -> dict[str, Any]:
    """Return the values of each `--set NAME=VALUE`."""
    values = {}
    for word in words:
        name, equals, value = word.replace(':=', '=', 1).partition('=')
        if not equals:
            raise InputError(f'--set needs NAME=VALUE, not {word!r}')
        values[name.strip()] = parse(value, f'--set {name}')
    return values


def joined(words: Sequence[str]) -> list[str]:
    """Make one word of an option and its places, and of a number and its unit.

    Otherwise argparse would take a southern latitude for an option, and `km/h` for a file.
    """
    result: list[str] = []
    for word in words:
        last = result[-1] if result else ''
        option, equals, value = last.partition('=')
        if _takes(option, ONE_PLACE + PLACES) and not equals and not word.startswith('--'):
            result[-1] = f'{option}={word}'
        elif _goes_on(option, value, word) or _is_unit_of(last, word):
            result[-1] = f'{last} {word}'
        else:
            result.append(word)
    return result


def _takes(option: str, names: Sequence[str]) -> bool:
    """An option may be cut short, but `--route` and `--convoy` start other options too."""
    short = len(option) > 3 and not (
        '--route'.startswith(option) or '--convoy-'.startswith(option)
    )
    return short and any(name.startswith(option) for name in names)


def _goes_on(option: str, value: str, word: str) -> bool:
    if not _takes(option, ONE_PLACE + PLACES) or not is_part_of_a_place(word):
        return False
    try:
        read_place(value)
    except InputError:
        return True
    return _takes(option, PLACES) or not word.isdigit()  # That would be the name of a bag.


def _is_unit_of(last: str, word: str) -> bool:
    return bool(re.fullmatch(rf'(.*=)?{NUMBER}', last) and word[:1].isalpha() and unit_of(word))
