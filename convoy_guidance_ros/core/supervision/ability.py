"""What guidance tells encirclement of the vehicle, so that the orbit is sized for the real one."""

from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded

NAMES = ('turn_rate', 'error', 'wind_x', 'wind_y', 'sense')


class Ability(NamedTuple):
    """What the vehicle really does."""

    turn_rate: float  # rad/s that it achieves at full command; at most `max_turn_rate`
    error: float = 0.0  # m: RMS distance from the orbit of late, the way in apart
    wind: complex = 0j  # m/s
    sense: int = 1  # +1 for counter-clockwise, -1 for clockwise

    @classmethod
    def from_named(cls, names: Sequence[str], values: Sequence[float]) -> 'Ability':
        """Read the values by name, in any order, or raise InputError."""
        if len(names) != len(values) or any(list(names).count(name) != 1 for name in NAMES):
            raise InputError(f'an ability needs one value for each of {", ".join(NAMES)}')
        named = dict(zip(names, map(float, values), strict=True))
        turn_rate, error, x, y, sense = found = [named[name] for name in NAMES]
        if not all(map(is_bounded, found)) or turn_rate <= 0 or error < 0 or abs(sense) != 1:
            raise InputError(
                'an ability needs finite values, a turn rate above 0, an error from 0 and a '
                f'sense of 1 or -1, not {named}'
            )
        return cls(turn_rate, error, complex(x, y), int(sense))

    def values(self) -> list[float]:
        """Return the values, in the order of NAMES."""
        return [self.turn_rate, self.error, self.wind.real, self.wind.imag, float(self.sense)]
