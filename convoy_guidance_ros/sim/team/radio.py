"""Carries the agents' messages to each other, and to and from encirclement, without ROS."""

import random
from collections.abc import Sequence
from contextlib import suppress

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.team.presence import PRESENCE_PERIOD
from convoy_guidance_ros.core.team.sightings import SightingRelay
from convoy_guidance_ros.sim.flight import Flight


class Radio:
    """It loses a team's messages at random, and all those of an agent that is out of reach."""

    def __init__(self, flights: Sequence[Flight], encirclement: Encirclement, seed: int) -> None:
        self._flights, self.encirclement = flights, encirclement
        self._random, self._sent_at = random.Random(seed), -PRESENCE_PERIOD
        self._relay = SightingRelay()

    def _arrives(self, flight: Flight) -> bool:
        return len(self._flights) < 2 or self._random.random() >= flight.events.team_dropout

    def send_fit(self, orbit: Orbit | None, now: float) -> None:
        """Hand the agents what encirclement has just made."""
        discs, roll = self.encirclement.discs, self.encirclement.roll
        sightings = self._relay.recent(now) if roll else {}
        for flight in (each for each in self._flights if each.hears_ground):
            if self._arrives(flight):
                flight.guidance.take_discs(discs, now, now)
            if self._arrives(flight):
                flight.guidance.take_roll(roll, now)
                flight.guidance.take_sightings(sightings, now)
            if flight.guidance.settings.height_above_targets and self._arrives(flight):
                flight.guidance.take_heights(self.encirclement.heights, now, now)
            if orbit and self._arrives(flight):
                flight.guidance.take_orbit(orbit, now, now)

    def send_abilities(self, now: float) -> None:
        """Tell encirclement what each agent can do."""
        for flight in self._flights:
            if flight.hears_ground and self._arrives(flight):
                self.encirclement.take_ability(flight.guidance.ability, now, flight.name)
                if sighting := flight.guidance.sighting:
                    self._relay.add({flight.name: sighting}, now)

    def send_presences(self, now: float) -> None:
        """Tell each agent of the others, if that is due."""
        if len(self._flights) < 2 or now - self._sent_at < PRESENCE_PERIOD - 1e-6:
            return
        self._sent_at = now
        linked = [flight for flight in self._flights if flight.hears_team]
        for sender in linked:
            if presence := sender.guidance.presence:
                for each in linked:
                    if each is not sender and self._arrives(each):
                        with suppress(InputError):
                            each.guidance.take_presence(sender.name, presence, now, now)
