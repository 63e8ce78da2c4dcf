"""What the safety filter keeps clear of. Each hazard says what clearance a path leaves."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.safety.backups import HALF_TURN, Paths

NEAREST = 10  # discs of one hazard that are heeded at a time


class Rank(IntEnum):
    """When not all hazards can be kept clear of, the last is given up first."""

    GROUND = 0  # the lower half of the clearance over the terrain
    TARGETS = 1
    MANOEUVRES = 2  # wherever a target that is received can get to
    TEAMMATES = 3
    CLEARANCE = 4  # the rest of that over the terrain
    LOST_TARGETS = 5  # where each was last seen
    AIRSPACE = 6
    REACHABLE = 7  # wherever a target that has timed out can get to
    SILENT_TEAMMATES = 8  # where each most likely is


@dataclass(kw_only=True)
class Hazard(ABC):
    """Anything to keep clear of."""

    rank: Rank
    least: float = 0.0  # m of clearance that must be kept; -inf if all of it is only preferred
    margin: float = 0.0  # m of clearance that is preferred, against errors of the prediction
    urgent: float = 0.0  # m of that which must be kept too, where it could not be regained in time
    climb: float = 0.0  # m/s at which the agent climbs while the filter acts for this hazard

    @property
    def size(self) -> float:
        """The metres that a backup trajectory must run to be past it."""
        return 0.0

    @abstractmethod
    def clearance(self, paths: Paths) -> np.ndarray:
        """Return (parts, commands, backups, points - 1): the least m to it on each segment."""


def nearest(
    paths: Paths, positions: np.ndarray, velocities: np.ndarray, radii: np.ndarray
) -> np.ndarray | slice:
    """Index the discs to heed, by where they will be once the agent could have turned aside."""
    if len(radii) <= NEAREST:
        return slice(None)
    soon = positions + velocities * paths.times[HALF_TURN // 2]
    gaps = np.abs(soon - paths.points[0, 0, HALF_TURN // 2]) - radii
    return np.argpartition(gaps, NEAREST)[:NEAREST]


def closest_approach(offsets: np.ndarray, radii: np.ndarray, endless: bool = False) -> np.ndarray:
    """Return the least m to a disc on each segment, along which offset and radius change evenly.

    With `endless`, the last segment goes on for ever.
    """
    starts, growth = offsets[..., :-1], radii[..., 1:] - radii[..., :-1]
    changes = offsets[..., 1:] - starts + 1e-12
    foot, gain = -starts / changes, growth / np.abs(changes)
    # It is past the foot of the perpendicular; at an end, if the radius changes the faster.
    beyond = np.abs(foot.imag) * gain / np.sqrt(np.maximum(1 - gain * gain, 1e-4))
    along = np.maximum(np.where(np.abs(gain) < 1, foot.real + beyond, gain), 0.0)
    bounded = along[..., :-1] if endless else along
    np.minimum(bounded, 1.0, out=bounded)
    return np.abs(starts + along * changes) - radii[..., :-1] - along * growth


@dataclass
class MovingDiscs(Hazard):
    """Discs that may turn, for up to a quarter turn. Each array is (n,)."""

    positions: np.ndarray  # complex, m
    velocities: np.ndarray  # complex, m/s over the ground
    radii: np.ndarray  # m
    turn_rates: np.ndarray | None = None  # rad/s

    @property
    def size(self) -> float:
        """The largest radius, m."""
        return float(self.radii.max())

    def clearance(self, paths: Paths) -> np.ndarray:
        """Between the points, both the agent and the discs move straight."""
        near, times = nearest(paths, self.positions, self.velocities, self.radii), paths.times
        way: np.ndarray = times
        if self.turn_rates is not None:
            rates = self.turn_rates[near, None] + 1e-6
            turning = np.minimum(times, math.pi / 2 / np.abs(rates))
            turned = np.exp(1j * rates * turning)
            way = (turned - 1) / (1j * rates) + turned * (times - turning)
        centres = self.positions[near, None] + self.velocities[near, None] * way
        radii = self.radii[near, None, None, None] + 0 * times
        return closest_approach(paths.points - centres[:, None, None], radii)


@dataclass
class InsideOrbit(Hazard):
    """All that a moving orbit holds."""

    orbit: Orbit

    def clearance(self, paths: Paths) -> np.ndarray:
        """It is exact near the orbit."""
        points = paths.points - self.orbit.velocity * paths.times
        return self.orbit.shape.distances(points[None, ..., 1:])


@dataclass
class Boundary(Hazard):
    """The edge of where the agent may be. A backup keeps within it for the time of a half turn,
    and must then have room to circle.
    """

    to_edge: Callable[[np.ndarray], np.ndarray]  # m from any points to the edge; outside, < 0
    circle: float  # m: the radius of the least circle that the vehicle can hold

    def clearance(self, paths: Paths) -> np.ndarray:
        """No point of a segment is nearer to the edge than its ends allow."""
        points = paths.points[..., : HALF_TURN + 1]
        centres = points[..., -1:] + 1j * self.circle * paths.headings[..., None] * [1, -1]
        found = self.to_edge(np.concatenate([points, centres], axis=-1))
        ends, circling = found[..., :-2], found[..., -2:].max(axis=-1, keepdims=True) - self.circle
        between = (ends[..., 1:] + ends[..., :-1] - np.abs(np.diff(points))) / 2
        return np.concatenate(
            [between, circling.repeat(len(paths.times) - 1 - HALF_TURN, -1)], axis=-1
        )[None]
