"""What the router has decided."""

from enum import Enum
from typing import NamedTuple

from convoy_guidance_ros.core.airspace.path_follower import PathFollower
from convoy_guidance_ros.core.orbit import Orbit


class Aim(Enum):
    """What the agent is to do, and why in words."""

    ORBIT = ''
    DETOUR = 'going round a zone, or along the fence'
    WAIT = 'there is no way round the convoy: keeping to the nearest safe place'
    STRANDED = "too far outside to be led back: see the zones' coordinates, and 'datum'"


class RoutePlan(NamedTuple):
    """The law follows the orbit, unless there is a `follower` of a path, or a circle."""

    aim: Aim = Aim.ORBIT
    follower: PathFollower | None = None
    circle: Orbit | None = None  # round the hold point
    via: complex | None = None  # the next turning point on the way to a task's place

    @property
    def goes_round(self) -> bool:
        """Whether the agent can go round the convoy."""
        return self.aim in (Aim.ORBIT, Aim.DETOUR)

    @property
    def manner(self) -> tuple[bool, bool]:
        """What is followed. The law starts afresh when this changes."""
        return self.follower is None, self.circle is None

    @property
    def leaves_orbit(self) -> bool:
        """Whether it gives something to follow in place of the orbit."""
        return bool(self.follower or self.circle)

    @property
    def stands(self) -> bool:
        """Whether there is nothing to follow."""
        return not (self.goes_round or self.leaves_orbit)


DIRECT = RoutePlan()
