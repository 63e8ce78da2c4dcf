"""What an agent tells its teammates, and the named values in which that travels."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded

PRESENCE_PERIOD = 0.1  # s
HEARS = 'hears '  # before the name of a teammate
MISSES = 'misses '  # before that of a timed-out one; its value is the last message's age
VECTORS = {'position': ('x', 'y'), 'velocity': ('vx', 'vy'), 'mark': ('mark_x', 'mark_y')}
SCALARS = {
    'turn_rate': float,
    'landmark': int,
    'sense': int,
    'lane': float,
    'slowest': float,
    'preferred': float,
    'fastest': float,
    'can_stop': bool,
}
NAMES = (*(name for pair in VECTORS.values() for name in pair), *SCALARS)
OPTIONAL = {'filming': bool, 'duty': float, 'landed': bool}  # sent unless they are 0
BAND = ('floor', 'height', 'ceiling')
GUESS = ('x', 'y', 'vx', 'vy', 'doubt')  # each after 'guess' and its number


class Hypothesis(NamedTuple):
    """A place where a teammate may be."""

    position: complex  # m
    velocity: complex  # m/s over the ground
    uncertainty: float  # m by which it may be off

    def after(self, seconds: float) -> 'Hypothesis':
        """Extrapolate."""
        return Hypothesis(self.position + seconds * self.velocity, self.velocity, self.uncertainty)


class RelayedState(NamedTuple):
    """A timed-out teammate, relayed to those that missed its last message."""

    name: str
    age: float  # s
    hypotheses: tuple[Hypothesis, ...]  # in the frame of the agent that passes them on


class Presence(NamedTuple):
    """One agent at one instant, in its own frame."""

    position: complex  # m
    velocity: complex  # m/s over the ground
    turn_rate: float  # rad/s
    mark: complex  # m: where it takes the landmark to be; NaN if it knows none
    landmark: int
    sense: int  # +1 counter-clockwise, -1 clockwise, 0 while it is not steering round the orbit
    lane: float  # m: the radial offset that it is making for
    slowest: float  # m/s, as are the next two
    preferred: float
    fastest: float
    can_stop: bool
    hears: frozenset[str] = frozenset()
    misses: RelayedState | None = None
    band: tuple[float, ...] = ()  # m above the sea: what the base of a stack of heights must suit
    filming: bool = False  # whether its camera takes a share of the targets
    duty: float = 0.0  # s that it will yet stay with the convoy
    landed: bool = False  # whether it is on the ground, where it needs no room

    @classmethod
    def from_named(cls, names: Sequence[str], values: Sequence[float]) -> 'Presence':
        """Read the values by name, in any order, or raise InputError."""
        named = dict(zip(names, map(float, values), strict=False))
        if len(names) != len(values) or not named.keys() >= set(NAMES):
            raise InputError(f'a presence needs a value for each of {", ".join(NAMES)}')
        position, velocity, mark = (complex(named[x], named[y]) for x, y in VECTORS.values())
        known = [position, velocity, 0 if cmath.isnan(mark) else mark, *map(named.get, SCALARS)]
        if not all(map(is_bounded, known)) or named['sense'] not in (-1, 0, 1):  # type: ignore[arg-type]
            raise InputError('a presence needs finite values, and a sense of -1, 0 or 1')
        if not 0 < named['slowest'] <= named['preferred'] <= named['fastest']:
            raise InputError('a presence needs 0 < slowest <= preferred <= fastest')
        hears = frozenset(name.removeprefix(HEARS) for name in names if name.startswith(HEARS))
        scalars = {name: kind(named[name]) for name, kind in SCALARS.items()}
        band = tuple(named[name] for name in BAND if name in named)
        if band and not (len(band) == len(BAND) and all(map(is_bounded, band))):
            raise InputError(f'a presence needs all or none of {", ".join(BAND)}, and finite')
        scalars |= {name: kind(named.get(name, 0)) for name, kind in OPTIONAL.items()}
        scalars['misses'] = _relayed_state(named)
        return cls(position, velocity, mark=mark, hears=hears, band=band, **scalars)

    def named(self) -> dict[str, float]:
        """Return the values by name."""
        values = {}
        for field, (x, y) in VECTORS.items():
            values[x], values[y] = getattr(self, field).real, getattr(self, field).imag
        values |= {name: float(getattr(self, name)) for name in SCALARS}
        values |= dict(zip(BAND, self.band, strict=False))
        values |= {name: float(value) for name in OPTIONAL if (value := getattr(self, name))}
        if relayed_state := self.misses:
            values[MISSES + relayed_state.name] = relayed_state.age
            for number, (at, velocity, uncertainty) in enumerate(relayed_state.hypotheses):
                parts = at.real, at.imag, velocity.real, velocity.imag, uncertainty
                values |= dict(zip(_guess_names(number), parts, strict=True))
        return values | {HEARS + name: 1.0 for name in sorted(self.hears)}


def _guess_names(number: int) -> list[str]:
    return [f'guess {number} {name}' for name in GUESS]


def _relayed_state(named: dict[str, float]) -> RelayedState | None:
    key = next((name for name in named if name.startswith(MISSES)), None)
    if key is None:
        return None
    if not (is_bounded(named[key]) and named[key] >= 0):
        raise InputError(f'a presence needs a time of 0 s or more for {key!r}')
    hypotheses: list[Hypothesis] = []
    while (names := _guess_names(len(hypotheses)))[0] in named:
        x, y, vx, vy, uncertainty = values = [named.get(name, math.nan) for name in names]
        if not (all(map(is_bounded, values)) and uncertainty >= 0):
            raise InputError(f'a presence needs finite {", ".join(names)}, the last from 0')
        hypotheses.append(Hypothesis(complex(x, y), complex(vx, vy), uncertainty))
    return RelayedState(key.removeprefix(MISSES), named[key], tuple(hypotheses))
