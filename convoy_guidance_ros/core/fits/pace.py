"""How long a lap may take, and the warning when that is out of reach."""

from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.fits import paper_fit
from convoy_guidance_ros.core.fits.lap import Flown, Lap

PLANNED = 0.75  # of `max_wait`: a convoy that turns or stretches makes a lap longer than its plan
PACE = 0.98  # of a lap at the preferred speed, for the same reason
SWING = 0.25  # a bend that is 1% too tight adds this many % to the lap, as the agent swings wide
ASKED, UNASKED = 10.0, 2.0  # % of range that 1% of lateness is worth, with `max_wait` and without
RESTATE = 0.1  # the change in the quickest lap at which the warning gives a new figure


class Deadline(NamedTuple):
    """What the solver is to meet."""

    period: float  # s
    price: float  # of being late
    pace: float  # of the time of a lap at the preferred speed, which it may take at most; or 0


class Pace:
    """Ask for a `deadline` before each plan, and `note` what came of it."""

    def __init__(self) -> None:
        self._box: paper_fit.Box | None = None
        self.warning = ''  # what the operator should know
        self._wait = self._limit = 0.0  # s: the figures that it was last given for

    def deadline(self, points: np.ndarray, lap: Lap) -> Deadline:
        """Return that of `max_wait`, or else that of the paper's orbit round the (n,) points."""
        settings = lap.settings
        if settings.max_wait is not None:
            return Deadline(PLANNED * settings.max_wait * lap.agents, ASKED, 0.0)
        self._box = paper_fit.bounding_box(points, self._box)
        rim = paper_fit.circumscribe(self._box, settings.standoff, settings.radius_floor).rim()
        too_tight = (lap.least_radii(rim.normals, lap.drifts[0], settings.speed) / rim.radii).max()
        period = Flown(rim, settings.speed, lap).periods.max() * max(too_tight, 1.0) ** SWING
        return Deadline(float(period) * lap.agents, UNASKED, PACE)

    def note(self, period: float, lap: Lap) -> None:
        """Take the seconds of the lap that the solver is making for."""
        wait, limit = period / lap.agents, lap.settings.max_wait
        if limit is None or wait <= limit * PLANNED * (1 + RESTATE / (2 if self._wait else 1)):
            self._wait, self.warning = 0.0, ''
        elif abs(wait - self._wait) > RESTATE * self._wait or limit != self._limit:
            self._wait, self._limit = wait, limit
            verdict = 'is out of reach' if wait > limit else 'may be missed where the convoy turns'
            self.warning = f"'max_wait' {verdict}: the best is a pass about every {wait:.0f} s"
