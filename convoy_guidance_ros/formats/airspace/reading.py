"""What a reader of airspace finds, and how a drawing says what an area is for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from convoy_guidance_ros.core.airspace.zones import Place, Ring, Zone
from convoy_guidance_ros.core.errors import InputError

LONGEST_NAME = 60  # characters of a user's name that go into a message
TRUTHS = {'true': True, 'yes': True, '1': True, 'false': False, 'no': False, '0': False}
STAY_IN, KEEP_OUT = '(?:stay|keep)[ _-]?in|inclusion', 'keep[ _-]?out|no[ _-]?fly|exclusion'
NAMED = re.compile(rf'(?i)\W*(?:({STAY_IN})|{KEEP_OUT})(?![a-z])')


@dataclass
class ZoneList:
    """The zones of one source. `unsaid` is what an area is for if it does not say."""

    source: str
    unsaid: bool = False
    zones: list[Zone] = field(default_factory=list)
    assumed: int = 0  # zones that did not say
    skipped: int = 0  # lines, points and other things that are no area

    def name(self, given: str = '') -> str:
        """Return how messages name the next zone, with no control code left in it."""
        return f'{self.source}, zone {len(self.zones) + 1}' + (
            f' {given[:LONGEST_NAME]!r}' if given else ''
        )

    def add(
        self,
        given: str,
        stay_in: bool | None,
        polygons: Sequence[Sequence[Ring]] = (),
        centre: Place | None = None,
        radius: float = 0.0,
    ) -> None:
        """Add some polygons, or a circle."""
        self.assumed += stay_in is None
        stay_in = self.unsaid if stay_in is None else stay_in
        self.zones.append(Zone(self.name(given), stay_in, polygons, centre, radius))

    def purpose(self, given: str, properties: Mapping[str, Any]) -> bool | None:
        """Tell whether an area is to be stayed in, by `inclusion` or how its name starts."""
        value = property_of(properties, 'inclusion')
        if value is None:
            named = NAMED.match(given)
            return bool(named[1]) if named else None
        if (word := str(value).strip().lower()) not in TRUTHS:
            raise InputError(
                f"{self.name(given)}: 'inclusion' must be true or false, not {str(value)[:20]!r}"
            )
        return TRUTHS[word]

    def radius(self, given: str, properties: Mapping[str, Any]) -> float | None:
        """Return the metres of a point's `radius`, if it has one."""
        if (value := property_of(properties, 'radius')) is None:
            return None
        try:
            unit = property_of(properties, 'radius_units') or 'm'
            if isinstance(value, bool) or not re.fullmatch('(?i)m|met(re|er)s?', str(unit)):
                raise ValueError
            return float(value)
        except (TypeError, ValueError):
            raise InputError(
                f"{self.name(given)}: 'radius' must be a number of metres, not {str(value)[:20]!r}"
            ) from None


def property_of(properties: Mapping[str, Any], key: str) -> Any:
    """Return a value by its key in any case, or None if it is absent or blank."""
    values = (value for name, value in properties.items() if name.strip().lower() == key)
    return next((value for value in values if value not in (None, '')), None)


def is_closed(line: Ring) -> bool:
    """Tell whether a line ends where it starts, and so is an outline."""
    return len(line) > 3 and line[0] == line[-1]
