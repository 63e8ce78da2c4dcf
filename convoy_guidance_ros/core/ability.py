"""The limits and tracking error that guidance reports, by which encirclement sizes the orbit."""

from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded

ALONE_PERIOD = 0.5  # s between reports: it changes slowly
TEAM_PERIOD = 0.2  # s between them in a team, where they are signs of life and some are lost
NAMES = ('turn_rate', 'error', 'wind_x', 'wind_y', 'sense', 'slowest_speed', 'orbiting')
OPTIONAL = ('height', 'view_radius')  # sent unless they are 0


def ability_period(in_team: bool) -> float:
    """Return the seconds between an agent's reports of its ability."""
    return TEAM_PERIOD if in_team else ALONE_PERIOD


class Ability(NamedTuple):
    """What the vehicle really does."""

    turn_rate: float  # rad/s that it achieves at full command; at most `max_turn_rate`
    error: float = 0.0  # m: RMS distance from the orbit of late, the way in apart
    wind: complex = 0j  # m/s
    sense: int = 1  # +1 for counter-clockwise, -1 for clockwise
    slowest_speed: float = 0.0  # m/s that it slows to for a tight orbit; 0 if it keeps to cruise
    orbiting: bool = False  # whether it is steering round the live ellipse
    agents: int = 1  # how many it stands for, where encirclement has merged a team's; not sent
    height: float = 0.0  # m above every target, where that counts towards the standoff
    view_radius: float = 0.0  # m from the convoy's middle that its camera asks for

    @classmethod
    def from_named(cls, names: Sequence[str], values: Sequence[float]) -> 'Ability':
        """Read the values by name, in any order, or raise InputError."""
        if 'orbiting' not in names:
            names, values = [*names, 'orbiting'], [*values, 0.0]
        if len(names) != len(values) or any(list(names).count(name) != 1 for name in NAMES):
            raise InputError(f'an ability needs one value for each of {", ".join(NAMES[:-1])}')
        named = dict(zip(names, map(float, values), strict=True))
        turn_rate, error, x, y, sense, slowest, orbiting = found = [named[name] for name in NAMES]
        extras = [named.get(name, 0.0) for name in OPTIONAL]
        in_range = turn_rate > 0 and min(error, slowest, *extras) >= 0 and abs(sense) == 1
        if not (in_range and all(map(is_bounded, found + extras))):
            raise InputError(
                'an ability needs finite values, a turn rate above 0, an error and a speed from '
                f'0, and a sense of 1 or -1, not {named}'
            )
        return cls(
            turn_rate, error, complex(x, y), int(sense), slowest, bool(orbiting), 1, *extras
        )

    def values(self) -> list[float]:
        """Return the values, in the order of NAMES."""
        turn_rate, error, wind, sense, slowest, orbiting, *_ = self
        return [turn_rate, error, wind.real, wind.imag, float(sense), slowest, float(orbiting)]
