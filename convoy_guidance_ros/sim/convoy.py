"""What a simulated convoy reports: unsynchronised, noisy, late, with gaps and with faults."""

import cmath
from collections import deque
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.tracking.report import EXACT
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.faults import parse_faults
from convoy_guidance_ros.sim.link import Link, Sample
from convoy_guidance_ros.sim.routes import Route

BATCH = 256  # reports worked out at a time for each target
HALF_SPAN = 0.1  # s each side, over which velocity is differenced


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
        self._links = _links(settings)
        by_fix = settings.target_type == 'navsatfix'
        self._variance = max(settings.report_noise**2, EXACT) if by_fix else 0.0
        self._queue: deque[tuple[float, Sample]] = deque()  # by when each is sent
        self._rounds = 0

    def reports(self, now: float) -> Iterator[Sample]:
        """Yield those that are due by `now` and not yet given, oldest first."""
        measured_by = now - self._settings.report_delay
        while self._rounds <= measured_by * self._settings.report_rate:
            batch = (sample for i in range(len(self._phases)) for sample in self._batch(i))
            self._queue = deque(sorted([*self._queue, *batch], key=itemgetter(0)))
            self._rounds += BATCH
        while self._queue and self._queue[0][0] <= measured_by:
            yield self._queue.popleft()[1]

    def _batch(self, index: int) -> Iterator[tuple[float, Sample]]:
        settings, route, link = self._settings, self._route, self._links[index]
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
            if cmath.isnan(position):
                continue
            sample = Sample(time, index, Motion(Pose(position, heading), velocity), self._variance)
            if sent := link.carry(sample) if link else (time, sample):
                yield sent


def _links(settings: ConvoySettings) -> list[Link | None]:
    """Return each target's link, or None for one with no faults."""
    faults = parse_faults('target_faults', settings.target_faults)
    count = len(settings.target_topics)
    for line, fault in zip(settings.target_faults, faults, strict=True):
        if max(fault.target or 0, fault.topic or 0) >= count:
            raise InputError(f"parameter 'target_faults': {line!r}, but there are {count} targets")
    own = ([fault for fault in faults if fault.target in (None, index)] for index in range(count))
    return [
        Link(each, settings.datum, (settings.seed, index)) if each else None
        for index, each in enumerate(own)
    ]
