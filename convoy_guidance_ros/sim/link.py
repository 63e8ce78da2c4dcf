"""What a faulty receiver or link makes of one sender's reports."""

import math
from collections.abc import Sequence

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.parameters.faults import Fault
from convoy_guidance_ros.sim.gnss import DATUM


class Link:
    """Give it every report of its sender, in order."""

    def __init__(self, faults: Sequence[Fault], datum: Sequence[float] = ()) -> None:
        self._faults = faults
        self._sent = -math.inf  # s, when the last report that got through was measured
        self._position: complex | None = None  # the one in that report
        self._zero = 0j
        if any(fault.kind == 'zero' for fault in faults):
            self._zero = complex(*LocalFrame(*datum or DATUM).to_xy(0.0, 0.0))

    def carry(self, time: float, motion: Motion) -> tuple[float, Motion] | None:
        """Return when a report measured at `time` arrives and what it says, unless it is lost."""
        (position, heading), velocity, arrival = motion.pose, motion.velocity, time
        active = [fault for fault in self._faults if fault.start <= time < fault.end]
        for kind, _, start, _, vector, seconds in active:
            if kind == 'quiet' or (kind == 'slow' and time - self._sent < seconds - 1e-6):
                return None
            if kind == 'late':
                arrival += seconds
            elif kind == 'offset':
                position += vector
            elif kind == 'drift':
                position, velocity = position + vector * (time - start), velocity + vector

        kinds = {fault.kind for fault in active}
        if kinds & {'frozen', 'stuck'} and self._position is not None:
            position = self._position
        if 'zero' in kinds:
            position = self._zero
        if kinds & {'stuck', 'zero'}:
            velocity = 0j
        self._sent, self._position = time, position
        return arrival, Motion(Pose(position, heading), velocity)
