"""A vehicle's escape manoeuvres, and the clearance of each from moving discs.

An escape is a turn at the limit through one of ANGLES, and then a straight run. Paths are through
the air, so the wind is taken off the discs' velocities.
"""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.planar import Pose, unit

STEP = math.pi / 16  # rad of turn between the points of a path
TURNED = STEP * np.arange(21)  # rad that a turn at the limit would have made, at each point
ANGLES = STEP * np.array([0, *(side * n for n in (1, 2, 4, 6, 8, 11, 15, 20) for side in (1, -1))])
SIDES = np.sign(ANGLES)
LEAVING = 0.15  # of the speed: how fast a disc that the agent is already in must be left
FEW = 8  # discs that every escape is tried against at first

# (escapes, points): the turn and the run of each path, for a turn radius of 1.
_SO_FAR = np.minimum(TURNED, np.abs(ANGLES)[:, None])
_ARCS = np.sin(_SO_FAR) + 1j * SIDES[:, None] * (1 - np.cos(_SO_FAR))
_ENDS = np.exp(1j * ANGLES)[:, None]
_RUNS = _ENDS * (TURNED - _SO_FAR)


class Hazards(NamedTuple):
    """Any moving discs, as seen from the agent now and from the air that it moves in."""

    positions: np.ndarray  # (n,) complex, m
    velocities: np.ndarray  # (n,) complex, m/s
    radii: np.ndarray  # (n,) m

    def joined(self, other: 'Hazards') -> 'Hazards':
        """Return the discs of both."""
        return Hazards(*map(np.concatenate, zip(self, other, strict=True)))

    def gaps(self, start: complex, velocity: complex, after: float, span: float) -> np.ndarray:
        """Return (n,) least m outside each disc, on a straight run from `start` at `after` s."""
        offsets = start - self.positions - after * self.velocities
        return nearest(offsets, (velocity - self.velocities) * span) - self.radii


class Escapes(NamedTuple):
    """Paths from one pose."""

    points: np.ndarray  # (escapes, points) complex, m from where the agent is now
    times: np.ndarray  # (points,) s from now

    @classmethod
    def starting(
        cls, pose: Pose, time: float, speeds: tuple[float, float], turn_rate: float, span: float
    ) -> 'Escapes':
        """`speeds` are those of the turn and of the run, which ends after `span` s."""
        run = span - TURNED[-1] / turn_rate
        local = (speeds[0] * _ARCS + speeds[1] * _RUNS) / turn_rate
        local = np.hstack([local, local[:, -1:] + _ENDS * speeds[1] * run])
        times = time + np.append(TURNED / turn_rate, span)
        return cls(pose.position + local * unit(pose.heading), times)

    def best(
        self, hazards: Hazards, speed: float, bonus: np.ndarray | float = 0.0, skip: int = 0
    ) -> tuple[int, float]:
        """Return the escape with the most slack plus `bonus`, and its slack.

        Slack is the least distance outside any disc, from the point `skip` on. Of many discs, one
        is tried against all escapes only once it has spoilt the best.
        """
        points, times = self.points[:, skip:], self.times[skip:]
        if len(hazards.radii) <= FEW:
            slack = _gaps(points, times, hazards, speed).min(axis=1)
            best = int((slack + bonus).argmax())
            return best, float(slack[best])
        chosen = np.argpartition(np.abs(hazards.positions) - hazards.radii, FEW)[:FEW]
        slack = np.full(len(points), math.inf)
        while True:
            some = Hazards(*(each[chosen] for each in hazards))
            slack = np.minimum(slack, _gaps(points, times, some, speed).min(axis=1))
            best = int((slack + bonus).argmax())
            gaps = _gaps(points[best : best + 1], times, hazards, speed)[0]
            if gaps.min() >= slack[best] - 1e-9:
                return best, float(slack[best])
            chosen = np.argpartition(gaps, 2)[:2]


def nearest(starts: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """Return the distance from the origin to each straight segment."""
    along = -(starts / (changes + 1e-12)).real
    return np.abs(starts + changes * np.minimum(np.maximum(along, 0.0), 1.0))


def _gaps(points: np.ndarray, times: np.ndarray, hazards: Hazards, speed: float) -> np.ndarray:
    """Return (paths, n) least m outside each disc."""
    offsets = points[:, :, None] - (hazards.positions + times[:, None] * hazards.velocities)
    radii = np.minimum(
        hazards.radii, np.abs(hazards.positions) + LEAVING * speed * times[:-1, None]
    )
    return (nearest(offsets[:, :-1], offsets[:, 1:] - offsets[:, :-1]) - radii).min(axis=1)
