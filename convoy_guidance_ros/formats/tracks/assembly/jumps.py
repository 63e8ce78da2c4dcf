"""Whether samples are those of several vehicles. Times are (n,) in order, points (n, 2) m."""

from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.formats.tracks.assembly.motion import apart

MOST_INTERLEAVED = 8  # Samples that are searched for the same vehicle's next.
LEAST_JUMPS = 6
LEAST_JUMP = 20.0  # m, which a parked receiver's wandering does not reach.
LEAST_JUMP_SPEED = 3.0  # m/s. Slower, it may be a shuttle seen only at its two ends.
LEAST_ZIGZAG = 2.0  # m
LEAST_DETOUR = 0.2  # m a sample
ROAD_SPEED = 50.0  # m/s


class Anomalies(NamedTuple):
    """How unlike single vehicles some groups of samples move."""

    clashes: int  # Of two places at one time.
    detour: float  # m that a sample adds to the path, on average
    lurch: float  # m from where a steady speed would put a sample, on average

    @classmethod
    def of(cls, times: np.ndarray, points: np.ndarray, groups: list[np.ndarray]) -> 'Anomalies':
        """Measure groups of rows."""
        motions = [(times[rows], points[rows]) for rows in groups]
        clashes = sum(int(((np.diff(t) == 0) & (apart(p, 1) > 0)).sum()) for t, p in motions)
        detours = np.concatenate([_detours(own) for _, own in motions])
        lurches = np.concatenate([_lurches(*motion) for motion in motions])
        count = max(1, len(detours))
        return cls(clashes, float(detours.sum()) / count, float(lurches.sum()) / count)

    @property
    def are_suspect(self) -> bool:
        """Whether it is worth looking for a grouping that explains them."""
        return self.clashes > 0 or self.detour > LEAST_DETOUR

    def are_explained(
        self, times: np.ndarray, points: np.ndarray, groups: list[np.ndarray], is_label: bool
    ) -> bool:
        """Whether the groups are vehicles. A counter too ends clashes, so that takes a label."""
        left = Anomalies.of(times, points, groups)
        unties = is_label and 10 * left.clashes < self.clashes
        straightens = (
            self.detour > LEAST_DETOUR
            and 4 * len(groups) <= len(times)
            and 4 * left.detour < self.detour
            and 4 * left.lurch < self.lurch
            and 10 * left.clashes <= self.clashes
        )
        return (unties or straightens) and not any(
            keeps_jumping(times[rows], points[rows]) for rows in groups
        )


def keeps_jumping(times: np.ndarray, points: np.ndarray) -> bool:
    """Whether these are several vehicles' samples. Noise and lone false fixes do not count."""
    if len(times) <= LEAST_JUMPS:
        return False
    signs = (_revisits, _takes_turns, _alternates)
    return any(sign(times, points) for sign in signs) and not _patrols(times, points)


def _patrols(times: np.ndarray, points: np.ndarray) -> bool:
    """A made-up track may list only its few corners, lap after lap."""
    is_drivable = (apart(points, 1) <= ROAD_SPEED * np.diff(times)).all()
    return bool(is_drivable and len(np.unique(points, axis=0)) <= MOST_INTERLEAVED)


def _alternates(times: np.ndarray, points: np.ndarray) -> bool:
    """Whether runs of samples follow each vehicle in turn, with leaps between them."""
    steps = apart(points, 1)
    inner = steps[1:-1]
    is_leap = (inner > ROAD_SPEED * np.maximum(1, np.diff(times)[1:-1])) & (
        inner > 5 * np.maximum(steps[:-2], steps[2:])
    )
    leaps = np.flatnonzero(is_leap) + 1
    if len(leaps) < LEAST_JUMPS:
        return False
    ways, stays = points[leaps + 1] - points[leaps], np.diff(leaps)
    turns_back = (ways[1:] * ways[:-1]).sum(axis=1) < 0
    # Runs of false fixes also go there and back, but are a small share of the samples.
    is_shared = min(stays[::2].sum(), stays[1::2].sum()) > len(times) / 5
    return bool(turns_back.mean() > 0.5 and is_shared)


def _revisits(times: np.ndarray, points: np.ndarray) -> bool:
    """Whether most of the path is jumps between places that nearby samples also visit."""
    steps = apart(points, 1)
    jumps = (steps > LEAST_JUMP) & (steps > LEAST_JUMP_SPEED * np.diff(times))
    swerves = apart(np.diff(points, axis=0), 1) > 0.9 * np.maximum(steps[:-1], steps[1:])
    if jumps.sum() < LEAST_JUMPS or not swerves.any():  # Laps of a circle also revisit.
        return False
    later, earlier = np.full((2, len(points)), np.inf)
    for lag in range(1, min(2 * MOST_INTERLEAVED, len(points))):
        away = apart(points, lag)
        later[:-lag] = np.minimum(later[:-lag], away)
        earlier[lag:] = np.minimum(earlier[lag:], away)
    jumps &= 8 * np.maximum(later[:-1], earlier[1:]) < steps
    return bool(jumps.sum() >= LEAST_JUMPS and steps[jumps].sum() > steps.sum() / 2)


def _takes_turns(times: np.ndarray, points: np.ndarray) -> bool:
    """Whether the path zigzags, yet every second, third or k-th sample lies on a smooth one."""
    steps, detour = apart(points, 1), _detours(points)
    sharp = (detour > LEAST_ZIGZAG) & (detour > 0.3 * (steps[:-1] + steps[1:]))
    sharp &= detour > LEAST_JUMP_SPEED * (times[2:] - times[:-2]) / 2
    if sharp.sum() < max(LEAST_JUMPS, 1.5 * len(sharp) / MOST_INTERLEAVED):
        return False
    strides = range(2, min(MOST_INTERLEAVED, len(points) // 4) + 1)
    rough = _roughness(points, 1)
    return any(4 * _roughness(points, stride) < rough for stride in strides)


def _roughness(points: np.ndarray, stride: int) -> float:
    """The mean second difference, which for noise is the same at every stride."""
    return float(apart(points[stride:] - points[:-stride], stride).mean())


def _detours(points: np.ndarray) -> np.ndarray:
    """Return the (n - 2,) metres that going by each inner point adds to the path."""
    steps = apart(points, 1)
    return steps[:-1] + steps[1:] - apart(points, 2)


def _lurches(times: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Return the (n - 2,) metres from each inner point to where a steady speed would put it."""
    span = times[2:] - times[:-2]
    share = np.divide(np.diff(times)[:-1], span, out=np.zeros_like(span), where=span > 0)
    steady = points[:-2] + share[:, None] * (points[2:] - points[:-2])
    return np.hypot(*(points[1:-1] - steady).T)
