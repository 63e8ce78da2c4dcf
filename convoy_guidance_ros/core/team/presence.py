"""What an agent tells its teammates, and the named values in which that travels."""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded

PRESENCE_PERIOD = 0.1  # s
HEARS = 'hears '  # before the name of a teammate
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
        return cls(position, velocity, mark=mark, hears=hears, **scalars)

    def named(self) -> dict[str, float]:
        """Return the values by name."""
        values = {}
        for field, (x, y) in VECTORS.items():
            values[x], values[y] = getattr(self, field).real, getattr(self, field).imag
        values |= {name: float(getattr(self, name)) for name in SCALARS}
        return values | {HEARS + name: 1.0 for name in sorted(self.hears)}
