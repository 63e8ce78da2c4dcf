"""What a faulty receiver or link makes of one sender's reports."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.planar import Motion, Pose, unit
from convoy_guidance_ros.parameters.faults import Fault
from convoy_guidance_ros.sim.gnss import DATUM

CREEP_DEVIATIONS = 2.0  # of its stated covariance that a creeping position is off by
WANDER_TIME = 30.0  # s over which a wandering position reaches its full error
WANDER_PERIODS = 60.0, 240.0  # s: the range of the time in which that error turns right round


class Sample(NamedTuple):
    """One report of one target."""

    time: float  # s, when it was measured
    target: int  # index of the topic that it is published on
    motion: Motion
    variance: float = 0.0  # m^2 that it states; 0 is unknown


class Link:
    """Give it every report of its sender, in order."""

    def __init__(
        self, faults: Sequence[Fault], datum: Sequence[float] = (), seed: Sequence[int] = (0,)
    ) -> None:
        self._faults = faults
        self._sent = -math.inf  # s, when the last report that got through was measured
        self._position: complex | None = None  # the one in that report
        self._zero = 0j
        if any(fault.kind == 'zero' for fault in faults):
            self._zero = complex(*LocalFrame(*datum or DATUM).to_xy(0.0, 0.0))
        random = np.random.default_rng(seed)
        self._bearing = random.uniform(0, math.tau)  # rad, of a wander at time 0
        self._veer = float(random.choice([-1, 1])) * math.tau / random.uniform(*WANDER_PERIODS)
        self._memory = max((fault.size for fault in faults if fault.kind == 'replay'), default=0)
        self._past: deque[tuple[float, Motion]] = deque()

    def carry(self, sample: Sample) -> tuple[float, Sample] | None:
        """Return when a report arrives and what has become of it, unless it is lost."""
        time, topic, motion, variance = sample
        active = [fault for fault in self._faults if fault.start <= time < fault.end]
        age = max((fault.size for fault in active if fault.kind == 'replay'), default=0.0)
        if not (recalled := self._recall(time, motion, age)):
            return None
        stamp, ((position, heading), velocity, _) = recalled
        arrival = time
        for kind, _, start, end, vector, size, other in active:
            if kind == 'quiet' or (kind == 'slow' and time - self._sent < size - 1e-6):
                return None
            if kind == 'late':
                arrival += size
            elif kind == 'shared' and other is not None:
                topic = other
            elif kind == 'offset':
                position += vector
            elif kind in ('drift', 'creep'):
                error = vector * (time - start)
                position, velocity = position + error, velocity + vector
                if kind == 'creep':
                    variance += (abs(error) / CREEP_DEVIATIONS) ** 2
            elif kind == 'wander':
                share = min(1.0, (time - start) / WANDER_TIME, (end - time) / WANDER_TIME)
                position += size * share * unit(self._bearing + self._veer * time)
            elif kind == 'rounded':
                position = size * complex(round(position.real / size), round(position.imag / size))

        kinds = {fault.kind for fault in active}
        if kinds & {'frozen', 'stuck'} and self._position is not None:
            position = self._position
        if 'zero' in kinds:
            position = self._zero
        if kinds & {'stuck', 'zero', 'rounded'}:
            velocity = 0j
        if kinds & {'wander', 'rounded'}:
            variance = 0.0
        self._sent, self._position = time, position
        return arrival, Sample(stamp, topic, Motion(Pose(position, heading), velocity), variance)

    def _recall(self, time: float, motion: Motion, age: float) -> tuple[float, Motion] | None:
        """Keep a report, and return the newest that is at least `age` s old."""
        self._past.append((time, motion))
        while len(self._past) > 1 and self._past[1][0] <= time - self._memory:
            self._past.popleft()
        return next((each for each in reversed(self._past) if each[0] <= time - age + 1e-6), None)
