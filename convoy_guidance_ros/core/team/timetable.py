"""Where on a steadily moving orbit an agent is, as a share of the lap's time."""

import math

import numpy as np

from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.rim import SAMPLES
from convoy_guidance_ros.core.vehicle import speed_schedule


class Timetable:
    """A lap at one airspeed. `velocity` is the shape's, relative to the air."""

    def __init__(self, shape: Shape, velocity: complex, speed: float, sense: int) -> None:
        order = sense * np.arange(SAMPLES + 1) % SAMPLES  # The last closes the loop.
        self._points, self._normals, self._radii = (each[order] for each in shape.rim())
        self._sense = sense
        own, self.passing = speed_schedule.passing(self._normals, velocity, speed, sense)  # m/s
        self._against = self.passing - own  # m/s at which the path comes to meet the agent
        segments = speed_schedule.segment_times(self._points[:-1], self.passing[:-1])
        times = np.append(0, np.cumsum(segments))
        self.period = float(times[-1])  # s
        self._shares = times / self.period

    def locate(self, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return for (n,) positions the share of the lap, and the metres outside the path."""
        offsets = positions[:, None] - self._points[:-1]
        nearest = np.abs(offsets).argmin(axis=1)
        local = (positions - self._points[nearest]) * self._normals[nearest].conjugate()
        # Off the path, the same angle is a longer arc.
        stretch = np.maximum(1 + local.real / self._radii[nearest], 0.5)
        ahead = self._sense * local.imag / stretch / self.passing[nearest]  # s
        return (self._shares[nearest] + ahead / self.period) % 1, local.real

    def points_at(self, shares: np.ndarray) -> np.ndarray:
        """Return the points of the path at any shares of a lap."""
        return np.interp(shares % 1, self._shares, self._points)

    def passing_at(self, share: float) -> float:
        """Return the speed along the path at a share of the lap, m/s."""
        return float(np.interp(share, self._shares, self.passing))

    def least_gap(self, count: int) -> float:
        """Return how near two of `count` evenly timed agents come, m."""
        slots = self._shares[:-1, None] + np.arange(1, count // 2 + 1) / count
        others = self.points_at(slots)
        return float(np.abs(others - self._points[:-1, None]).min(initial=math.inf))

    def flyable_speed(self, share: float, seconds: float, turn_rate: float) -> float:
        """Return the highest airspeed at which the bends of the next seconds can be flown, m/s.

        It solves (speed + against)^2 = speed * turn_rate * radius.
        """
        soon = (self._shares - share) % 1 <= max(seconds / self.period, 0.1)
        sweep, against = turn_rate * self._radii[soon], self._against[soon]
        root = np.sqrt(np.maximum(sweep * (sweep - 4 * against), 0))
        return float((sweep / 2 - against + root / 2).min(initial=math.inf))
