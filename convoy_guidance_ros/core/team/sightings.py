"""Each agent's motion, relayed by the ground station to teammates with no direct link."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded

FIELDS = ('x', 'y', 'vx', 'vy', 'turn_rate', 'age')  # each before the name of an agent
RELAYED_FOR = 2.0  # s


class Sighting(NamedTuple):
    """One agent, placed from the ellipse's centre so that it needs no shared origin."""

    offset: complex  # m
    velocity: complex  # m/s over the ground
    turn_rate: float  # rad/s
    age: float = 0.0  # s


class SightingRelay:
    """Keeps the newest sighting of each agent."""

    def __init__(self) -> None:
        self._latest: dict[str, tuple[float, Sighting]] = {}

    def add(self, sightings: Mapping[str, Sighting], now: float) -> None:
        """Take what an agent says of itself."""
        self._latest |= {name: (now - each.age, each) for name, each in sightings.items()}

    def recent(self, now: float) -> dict[str, Sighting]:
        """Return those to pass on, with their ages."""
        self._latest = {n: s for n, s in self._latest.items() if 0 <= now - s[0] <= RELAYED_FOR}
        return {name: each._replace(age=now - time) for name, (time, each) in self._latest.items()}


def named_sightings(sightings: Mapping[str, Sighting]) -> dict[str, float]:
    """Return the values by name."""
    return {
        f'{field} {name}': value
        for name, (at, velocity, *rest) in sightings.items()
        for field, value in zip(
            FIELDS, (at.real, at.imag, velocity.real, velocity.imag, *rest), strict=True
        )
    }


def read_sightings(names: Sequence[str], values: Sequence[float]) -> dict[str, Sighting]:
    """Read the values by name, in any order, or raise InputError."""
    named, found = dict(zip(names, map(float, values), strict=False)), {}
    for agent in {name.partition(' ')[2] for name in names}:
        own = [named[key] for field in FIELDS if (key := f'{field} {agent}') in named]
        if len(own) < len(FIELDS) or not all(map(is_bounded, own)) or own[-1] < 0:
            raise InputError(f'a sighting needs finite {", ".join(FIELDS)}, the last from 0')
        found[agent] = Sighting(complex(*own[:2]), complex(*own[2:4]), *own[4:])
    return found
