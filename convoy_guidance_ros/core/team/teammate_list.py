"""Which teammates are live and which have timed out, and the vote on radial offsets (lanes)."""

import cmath
import math
import statistics
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.team.landmarks import CENTRE, Landmarks
from convoy_guidance_ros.core.team.presence import PRESENCE_PERIOD, Presence, RelayedState
from convoy_guidance_ros.core.team.sightings import Sighting
from convoy_guidance_ros.core.timing import Latest

RELAY_LEAD = 2.0  # s by which a relayed state must be newer than our own
CONFIRMED_FOR = 1.0  # s for which an entry in the heartbeat list is valid
MATCHES = 9  # sightings of a landmark, whose median is a teammate's origin


@dataclass
class Teammate:
    """One teammate's last known state."""

    latest: Latest[Presence]
    presence: Presence  # in our frame, and with the motion of any later sighting
    acknowledged: float  # when it last listed us as received or, before that, first reported
    origins: deque[complex] = field(default_factory=lambda: deque(maxlen=MATCHES))
    located: float = -math.inf  # the time of that motion
    confirmed: float = -math.inf  # when encirclement last had its heartbeat
    gone: bool = False  # whether encirclement has lost it too
    outvoted: bool = False  # whether it has shown no life for so long that it counts no more
    lane: int = 0  # that it is likely to have taken, if it has timed out but still has the ellipse
    lane_alone: int = 0  # and if it has lost the ellipse too


