"""Who is heard, who is silent, and with whom the agent shares its lane."""

import cmath
import statistics
from collections import deque
from dataclasses import dataclass, field

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.team.landmarks import Landmarks
from convoy_guidance_ros.core.team.presence import PRESENCE_PERIOD, Missed, Presence
from convoy_guidance_ros.core.timing import Latest

NEWS = 2.0  # s by which a word that is passed on must be newer than our own
MATCHES = 9  # sightings of a landmark, whose median is a teammate's origin


@dataclass
class Teammate:
    """What was last heard of one."""

    heard: Latest[Presence]
    presence: Presence  # in our frame
    heard_us: float  # when it last said that it hears us or, before that, was first heard
    orbit: Orbit | None = None  # ours, when it was last heard
    origins: deque[complex] = field(default_factory=lambda: deque(maxlen=MATCHES))
    unlinked: bool = False  # whether it fell silent together with most of the others
    outvoted: bool = False  # whether it has been silent for so long that it counts no more


class Roster:
    """Call `count` before reading who is heard, and the lanes."""

    def __init__(self, name: str, max_latency: float) -> None:
        self.name = name
        self.teammates: dict[str, Teammate] = {}
        self.heard: list[str] = []
        self.silent: list[str] = []
        self.deaf: list[str] = []  # those that are heard, and have had time to hear us
        self.group: list[str] = []  # those that hear us too, and go round the same way
        self.lane = 0  # of our group: 0 is the ellipse itself
        self.their_lanes: dict[str, int] = {}  # that the silent are likely to have taken
        self.orbit: Orbit | None = None  # ours, if it is live
        self.landmarks = Landmarks()
        self._max_latency = max_latency

    def take(self, name: str, presence: Presence, stamp: float, now: float) -> None:
        """Take a teammate's word, or raise InputError to say why it is skipped."""
        mate = self.teammates.get(name) or Teammate(Latest(self._max_latency), presence, now)
        if self.name in presence.hears or name in self.silent:
            mate.heard_us = now
        mate.heard.take(presence, stamp, now)
        self.teammates[name], mate.orbit = mate, self.orbit
        mate.outvoted = mate.unlinked = False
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
            self._learn(presence.misses, mate.heard.time, origin, now)

    def _learn(self, missed: Missed, time: float, origin: complex, now: float) -> None:
        """Take a silent teammate's last word from another, if we did not hear it ourselves."""
        known, spoken = self.teammates.get(missed.name), time - missed.age
        if known is None or spoken > known.heard.time + NEWS:
            last = missed.last._replace(position=missed.last.position + origin)
            mate = Teammate(Latest(self._max_latency), last, now, outvoted=True)
            mate.heard.take(last, 0.0, spoken)
            self.teammates[missed.name] = mate

    def missed(self, now: float) -> Missed | None:
        """Return a silent teammate to pass on: each in turn."""
        if not self.silent:
            return None
        name = self.silent[round(now / PRESENCE_PERIOD) % len(self.silent)]
        mate = self.teammates[name]
        return Missed(name, max(now - mate.heard.time, 0.0), mate.presence.last_word())

    def count(self, now: float, sense: int, timeout: float, memory: float, lap: float) -> None:
        """Sort the teammates at `now`.

        A group that is cut off may not be gone. So only a majority keeps the ellipse, and every
        other group takes a lane outside it that no other can have chosen.
        """
        ages = {name: now - mate.heard.time for name, mate in self.teammates.items()}
        self.teammates = {
            name: mate
            for name, mate in self.teammates.items()
            if -timeout < ages[name] <= timeout + memory
        }
        self.heard = [name for name in self.teammates if ages[name] <= timeout]
        self.silent = [name for name in self.teammates if ages[name] > timeout]
        self.deaf = [n for n in self.heard if now - self.teammates[n].heard_us > 2 * timeout]
        # Most of a team does not fail at one moment, so then it is the link.
        for name in self.silent:
            together = sum(abs(ages[other] - ages[name]) < timeout / 2 for other in self.silent)
            self.teammates[name].unlinked |= together > max(len(self.teammates) / 2, 1)
        flying = {
            name: mate.presence
            for name, mate in self.teammates.items()
            if mate.presence.sense and not mate.outvoted
        }
        self.group = [
            name
            for name, presence in flying.items()
            if ages[name] <= timeout and presence.sense == sense and self.name in presence.hears
        ]
        ours, others = {self.name, *self.group}, flying.keys() - self.group
        self.lane = _lane(ours, others)
        # The silent are taken to be together if they could be a majority, and otherwise alone.
        silent = others.intersection(self.silent)
        together = bool(silent) and not _lane(silent, ours | others - silent)
        self.their_lanes = {
            name: 0 if together else _lane({name}, ours | others - {name}) for name in silent
        }
        if not self.lane:
            for name in self.silent:
                self.teammates[name].outvoted |= ages[name] > lap


def _lane(group: set[str], others: set[str]) -> int:
    """Return the lane of a group: 0 for a majority, and otherwise one that is its alone."""
    first = min(group)
    before = sum(name < first for name in others)
    if (len(group), not before) > (len(others), False):
        return 0
    return 1 + before if len(group) + len(others) > 2 else 1
