"""The simulated agent's own GNSS receiver."""

import heapq
import math
from collections.abc import Iterator

from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.tracking.report import EXACT
from convoy_guidance_ros.parameters.faults import ReceiverSettings, parse_faults
from convoy_guidance_ros.sim.gnss import Globe
from convoy_guidance_ros.sim.link import Link, Sample

PERIOD = 0.2  # s between fixes, as from most autopilots' receivers


class Receiver:
    """Makes fixes of the agent's true position. Faults are timed from the first one."""

    def __init__(self, settings: ReceiverSettings) -> None:
        self._link = Link(parse_faults('fix_faults', settings.fix_faults, of_targets=False))
        self._globe = Globe()
        self._start, self._last = math.inf, -math.inf
        self._queue: list[tuple[float, float, tuple[float, float], float]] = []
        self.variance = EXACT  # m^2 that the fix last yielded states; 0 is unknown

    def fixes(self, now: float, position: complex) -> Iterator[tuple[float, float, float]]:
        """Yield the latitude, longitude and stamp of each fix that has arrived by `now`."""
        self._start = min(self._start, now)
        elapsed = now - self._start
        if not 0 <= now - self._last < PERIOD - 1e-6:
            self._last = now
            measured = Sample(elapsed, 0, Motion(Pose(position, 0.0), 0j), EXACT)
            if sent := self._link.carry(measured):
                arrival, (time, _, motion, variance) = sent
                fix = self._globe.fix(motion.pose.position)
                heapq.heappush(self._queue, (arrival, now + (time - elapsed), fix, variance))
        while self._queue and self._queue[0][0] <= elapsed:
            _, stamp, fix, self.variance = heapq.heappop(self._queue)
            yield *fix, stamp
