"""Settings that are defined once, with type, unit, range and meaning, and check themselves."""

import dataclasses
import functools
import itertools
import json
import math
import re
import reprlib
import types
import typing
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass
from typing import Any, TypeVar

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.core.parameters.places import read_places
from convoy_guidance_ros.core.parameters.units import convert

KINDS = {float: 'number', int: 'whole number', bool: 'boolean', str: 'string'}
PLACES = 'degrees'  # the unit of a list of latitudes and longitudes
SPAN = 'from, until'  # the parts of a list that is a span of time
DEGREES = {'rad': 'deg', 'rad/s': 'deg/s'}
# Between these, a number of radians is more likely one of degrees.
DOUBTFUL = {'rad': (2 * math.tau, 720), 'rad/s': (math.tau, 720)}
FEATURES = ('autopilot', 'airspace', 'terrain', 'camera', 'journey', 'team', 'feeds', 'display')
TIERS = ('everyday', *FEATURES, 'advanced', 'simulation', 'internal')  # in the order of reading
CLASS_PATH = re.compile(r'\w+(\.\w+)*:\w+')

S = TypeVar('S', bound='Settings')


class ParameterError(InputError):
    """Everything that is wrong with some parameters."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*dict.fromkeys(faults))

    def __str__(self) -> str:
        if len(self.args) == 1:
            return self.args[0]
        numbered = (f'({number}) {fault}' for number, fault in enumerate(self.args, 1))
        return f'{len(self.args)} faults: {" ".join(numbered)}'


def if_degrees(value: float, unit: str) -> str:
    """Say what to write, had a number of radians been meant as degrees."""
    return (
        f"if that is in degrees, write '{value:g} {DEGREES[unit]}', "
        f'which is {math.radians(value):.3g} {unit}'
    )


def plain(value: Any) -> Any:
    """Return a numpy scalar or array as a Python value, and anything else unchanged."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


@dataclass(frozen=True)
class Rule:
    """What one setting means, and the values that it may take."""

    meaning: str
    unit: str = ''
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    parts: str = ''  # of a list of fixed length, such as 'x, y'
    or_class: bool = False  # whether a class of the user's may stand for one of the `choices`
    by_key: bool = False  # whether it lists `key=value`, and so may be given as a mapping
    live: bool = False  # may change while a node runs
    tier: str = ''  # one of `TIERS`; if not given, the tier of the class that defines the setting

    @property
    def allowed(self) -> str:
        """The range or the choices, in words."""
        bounds = {'above': self.above, 'at least': self.at_least, 'at most': self.at_most}
        words = [f'{word} {bound:g}' for word, bound in bounds.items() if bound is not None]
        choices = (*self.choices, 'package.module:Class') if self.or_class else self.choices
        return ' or '.join(choices) or ' and '.join(words)

    def admits(self, value: Any) -> bool:
        """Tell whether a value of the right type is in range."""
        if self.or_class and CLASS_PATH.fullmatch(value):
            return True
        return (
            (not self.choices or value in self.choices)
            and (self.above is None or value > self.above)
            and (self.at_least is None or value >= self.at_least)
            and (self.at_most is None or value <= self.at_most)
        )


def setting(meaning: str, unit: str = '', *, default: Any = MISSING, **rule: Any) -> Any:
    """Define a field of a `Settings` class. Without a default it is required."""
    return dataclasses.field(default=default, metadata={'rule': Rule(meaning, unit, **rule)})


@dataclass(frozen=True)
class Definition:
    """All that is known of one setting."""

    name: str
    kind: type  # of the value, or of each item of a list
    is_list: bool
    default: Any
    rule: Rule

    @property
    def required(self) -> bool:
        """Whether the setting has no default."""
        return self.default is MISSING

    @property
    def type_name(self) -> str:
        """The type, in words."""
        return f'list of {KINDS[self.kind]}s' if self.is_list else KINDS[self.kind]

    @property
    def units(self) -> Iterator[str]:
        """The unit of each item in turn."""
        return itertools.cycle(self.rule.unit.split(', '))

    def checked(self, value: Any) -> Any:
        """Return `value` in its proper type and unit, or refuse it."""
        value = plain(value)
        if value is MISSING:
            raise InputError(f"parameter '{self.name}' is required: {self.rule.meaning}")
        if value is None and self.default is None:
            return None
        if not self.is_list:
            return self._checked_item(value, self.rule.unit)
        if self.rule.by_key and isinstance(value, Mapping):
            value = _key_values(value)
        if self.rule.unit == PLACES:
            value = self._places([value] if isinstance(value, str) else value)
        if not isinstance(value, list | tuple):
            raise self._refusal(f'have the type "{self.type_name}"', value)
        items, parts = tuple(map(self._checked_item, value, self.units)), self.rule.parts
        if parts and len(items) != len(parts.split(',')) and items != self.default:
            raise InputError(f"parameter '{self.name}' must be [{parts}]")
        if items and parts.startswith(SPAN) and items[1] <= items[0]:
            raise self._refusal('end after it starts', list(items))
        if self.rule.unit == PLACES:
            self._check_places(items)
        return items

    def given_in(self, values: Mapping[str, Any]) -> Any:
        """Return the setting's value. ROS flattens a mapping into names such as `setting.key`."""
        value, prefix = values.get(self.name, self.default), f'{self.name}.'
        if not self.rule.by_key:
            return value
        flat = {n.removeprefix(prefix): v for n, v in values.items() if n.startswith(prefix)}
        return [*self.checked(value), *_key_values(flat)]

    def doubts(self, value: Any) -> list[str]:
        """Warn of a valid value that is too large to be in radians."""
        return [
            f"parameter '{self.name}' is in {unit}, and {item:g} is implausibly large: "
            + if_degrees(item, unit)
            for item, unit in zip(value if self.is_list else [value], self.units, strict=False)
            if unit in DOUBTFUL and DOUBTFUL[unit][0] < abs(item or 0) <= DOUBTFUL[unit][1]
        ][:1]

    def _places(self, items: Any) -> Any:
        """YAML cuts places up at their commas, so they are joined again to be read."""
        if not isinstance(items, list | tuple) or not any(isinstance(i, str) for i in items):
            return items
        try:
            return [*itertools.chain(*read_places(' '.join(map(str, items))))]
        except InputError as error:
            raise InputError(f"parameter '{self.name}': {error}") from None

    def _check_places(self, items: tuple[float, ...]) -> None:
        if len(items) % 2:
            raise InputError(f"parameter '{self.name}' must be [latitude, longitude]")
        for place in zip(items[::2], items[1::2], strict=True):
            check_coordinates(*place, f"parameter '{self.name}': ")

    def _checked_item(self, given: Any, unit: str) -> Any:
        value = given = plain(given)
        if self.kind is float and isinstance(given, str):
            try:
                value = convert(given, unit)
            except InputError as error:
                raise InputError(f"parameter '{self.name}' {error}") from None
        accepted: Any = (int, float) if self.kind is float else self.kind
        if not isinstance(value, accepted) or isinstance(value, bool) != (self.kind is bool):
            raise self._refusal(f'have the type "{self.type_name}"', given)
        if self.kind is float and not abs(value) < math.ldexp(1, 1023):
            raise self._refusal('be finite', given)
        if not self.rule.admits(value):
            remark = ''
            if value is not given:
                remark = f', which is {value:.3g} {unit}'
            elif unit in DEGREES and self.rule.admits(math.radians(value)):
                remark = f'; {if_degrees(value, unit)}'
            raise self._refusal(f'be {self.rule.allowed} {unit}'.rstrip(), given, remark)
        return self.kind(value)

    def _refusal(self, demand: str, value: Any, remark: str = '') -> InputError:
        shown = reprlib.repr(value)
        return InputError(f"parameter '{self.name}' must {demand}, not {shown}{remark}")


