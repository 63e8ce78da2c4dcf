"""Detects an aircraft that does not fly the airspeed or the height that it is sent."""

from collections import deque

import numpy as np

from convoy_guidance_ros.core.planar import Motion, unit

WINDOW = 30.0  # s over which each is judged
SPACING = 0.5  # s between samples
GAP = 3.0  # s without a command, after which the window starts again
STRAIGHT = 0.7  # length of the mean heading vector, above which airspeed cannot be told from wind
SPEED_ERROR = 0.1  # of the airspeed asked
HEIGHT_ERROR = 3.0  # m

OTHER_AIRSPEED = (
    'the airspeed is not as commanded: see its limits, and that the firmware takes one'
)
OTHER_HEIGHT = 'the height is not as commanded: see that the firmware takes one'


class SetpointMonitor:
    """An autopilot may ignore either setpoint and report no error, so the motion is checked."""

    def __init__(self) -> None:
        self._samples: deque[tuple[float, complex, complex, float, float, float]] = deque(
            maxlen=round(WINDOW / SPACING)
        )

    def add(
        self, time: float, motion: Motion, height: float, *, airspeed: float, rise: float
    ) -> None:
        """Add the measured motion over the ground, with the airspeed and rise that are asked."""
        elapsed = time - self._samples[-1][0] if self._samples else SPACING
        if not 0 <= elapsed <= GAP:
            self._samples.clear()
        elif elapsed >= SPACING:
            self._samples.append(
                (time, unit(motion.pose.heading), motion.velocity, height, airspeed, rise)
            )

    def warnings(self, now: float) -> list[str]:
        """Return what has not been followed for a whole window."""
        if len(self._samples) != self._samples.maxlen or now - self._samples[-1][0] > GAP:
            return []
        _, headings, velocities, *rest = np.array(self._samples).T
        heights, airspeeds, rises = (each.real for each in rest)
        found = []

        # Fit: velocity = (airspeed + excess) * heading + wind.
        if abs(headings.mean()) < STRAIGHT:
            turning = headings - headings.mean()
            unexplained = velocities - airspeeds * headings
            excess = np.vdot(turning, unexplained) / np.vdot(turning, turning)
            if abs(excess.real) > SPEED_ERROR * airspeeds.mean():
                found.append(OTHER_AIRSPEED)

        side = np.sign(rises[-1])
        if (side * rises).min() > HEIGHT_ERROR > side * (heights[-1] - heights[0]):
            found.append(OTHER_HEIGHT)
        return found
