"""Settings that are defined once, with type, unit, range and meaning, and check themselves."""

import dataclasses
import math
import types
import typing
from collections.abc import Mapping
from dataclasses import MISSING, dataclass
from typing import Any, TypeVar

from convoy_guidance_ros.core.errors import InputError

KINDS = {float: 'number', int: 'whole number', bool: 'boolean', str: 'string'}

S = TypeVar('S', bound='Settings')


@dataclass(frozen=True)
class Rule:
    """What one setting means, and the values that it may take."""

    meaning: str
    unit: str = ''
    above: float | None = None
    at_least: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()
    live: bool = False  # may change while a node runs

    @property
    def allowed(self) -> str:
        """The range or the choices, in words."""
        bounds = {'above': self.above, 'at least': self.at_least, 'at most': self.at_most}
        words = [f'{word} {bound:g}' for word, bound in bounds.items() if bound is not None]
        return ' or '.join(self.choices) or ' and '.join(words)

    def admits(self, value: Any) -> bool:
        """Tell whether a value of the right type is in range."""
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

    def checked(self, value: Any) -> Any:
        """Return `value` in its proper type, or refuse it."""
        if value is None and self.default is None:
            return None
        if not self.is_list:
            return self._checked_item(value)
        if not isinstance(value, list | tuple):
            raise self._refusal(f'have the type "{self.type_name}"', value)
        return tuple(map(self._checked_item, value))

    def _checked_item(self, value: Any) -> Any:
        accepted: Any = (int, float) if self.kind is float else self.kind
        if not isinstance(value, accepted) or isinstance(value, bool) != (self.kind is bool):
            raise self._refusal(f'have the type "{self.type_name}"', value)
        if self.kind is float and not abs(value) < math.ldexp(1, 1023):
            raise self._refusal('be finite', value)
        if not self.rule.admits(value):
            raise self._refusal(f'be {self.rule.allowed} {self.rule.unit}'.rstrip(), value)
        return self.kind(value)

    def _refusal(self, demand: str, value: Any) -> InputError:
        return InputError(f"parameter '{self.name}' must {demand}, not {value!r}")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A frozen dataclass of `setting` fields. An instance that exists is valid."""

    def __post_init__(self) -> None:
        for name, definition in self.definitions().items():
            object.__setattr__(self, name, definition.checked(getattr(self, name)))
        self.check()

    def check(self) -> None:
        """Refuse settings that are each valid but do not go together."""

    @classmethod
    def definitions(cls) -> dict[str, Definition]:
        """Describe every setting, by name."""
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
        definitions = cls.definitions()
        for name, definition in definitions.items():
            if definition.required and name not in values:
                raise InputError(f"parameter '{name}' is required: {definition.rule.meaning}")
        return cls(**{name: values[name] for name in definitions if name in values})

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
