"""Carries each agent's presence to the others, in a run without ROS."""

import random
from collections.abc import Sequence
from contextlib import suppress

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.team.presence import PRESENCE_PERIOD
from convoy_guidance_ros.sim.flight import Flight


class Radio:
    """It loses messages at random, and all those to and from an agent that is silent."""

    def __init__(self, flights: Sequence[Flight], seed: int) -> None:
        self._flights, self._random = flights, random.Random(seed)
        self._sent_at = -PRESENCE_PERIOD

    def carry(self, now: float) -> None:
        """Call it after every agent has stepped."""
        if len(self._flights) < 2 or now - self._sent_at < PRESENCE_PERIOD - 1e-6:
            return
        self._sent_at = now
        linked = [flight for flight in self._flights if flight.hears_team]
        for sender in linked:
            if presence := sender.guidance.presence:
                for each in linked:
                    if each is not sender and self._random.random() >= each.events.team_dropout:
                        with suppress(InputError):
                            each.guidance.take_presence(sender.name, presence, now, now)