def _key_values(mapping: Mapping[str, Any]) -> list[str]:
    return [f'{key}={json.dumps(plain(value), default=str)}' for key, value in mapping.items()]


class _Refused:
    """Stands for a value that was refused. A check that uses it fails, and is skipped."""

    def __bool__(self) -> bool:
        raise TypeError

    def __eq__(self, other: object) -> bool:
        raise TypeError


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A frozen dataclass of `setting` fields. An instance that exists is valid.

    Each method whose name starts with `check` is run by itself, so that all faults are named.
    """

    def __init_subclass__(cls, tier: str = 'advanced') -> None:
        """Give `tier` to each setting that this class defines, unless it states its own."""
        for field in vars(cls).values():
            if isinstance(field, dataclasses.Field) and not field.metadata['rule'].tier:
                rule = dataclasses.replace(field.metadata['rule'], tier=tier)
                field.metadata = types.MappingProxyType({'rule': rule})

    def __post_init__(self) -> None:
        faults = []
        for name, definition in self.definitions().items():
            try:
                value = definition.checked(getattr(self, name))
            except InputError as error:
                faults.append(str(error))
                value = _Refused()
            object.__setattr__(self, name, value)
        for step in ('derive', *self._checks()):
            try:
                getattr(self, step)()
            except InputError as error:
                faults += error.args
            except (TypeError, AttributeError):  # It needs a value that was refused.
                if not faults:
                    raise
        if faults:
            raise ParameterError(*faults)

    def derive(self) -> None:
        """Fill in the settings that follow from others."""

    def check(self) -> None:
        """Refuse settings that are each valid but do not go together."""

    def doubts(self) -> dict[str, list[str]]:
        """Return warnings about values that are allowed but look like mistakes, by name."""
        return {
            name: each.doubts(getattr(self, name)) for name, each in self.definitions().items()
        }

    @property
    def warnings(self) -> list[str]:
        """All the `doubts`."""
        return [*itertools.chain(*self.doubts().values())]

    @classmethod
    @functools.cache
    def _checks(cls) -> list[str]:
        return [name for name in dir(cls) if name.startswith('check')]

    @classmethod
    @functools.cache
    def definitions(cls) -> dict[str, Definition]:
        """Describe every setting, by name. The result is shared, and must not be changed."""
        found = {}
        for field in dataclasses.fields(cls):
            kind: Any = field.type
            if isinstance(kind, types.UnionType):  # X | None
                kind = typing.get_args(kind)[0]
            is_list = typing.get_origin(kind) is tuple
            item = typing.get_args(kind)[0] if is_list else kind
            rule = field.metadata['rule']
            found[field.name] = Definition(field.name, item, is_list, field.default, rule)
        return found

    @classmethod
    def from_values(cls: type[S], values: Mapping[str, Any]) -> S:
        """Build from a mapping, which may also hold other nodes' settings."""
        return cls(**{n: each.given_in(values) for n, each in cls.definitions().items()})

    def values(self) -> dict[str, Any]:
        """Return the settings that are not at their defaults, as a parameter file holds them."""
        return {
            name: list(value) if definition.is_list else value
            for name, definition in self.definitions().items()
            if (value := getattr(self, name)) != definition.default
        }

    def changed(self: S, changes: Mapping[str, Any]) -> S:
        """Return a copy with `changes`, refusing those that need a restart."""
        definitions = self.definitions()
        for name in changes:
            if name not in definitions or not definitions[name].rule.live:
                raise InputError(f"parameter '{name}' cannot change while the node runs")
        return dataclasses.replace(self, **changes)
