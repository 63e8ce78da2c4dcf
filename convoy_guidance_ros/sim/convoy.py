"""What a simulated convoy reports: unsynchronised, noisy, late and with gaps."""

import cmath
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.sim.routes import Route
from convoy_guidance_ros.sim.unicycle import Motion

BATCH = 256  # reports worked out at a time for each target
HALF_SPAN = 0.1  # s each side, over which velocity is differenced


class Sample(NamedTuple):
    """One report of one target."""

    time: float  # s, when it was measured
    target: int
    motion: Motion


class Convoy:
    """Samples a route. The reports depend on the seed alone, not on when they are asked for."""

    def __init__(self, route: Route, settings: ConvoySettings) -> None:
        if len(route.names) != len(settings.target_topics):
            raise InputError(
                f"parameter 'target_topics' names {len(settings.target_topics)} topics, "
                f"but 'tracks' hold {len(route.names)} vehicles"
            )
        self._route, self._settings = route, settings
        self._random = np.random.default_rng(settings.seed)
        self._phases = self._random.random(len(route.names))
        self._queue: deque[Sample] = deque()
        self._rounds = 0

    def reports(self, now: float) -> Iterator[Sample]:
        """Yield those that are due by `now` and not yet given, oldest first."""
        measured_by = now - self._settings.report_delay
        while self._rounds <= measured_by * self._settings.report_rate:
            batch = (sample for i in range(len(self._phases)) for sample in self._batch(i))
            self._queue.extend(sorted(batch))
            self._rounds += BATCH
        while self._queue and self._queue[0].time <= measured_by:
            yield self._queue.popleft()

    def _batch(self, index: int) -> Iterator[Sample]:
        settings, route = self._settings, self._route
        times = (self._rounds + self._phases[index] + np.arange(BATCH)) / settings.report_rate
        noise = self._random.standard_normal((2, 2 * BATCH)).view(complex)
        positions = route.track(index, times) + settings.report_noise * noise[0]
        velocities = headings = np.zeros(BATCH)
        if route.knows_velocity:
            moved = route.track(index, times + HALF_SPAN) - route.track(index, times - HALF_SPAN)
            headings = np.angle(moved)
            velocities = moved / (2 * HALF_SPAN) + settings.report_twist_noise * noise[1]
        kept = self._random.random(BATCH) >= settings.dropout
        columns = (column[kept].tolist() for column in (times, positions, headings, velocities))
        for time, position, heading, velocity in zip(*columns, strict=True):
            if not cmath.isnan(position):
                yield Sample(time, index, Motion(Pose(position, heading), velocity))
