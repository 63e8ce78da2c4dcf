"""Points that every agent knows, by which their frames are matched."""

import math

from convoy_guidance_ros.core.discs import NO_DISCS, Discs, TrackStatus
from convoy_guidance_ros.core.orbit import Orbit

CENTRE = -1  # the landmark of an agent that knows no target


class Landmarks:
    """The tracked targets, by index, and the centre of the ellipse."""

    def __init__(
        self, time: float = 0.0, orbit: Orbit | None = None, discs: Discs | None = None
    ) -> None:
        self._time, self._orbit, self._discs = time, orbit, discs or NO_DISCS

    def first(self) -> tuple[int, complex]:
        """Return the one to tell teammates of, and where it is: NaN if there is none."""
        tracked = self._discs.ids[self._discs.states == TrackStatus.TRACKED.value]
        number = int(tracked[0]) if len(tracked) else CENTRE
        position = self.position(number, self._time)
        return number, complex(math.nan) if position is None else position

    def position(self, number: int, time: float) -> complex | None:
        """Return where one is at a time near ours, if we know it."""
        ahead, orbit, discs = time - self._time, self._orbit, self._discs
        if abs(ahead) > 1:
            return None
        if number == CENTRE:
            return orbit and orbit.ellipse.centre + ahead * orbit.velocity
        if (row := discs.ids.searchsorted(number)) == len(discs.ids):
            return None
        if discs.ids[row] != number or discs.states[row] != TrackStatus.TRACKED.value:
            return None
        return complex(discs.positions[row] + ahead * discs.velocities[row])
