"""What is known of the teammates now, and the hazards that they are."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import shorten
from convoy_guidance_ros.core.safety.hazards import MovingDiscs, Rank
from convoy_guidance_ros.core.team.landmarks import Landmarks
from convoy_guidance_ros.core.team.radial_offset import padded_separation
from convoy_guidance_ros.core.team.teammate_list import TeammateList
from convoy_guidance_ros.core.team.teammate_tracker import TeammateTracker

MARGIN = 1.5  # times the padding of the separation, which leaves neighbouring offsets free
VELOCITY_WINDOW = 0.5  # s over which the velocity is taken of an agent that we do not drive


class TeamPicture:
    """Call `advance` in every step."""

    def __init__(self, name: str, settings: GuidanceSettings) -> None:
        self.mates = TeammateList(name, settings.max_latency)
        self.tracker = TeammateTracker(self.mates)
        self.now = 0.0
        self._positions: deque[tuple[float, complex]] = deque(
            maxlen=round(VELOCITY_WINDOW * settings.rate) + 2
        )

    @property
    def has_strays(self) -> bool:
        """Whether any teammate has timed out, or is not going round with the agent."""
        return len(self.mates.teammates) + len(self.mates.relayed) > len(self.mates.group)

    def advance(
        self,
        now: float,
        orbit: Orbit | None,
        discs: Discs | None,
        wind: complex,
        lap_time: float,
        settings: GuidanceSettings,
    ) -> None:
        """Move on to `now`, with the orbit and the discs if they are live."""
        mates, self.now = self.mates, now
        mates.landmarks = Landmarks(now, orbit, discs)
        mates.classify(
            now, settings.sense, settings.teammate_timeout, settings.teammate_memory, lap_time
        )
        self.tracker.advance(now, orbit, wind, settings)

    def add_position(self, position: complex, time: float) -> None:
        """Take the agent's position as it was measured."""
        if not self._positions or time != self._positions[-1][0]:
            self._positions.append((time, position))

    def measured_velocity(self, settings: GuidanceSettings) -> complex:
        """Return the agent's velocity by its positions alone, m/s."""
        (before, there), (then, here) = self._positions[0], self._positions[-1]
        if then <= before:
            return 0j
        return shorten((here - there) / (then - before), 3 * settings.top_speed)

    def hazards(self, settings: GuidanceSettings) -> list[MovingDiscs]:
        """Return the discs round those that are received, and round the others' hypotheses."""
        if not (self.mates.teammates or self.mates.relayed):
            return []
        separation, found = settings.separation or 0.0, []
        margin = MARGIN * (padded_separation(settings) - separation)
        if received := [(*each, turn_rate) for each, turn_rate in self.tracker.received(settings)]:
            positions, velocities, uncertainties, turn_rates = np.array(received).T
            radii = uncertainties.real + separation
            known = MovingDiscs(
                positions, velocities, radii, turn_rates.real, rank=Rank.TEAMMATES, margin=margin
            )
            # They give way too, so in a pinch what is imminent counts for more than what is not.
            found += [replace(known, least=-math.inf, urgent=margin), known]
        if timed_out := self.tracker.hypothesised(settings):
            positions, velocities, uncertainties = np.array(timed_out).T
            radii = np.full(len(timed_out), separation)
            likely = MovingDiscs(
                positions, velocities, radii, rank=Rank.SILENT_TEAMMATES, margin=margin
            )
            # A vague place must not cost the margins of those that are known.
            vague = radii + uncertainties.real
            found += [likely, replace(likely, radii=vague, least=-math.inf, urgent=margin)]
        return found