class TeammateList:
    """Call `classify` before reading the lists of teammates, and the lanes."""

    def __init__(self, name: str, max_latency: float) -> None:
        self.name = name
        self.teammates: dict[str, Teammate] = {}
        self.relayed: dict[str, tuple[float, RelayedState]] = {}  # received later by others
        self.received: list[str] = []  # those that are live
        self.timed_out: list[str] = []  # those that have timed out
        self.not_receiving: list[
            str
        ] = []  # live, but not receiving us, though they have had time to
        self.group: list[str] = []  # those that receive us too, and go round the same way
        self.lane = 0  # of our group: 0 is the ellipse itself
        self.landmarks = Landmarks()
        self._max_latency = max_latency
        self._vote: tuple[object, ...] = ()  # all that the lanes were last worked out from
        self._heartbeats_at = -math.inf  # when the last heartbeat list came
        self._confirmed = -math.inf  # when encirclement last had our heartbeat

    @property
    def missing(self) -> list[str]:
        """The teammates that have timed out, here or by the word of others."""
        return [*self.timed_out, *self.relayed]

    @property
    def isolated(self) -> bool:
        """Whether the agent is alone, and has left the ellipse to others."""
        return self.lane > 0 and not self.group

    @property
    def has_orbiting_teammate(self) -> bool:
        """Whether any teammate, live or timed out, is likely to be going round too."""
        mates = self.teammates.values()
        return any(each.presence.sense and not (each.gone or each.outvoted) for each in mates)

    def update(self, name: str, presence: Presence, stamp: float, now: float) -> None:
        """Take a teammate's presence, or raise InputError to say why it is skipped."""
        if presence.landed:
            self.relayed.pop(name, None)
            self.teammates.pop(name, None)
            return
        mate = self.teammates.get(name) or Teammate(Latest(self._max_latency), presence, now)
        self._vote = self._vote if name in self.teammates else ()
        if self.name in presence.hears or name in self.timed_out:
            mate.acknowledged = now
        mate.latest.update(presence, stamp, now)
        self.teammates[name], mate.outvoted = mate, False
        self.relayed.pop(name, None)
        ours = self.landmarks.position(presence.landmark, mate.latest.time)
        if ours is not None and not cmath.isnan(presence.mark):
            mate.origins.append(ours - presence.mark)
        origin = 0j
        if mate.origins:
            origin = complex(
                statistics.median([each.real for each in mate.origins]),
                statistics.median([each.imag for each in mate.origins]),
            )
        mate.presence = presence._replace(position=presence.position + origin)
        mate.located = mate.latest.time
        if presence.misses and presence.misses.name != self.name:
            self._take_relayed(presence.misses, mate.latest.time, origin)

    def _take_relayed(self, relayed_state: RelayedState, time: float, origin: complex) -> None:
        """Take relayed hypotheses for a timed-out teammate, if we missed its last message."""
        known = self.teammates.get(relayed_state.name)
        if known is None or time - relayed_state.age > known.located + RELAY_LEAD:
            ours = tuple(
                each._replace(position=each.position + origin) for each in relayed_state.hypotheses
            )
            self.relayed[relayed_state.name] = time, relayed_state._replace(hypotheses=ours)
            self.teammates.pop(relayed_state.name, None)

    def take_roll(self, ages: Mapping[str, float], now: float) -> None:
        """Take the seconds since each agent's last heartbeat, or raise InputError."""
        if not all(is_bounded(age) and age >= 0 for age in ages.values()):
            raise InputError('a roll needs a time of 0 s or more for each agent')
        self._heartbeats_at = now
        for name, age in ages.items():
            if name == self.name:
                self._confirmed = now - age
            elif name in self.teammates:
                self.teammates[name].confirmed = now - age

    def take_sighting(self, name: str, sighting: Sighting, now: float) -> None:
        """Take a teammate's motion from the ground station, if we have missed its own word."""
        mate, time = self.teammates.get(name), now - sighting.age
        centre = self.landmarks.position(CENTRE, time)
        if mate and centre is not None and time > mate.located + PRESENCE_PERIOD:
            offset, velocity, turn_rate, _ = sighting
            mate.located = time
            mate.presence = mate.presence._replace(
                position=centre + offset, velocity=velocity, turn_rate=turn_rate
            )

    def classify(self, now: float, sense: int, timeout: float, memory: float, lap: float) -> None:
        """Sort the teammates at `now`."""
        ages = {name: now - mate.latest.time for name, mate in self.teammates.items()}
        self.teammates = {
            name: mate
            for name, mate in self.teammates.items()
            if -timeout < ages[name] <= timeout + memory
        }
        self.relayed = {
            name: (time, relayed_state)
            for name, (time, relayed_state) in self.relayed.items()
            if 0 <= now - time + relayed_state.age <= timeout + memory
        }
        self.received = [name for name in self.teammates if ages[name] <= timeout]
        self.timed_out = [name for name in self.teammates if ages[name] > timeout]
        self.not_receiving = [
            n for n in self.received if now - self.teammates[n].acknowledged > 2 * timeout
        ]
        presences = {name: self.teammates[name].presence for name in self.received}
        self.group = [
            name
            for name, each in presences.items()
            if each.sense == sense and self.name in each.hears
        ]
        # A teammate must drop off the heartbeat list before its timeout changes the vote.
        heartbeat_timeout = max(timeout - CONFIRMED_FOR / 2, CONFIRMED_FOR)
        for name, mate in self.teammates.items():
            mate.gone = (
                name not in presences
                and heartbeat_timeout < self._heartbeats_at - mate.confirmed < math.inf
            )
        self._share_lanes(unlisted=heartbeat_timeout < now - self._confirmed < math.inf)
        for name in self.timed_out:
            mate = self.teammates[name]
            lifeless = min(ages[name], now - mate.confirmed) > lap
            mate.outvoted = lifeless and (mate.outvoted or not self.lane)

    def _share_lanes(self, unlisted: bool) -> None:
        """Settle our lane, and predict the others'. We are `unlisted` if encirclement has lost us.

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
        confirmed = {name for name, mate in self.teammates.items() if mate.confirmed > -math.inf}
        outvoted = {name for name, mate in self.teammates.items() if mate.outvoted}
        vote = ours, voters, everyone, confirmed, outvoted, self.received, self.timed_out, unlisted
        if vote == self._vote:  # The rest costs the square of the team's size.
            return
        self._vote = vote
        self.lane = _offset(ours, voters, everyone, unlisted and not self.group)
        # Timed-out teammates are taken to be together if they could be a majority, else alone.
        silent = voters.intersection(self.timed_out)
        together = bool(silent) and not _offset(silent, voters, everyone)
        for name, mate in self.teammates.items():
            if name not in ours and not mate.outvoted:
                mate.lane = 0 if together else _offset({name}, voters | {name}, everyone | {name})
            if name not in self.timed_out:
                mate.lane_alone = _offset({name}, everyone, everyone, name in confirmed)


def _offset(group: set[str], voters: set[str], everyone: set[str], unlisted: bool = False) -> int:
    """Return the lane of a group: 0 for a majority, and otherwise one that is its alone."""
    first, others = min(group), voters - group
    own = 1 + sum(name < first for name in everyone)
    if unlisted and everyone != group:
        return own
    if (len(group), first == min(voters | group)) > (len(others), False):
        return 0
    return own if len(everyone) > 2 else 1
