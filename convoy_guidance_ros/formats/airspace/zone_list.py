"""What a reader of airspace finds, and how a drawing says what an area is for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from convoy_guidance_ros.core.airspace.zones import Place, Ring, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.airspace import heights, times
from convoy_guidance_ros.formats.airspace.terms import RESTRICTIONS, Terms, terms_of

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
    published: bool = False  # whether it is in an authority's format
    doubts: dict[str, dict[str, object]] = field(default_factory=dict)  # what, in which zones

    def name(self, given: str = '') -> str:
        """Return how messages name the next zone, with no control code left in it."""
        shown = f' {given[:LONGEST_NAME]!r}' if given else ''
        return f'{self.source}, zone {len(self.zones) + 1}{shown}'

    def doubt(self, given: str, what: str, value: object) -> None:
        """Record what was done with a value of the next zone that could not be taken as it is."""
        self.doubts.setdefault(what, {}).setdefault(self.name(given), value)

    def add(
        self,
        given: str,
        properties: Mapping[str, Any],
        polygons: Sequence[Sequence[Ring]] = (),
        centre: Place | None = None,
        radius: float = 0.0,
        terms: Terms | None = None,
    ) -> None:
        """Add some polygons, or a circle. Without `terms`, its properties and name give them."""
        stay_in = self._is_stay_in(given, properties, drawn=not terms)
        terms, doubt = terms or terms_of(properties), partial(self.doubt, given)
        zone = Zone(self.name(given), stay_in, polygons, centre, radius, kind=terms.kind)
        floor, ceiling = heights.layer(terms.floor, terms.ceiling, doubt, terms.customary, stay_in)
        zone = zone._replace(floor=floor, ceiling=ceiling)
        if not stay_in:
            if not (restriction := RESTRICTIONS.get(terms.restriction.upper())):
                doubt('an unknown restriction is taken as prohibited', terms.restriction)
            periods = times.periods(terms.windows, doubt)
            zone = zone._replace(periods=periods, restriction=restriction or 'prohibited')
        elif any(map(any, terms.windows)):
            doubt('a stay-in area holds at all times', ' '.join(terms.windows[0]))
        self.zones.append(zone)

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

    def _is_stay_in(self, given: str, properties: Mapping[str, Any], drawn: bool) -> bool:
        """Tell whether an area is to be stayed in, by `inclusion` or how its name starts."""
        if (value := property_of(properties, 'inclusion')) is None:
            if drawn and (named := NAMED.match(given)):
                return bool(named[1])
            self.assumed += drawn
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
