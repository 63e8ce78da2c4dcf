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
    """The zones of one source. `default` is whether to stay in an area that does not say."""

    source: str
    default: bool = False
    zones: list[Zone] = field(default_factory=list)
    assumed: int = 0  # zones that did not say
    skipped: int = 0  # lines, points and other things that are no area

    def name(self, given: str = '') -> str:
        """Return how messages name the next zone, with no control code left in it."""
        shown = f' {given[:LONGEST_NAME]!r}' if given else ''
        return f'{self.source}, zone {len(self.zones) + 1}{shown}'

    def add(
        self,
        given: str,
        properties: Mapping[str, Any],
        polygons: Sequence[Sequence[Ring]] = (),
        centre: Place | None = None,
        radius: float = 0.0,
    ) -> None:
        """Add some polygons, or a circle."""
        stay_in = self._is_stay_in(given, properties)
        self.zones.append(Zone(self.name(given), stay_in, polygons, centre, radius))

    def add_lines(self, given: str, properties: Mapping[str, Any], lines: list[Ring]) -> None:
        """Add the lines that end where they start, as one area."""
        outlines = [[line] for line in lines if len(line) > 3 and line[0] == line[-1]]
        self.skipped += len(lines) - len(outlines)
        if outlines:
            self.add(given, properties, outlines)

    def add_points(self, given: str, properties: Mapping[str, Any], centres: Ring) -> None:
        """Add a circle round each point, if they have a radius."""
        for centre in centres:
            if (radius := self.radius(given, properties)) is None:
                self.skipped += 1
            else:
                self.add(given, properties, centre=centre, radius=radius)

    def _is_stay_in(self, given: str, properties: Mapping[str, Any]) -> bool:
        """Tell whether an area is to be stayed in, by `inclusion` or how its name starts."""
        if (value := property_of(properties, 'inclusion')) is None:
            if named := NAMED.match(given):
                return bool(named[1])
            self.assumed += 1
            return self.default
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
