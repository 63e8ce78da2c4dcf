"""Who is heard, who is silent, and with whom the agent shares its lane."""

import cmath
import math
import statistics
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.team.landmarks import Landmarks
from convoy_guidance_ros.core.team.presence import Missed, Presence
from convoy_guidance_ros.core.timing import Latest

NEWS = 2.0  # s by which a word that is passed on must be newer than our own
VOUCHED_FOR = 1.0  # s for which word that an agent orbits holds good
MATCHES = 9  # sightings of a landmark, whose median is a teammate's origin


@dataclass
class Teammate:
    """What was last heard of one."""

    heard: Latest[Presence]
    presence: Presence  # in our frame
    heard_us: float  # when it last said that it hears us or, before that, was first heard
    origins: deque[complex] = field(default_factory=lambda: deque(maxlen=MATCHES))
    vouched: float = -math.inf  # when encirclement last heard that it orbits
    gone: bool = False  # whether encirclement has lost it too
    outvoted: bool = False  # whether it has shown no life for so long that it counts no more
    lane: int = 0  # that it is likely to have taken, if it is silent and still has the ellipse
    lane_alone: int = 0  # and if it has lost the ellipse too


class TeammateList:
    """Call `count` before reading who is heard, and the lanes."""

    def __init__(self, name: str, max_latency: float) -> None:
        self.name = name
        self.teammates: dict[str, Teammate] = {}
        self.relayed: dict[str, tuple[float, Missed]] = {}  # of those that others know better
        self.heard: list[str] = []
        self.silent: list[str] = []
        self.deaf: list[str] = []  # those that are heard, and have had time to hear us
        self.group: list[str] = []  # those that hear us too, and go round the same way
        self.lane = 0  # of our group: 0 is the ellipse itself
        self.landmarks = Landmarks()
        self._max_latency = max_latency
        self._called = self._vouched = -math.inf  # when the roll came, and last had word of us

    @property
    def missing(self) -> list[str]:
        """Those that are silent, and those that others say are."""
        return [*self.silent, *self.relayed]

    @property
    def isolated(self) -> bool:
        """Whether the agent is alone, and has left the ellipse to others."""
        return self.lane > 0 and not self.group

    @property
    def has_orbiting_teammate(self) -> bool:
        """Whether any teammate, heard or not, is likely to be going round too."""
        mates = self.teammates.values()
        return any(each.presence.sense and not (each.gone or each.outvoted) for each in mates)

    def update(self, name: str, presence: Presence, stamp: float, now: float) -> None:
        """Take a teammate's word, or raise InputError to say why it is skipped."""
        mate = self.teammates.get(name) or Teammate(Latest(self._max_latency), presence, now)
        if self.name in presence.hears or name in self.silent:
            mate.heard_us = now
        mate.heard.update(presence, stamp, now)
        self.teammates[name], mate.outvoted = mate, False
        self.relayed.pop(name, None)
        ours = self.landmarks.position(presence.landmark, mate.heard.time)
        if ours is not None and not cmath.isnan(presence.mark):
            mate.origins.append(ours - presence.mark)
        origin = 0j
        if mate.origins:
            origin = complex(
                statistics.median([each.real for each in mate.origins]),
                statistics.median([each.imag for each in mate.origins]),
            )
        mate.presence = presence._replace(position=presence.position + origin)
        if presence.misses and presence.misses.name != self.name:
            self._learn(presence.misses, mate.heard.time, origin)

    def _learn(self, missed: Missed, time: float, origin: complex) -> None:
        """Take another's guesses at a silent teammate, if we did not hear its last word."""
        known = self.teammates.get(missed.name)
        if known is None or time - missed.age > known.heard.time + NEWS:
            ours = tuple(each._replace(position=each.position + origin) for each in missed.guesses)
            self.relayed[missed.name] = time, missed._replace(guesses=ours)
            self.teammates.pop(missed.name, None)

    def take_roll(self, ages: Mapping[str, float], now: float) -> None:
        """Take the seconds since encirclement heard that each orbits, or raise InputError."""
        if not all(is_bounded(age) and age >= 0 for age in ages.values()):
            raise InputError('a roll needs a time of 0 s or more for each agent')
        self._called = now
        for name, age in ages.items():
            if name == self.name:
                self._vouched = now - age
            elif name in self.teammates:
                self.teammates[name].vouched = now - age

    def count(self, now: float, sense: int, timeout: float, memory: float, lap: float) -> None:
        """Sort the teammates at `now`."""
        ages = {name: now - mate.heard.time for name, mate in self.teammates.items()}
        self.teammates = {
            name: mate
            for name, mate in self.teammates.items()
            if -timeout < ages[name] <= timeout + memory
        }
        self.relayed = {
            name: (time, missed)
            for name, (time, missed) in self.relayed.items()
            if 0 <= now - time + missed.age <= timeout + memory
        }
        self.heard = [name for name in self.teammates if ages[name] <= timeout]
        self.silent = [name for name in self.teammates if ages[name] > timeout]
        self.deaf = [n for n in self.heard if now - self.teammates[n].heard_us > 2 * timeout]
        said = {name: self.teammates[name].presence for name in self.heard}
        self.group = [
            name for name, each in said.items() if each.sense == sense and self.name in each.hears
        ]
        patience = max(timeout - VOUCHED_FOR / 2, VOUCHED_FOR)  # The roll comes before the vote.
        for name, mate in self.teammates.items():
            mate.gone = name not in said and patience < self._called - mate.vouched < math.inf
        self._share_lanes(adrift=patience < now - self._vouched < math.inf)
        for name in self.silent:
            mate = self.teammates[name]
            lifeless = min(ages[name], now - mate.vouched) > lap
            mate.outvoted = lifeless and (mate.outvoted or not self.lane)

    def _share_lanes(self, adrift: bool) -> None:
        """Settle our lane, and guess the others'. We are `adrift` if encirclement has lost us.

        A group that is cut off may not be gone. So only a majority keeps the ellipse, and every
        other group takes a lane outside it that no other can have chosen.
        """
        ours = {self.name, *self.group}
        everyone = ours | {
            name
            for name, mate in self.teammates.items()
            if mate.presence.sense and not mate.outvoted
        }
        voters = {name for name in everyone if name in ours or not self.teammates[name].gone}
        self.lane = _lane(ours, voters, everyone, adrift and not self.group)
        # The silent are taken to be together if they could be a majority, and otherwise alone.
        silent = voters.intersection(self.silent)
        together = bool(silent) and not _lane(silent, voters, everyone)
        for name, mate in self.teammates.items():
            if name not in ours and not mate.outvoted:
                mate.lane = 0 if together else _lane({name}, voters | {name}, everyone | {name})
            if name not in self.silent:
                mate.lane_alone = _lane({name}, everyone, everyone, mate.vouched > -math.inf)


def _lane(group: set[str], voters: set[str], everyone: set[str], adrift: bool = False) -> int:
    """Return the lane of a group: 0 for a majority, and otherwise one that is its alone."""
    first, others = min(group), voters - group
    own = 1 + sum(name < first for name in everyone)
    if adrift and everyone != group:
        return own
    if (len(group), first == min(voters | group)) > (len(others), False):
        return 0
    return own if len(everyone) > 2 else 1
