"""What an agent tells its teammates, and the named values in which that travels."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded

PRESENCE_PERIOD = 0.1  # s
HEARS = 'hears '  # before the name of a teammate
MISSES = 'misses '  # before that of a silent one; its value is the seconds of silence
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
GUESS = ('x', 'y', 'vx', 'vy', 'doubt')  # each after 'guess' and its number


class Hypothesis(NamedTuple):
    """A place where a teammate may be."""

    position: complex  # m
    velocity: complex  # m/s over the ground
    doubt: float  # m by which it may be off

    def after(self, seconds: float) -> 'Hypothesis':
        """Extrapolate."""
        return Hypothesis(self.position + seconds * self.velocity, self.velocity, self.doubt)


class Missed(NamedTuple):
    """A silent teammate, passed on for those that did not hear its last word."""

    name: str
    age: float  # s
    guesses: tuple[Hypothesis, ...]  # in the frame of the agent that passes them on


class Presence(NamedTuple):
    """One agent at one instant, in its own frame."""

    position: complex  # m
    velocity: complex  # m/s over the ground
    turn_rate: float  # rad/s
    mark: complex  # m: where it takes the landmark to be; NaN if it knows none
    landmark: int
    sense: int  # +1 counter-clockwise, -1 clockwise, 0 while it is not steering round the orbit
    lane: float  # m outside the ellipse that it is making for
    slowest: float  # m/s, as are the next two
    preferred: float
    fastest: float
    can_stop: bool
    hears: frozenset[str] = frozenset()
    misses: Missed | None = None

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
        return cls(position, velocity, mark=mark, hears=hears, misses=_missed(named), **scalars)

    def named(self) -> dict[str, float]:
        """Return the values by name."""
        values = {}
        for field, (x, y) in VECTORS.items():
            values[x], values[y] = getattr(self, field).real, getattr(self, field).imag
        values |= {name: float(getattr(self, name)) for name in SCALARS}
        if missed := self.misses:
            values[MISSES + missed.name] = missed.age
            for number, (at, velocity, doubt) in enumerate(missed.guesses):
                parts = at.real, at.imag, velocity.real, velocity.imag, doubt
                values |= dict(zip(_guess_names(number), parts, strict=True))
        return values | {HEARS + name: 1.0 for name in sorted(self.hears)}


def _guess_names(number: int) -> list[str]:
    return [f'guess {number} {name}' for name in GUESS]


def _missed(named: dict[str, float]) -> Missed | None:
    key = next((name for name in named if name.startswith(MISSES)), None)
    if key is None:
        return None
    if not (is_bounded(named[key]) and named[key] >= 0):
        raise InputError(f'a presence needs a time of 0 s or more for {key!r}')
    guesses: list[Hypothesis] = []
    while (names := _guess_names(len(guesses)))[0] in named:
        x, y, vx, vy, doubt = values = [named.get(name, math.nan) for name in names]
        if not (all(map(is_bounded, values)) and doubt >= 0):
            raise InputError(f'a presence needs finite {", ".join(names)}, the last from 0')
        guesses.append(Hypothesis(complex(x, y), complex(vx, vy), doubt))
    return Missed(key.removeprefix(MISSES), named[key], tuple(guesses))
