"""The lap-time constraint of the fit, and the warning when it cannot be met."""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.fits import paper_fit
from convoy_guidance_ros.core.fits.lap import Flown, Lap
from convoy_guidance_ros.core.parameters import EncirclementSettings

PLANNED = 0.75  # of `max_wait`: a convoy that turns or stretches makes a lap longer than its plan
OF_DEFAULT = 0.98  # of the paper's lap, and of one at the preferred speed, for the same reason
SWING = 0.25  # a bend that is 1% too tight adds this many % to the lap, as the agent swings wide
PENALTY, DEFAULT_PENALTY = 10.0, 2.0  # % of range for 1% of lateness, with `max_wait` and without
CREEPING = 0.3  # of the agent's speed: the turns of a slower convoy count for less
RESTATE = 0.1  # the change in the quickest lap at which the warning gives a new figure


class LapTimeLimit(NamedTuple):
    """A soft constraint on the time of a lap."""

    period: float  # s
    penalty: float  # for exceeding the limit
    of_cruise_lap: float  # a second limit, as a share of a lap at the preferred speed; 0 for none


class LapTimeConstraint:
    """Ask for the `limit` before each plan, and `note` the lap time that was planned."""

    def __init__(self) -> None:
        self._box: paper_fit.Box | None = None
        self._earlier: complex | None = None  # m/s: the convoy's velocity, lagged by half a lap
        self._turned = 0.0  # of a turn back, that it has made since
        self.warning = ''  # what the operator should know
        self._revisit = self._max_wait = 0.0  # s: the figures that the warning was last given for

    def update(self, velocity: complex, dt: float, settings: EncirclementSettings) -> None:
        """Take the convoy's velocity, `dt` seconds after the last."""
        earlier = velocity if self._earlier is None else self._earlier
        earlier += (earlier - velocity) * math.expm1(-2 * dt / (settings.max_wait or 1.0))
        scale = max(abs(velocity) + abs(earlier), CREEPING * settings.speed)
        self._earlier, self._turned = earlier, abs(velocity - earlier) / scale

    def limit(self, points: np.ndarray, lap: Lap, standoff: float) -> LapTimeLimit:
        """Return the limit from `max_wait`, or else from the paper's orbit round (n,) points."""
        settings = lap.settings
        if settings.max_wait is not None:
            laps = 1 + self._turned / 2  # A convoy that turns back adds half a lap.
            return LapTimeLimit(PLANNED * settings.max_wait * lap.agents / laps, PENALTY, 0.0)
        self._box = paper_fit.bounding_box(points, self._box)
        rim = paper_fit.circumscribe(self._box, standoff, settings.radius_floor).rim()
        too_tight = lap.least_radii(rim.normals, lap.velocities[0], settings.speed) / rim.radii
        period = Flown(rim, settings.speed, lap).periods.max() * max(too_tight.max(), 1.0) ** SWING
        return LapTimeLimit(OF_DEFAULT * float(period) * lap.agents, DEFAULT_PENALTY, OF_DEFAULT)

    def note(self, period: float, lap: Lap) -> None:
        """Take the lap time that the solver is converging on, s."""
        revisit, limit = period / lap.agents, lap.settings.max_wait
        tolerance = RESTATE / 2 if self._revisit else RESTATE
        if limit is None or revisit <= limit * PLANNED * (1 + tolerance):
            self._revisit, self.warning = 0.0, ''
        elif abs(revisit - self._revisit) > RESTATE * self._revisit or limit != self._max_wait:
            self._revisit, self._max_wait = revisit, limit
            how = 'is out of reach' if revisit > limit else 'may be missed where the convoy turns'
            self.warning = f"'max_wait' {how}: the best is a pass about every {revisit:.0f} s"
