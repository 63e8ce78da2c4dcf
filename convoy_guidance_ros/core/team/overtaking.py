"""Keeps the agent behind a teammate that is leaving, or a hypothesis of one.

The safety filter alone would pass it on the outside. At much the same speed the pass never ends,
and the agent is led away from the convoy.
"""

import math

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.safety.escapes import Hazards
from convoy_guidance_ros.core.steering import AgentState, Command

SAME_WAY = 0.5  # of cruise speed, along our heading: anything slower is soon passed
ABREAST = 0.5  # turn radii from a disc
# Times are in units of 1 / `max_turn_rate`.
CLOSING_TIME = 4.0  # the time constant of coming up behind one
PATIENCE = 1.5  # for flying abreast of one that is between the agent and its way


class Overtaking:
    """Slows behind the discs. If it is caught abreast of one, it turns back the long way round."""

    def __init__(self) -> None:
        self.side = 0  # of the turn back, +1 to the left
        self._turned = 0.0  # rad at the limit: for which it has been abreast, or turning back

    def avoid(
        self,
        wish: Command,
        agent: AgentState,
        strays: Hazards,
        slowest: float,
        dt: float,
        settings: GuidanceSettings,
    ) -> Command:
        """Return the wish, changed so that it does not race the `strays`."""
        limit, ahead = settings.max_turn_rate, unit(-agent.pose.heading)
        offsets, velocities = strays.positions * ahead, strays.velocities * ahead
        ranges = np.abs(offsets) + 1e-9
        gaps, same_way = ranges - strays.radii, velocities.real > SAME_WAY * settings.speed
        self._turned += limit * dt
        if self.side:
            # The law takes over once that is the shorter way round.
            agrees = wish.turn_rate * self.side > 0 and self._turned > math.pi / 2
            if not (agrees or self._turned > math.tau):
                return Command(slowest, self.side * limit)
            self.side, self._turned = 0, 0.0

        barring = (offsets.imag * wish.turn_rate > 0) & (gaps < ABREAST * settings.turn_radius)
        if abs(wish.turn_rate) < limit or not (same_way & barring).any():
            self._turned = 0.0
        elif self._turned > PATIENCE:
            self.side, self._turned = -int(np.sign(wish.turn_rate)), 0.0

        bearings, front = offsets / ranges, same_way & (offsets.real > 0)
        closing = (velocities * bearings.conjugate()).real + gaps * limit / CLOSING_TIME
        most = (closing[front] / bearings.real[front]).min(initial=math.inf)
        return wish._replace(speed=min(wish.speed, max(float(most), slowest)))
