"""The convoy as an obstacle to a route."""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import unit

NORMALS = np.exp(1j * np.arange(24) * math.tau / 24)  # of the sides of the hull
NEAREST = 12  # loose discs that are heeded


class Obstacles(NamedTuple):
    """What a route must keep out of, besides the zones."""

    discs: Discs | None = None  # the targets'
    solid: bool = False  # whether the convoy may be anywhere inside the orbit
    teammates: tuple[tuple[complex, float], ...] = ()  # position and separation, m


class ConvoyShape:
    """The convex hull of the tracked discs, or else the orbit itself, and the other discs."""

    def __init__(self, orbit: Orbit | None, obstacles: Obstacles, agent: complex) -> None:
        self.orbit, discs = orbit, obstacles.discs
        self.velocity = orbit.velocity if orbit else 0j
        self.growth = max(orbit.rates[1].real, 0.0) if orbit and obstacles.solid else 0.0  # m/s
        self.centre = orbit.ellipse.centre if orbit else agent
        self._normals = NORMALS * unit(orbit.ellipse.tilt if orbit else 0.0)
        self._extents = self._rates = np.zeros((0, len(NORMALS)))  # m and m/s along each normal
        self._loose: list[tuple[complex, float]] = []

        hulled = np.zeros(0, bool)
        if discs:
            hulled = (discs.states == TrackStatus.TRACKED) & bool(orbit and not obstacles.solid)
            at, radii = discs.positions[~hulled], discs.radii[~hulled]
            near = np.argsort(np.abs(at - agent) - radii)[:NEAREST]
            self._loose = list(zip(at[near].tolist(), radii[near].tolist(), strict=True))
        if discs and hulled.any():
            self.centre = complex(discs.positions[hulled].mean())
            self._extents = self._along(discs.positions[hulled]) + discs.radii[hulled, None]
            self._rates = self._along(discs.velocities[hulled])
        elif orbit:
            self._extents = np.array([list(map(orbit.shape.extent, self._normals.tolist()))])
            self._rates = self._along(np.array([self.velocity])) + self.growth

    def _along(self, vectors: np.ndarray) -> np.ndarray:
        return (vectors[..., None] * self._normals.conjugate()).real

    def off(self, points: np.ndarray) -> np.ndarray:
        """Return about the metres from the orbit to each point."""
        return self.orbit.shape.distances(points) if self.orbit else np.zeros(points.shape)

    def hull_room(self, points: np.ndarray, seconds: float) -> np.ndarray:
        """Return the metres from each point to all that the hull sweeps in so many seconds."""
        if not len(self._extents):
            return np.full(points.shape, math.inf)
        extents = (self._extents + seconds * self._rates.clip(0)).max(axis=0)
        return (self._along(points) - extents).max(axis=-1)

    def loose_room(self, points: np.ndarray) -> np.ndarray:
        """Return the metres from each point to the discs that the orbit does not go round."""
        room = np.full(points.shape, math.inf)
        for position, radius in self._loose:
            room = np.minimum(room, np.abs(points - position) - radius)
        return room
