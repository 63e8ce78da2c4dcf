"""Stands in for the topics that `encirclement_node` reads, in a run without ROS."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Protocol

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.timing import MonotonicClock
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.sim.convoy import Convoy
from convoy_guidance_ros.sim.gnss import Globe
from convoy_guidance_ros.sim.link import Sample
from convoy_guidance_ros.sim.receiver import Receiver
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.simulated_terrain import Road


class Reporting(Protocol):
    """Simulated targets."""

    def reports(self, now: float) -> Iterable[Sample]:
        """Return those that are due by `now` and not yet given, oldest first."""


class SteppedClock(MonotonicClock):
    """Encirclement's clock on a computer whose time is set: it is given the true time."""

    def __init__(self, at: float, by: float) -> None:
        super().__init__()
        self._at, self._by = at, by

    def reading(self, now: float) -> float:
        """Return what the computer's clock says at the true time `now`."""
        return now + self._by if now >= self._at else now

    def advance(self, now: float, steady: float | None = None) -> float:
        return super().advance(self.reading(now), steady)


class Feed:
    """Hands a scenario's messages to encirclement. A refused one is skipped, as in a node."""

    def __init__(
        self, scenario: Scenario, encirclement: Encirclement, targets: Reporting | None = None
    ) -> None:
        convoy = scenario.convoy
        self._convoy = targets or Convoy(scenario.route, convoy)
        self._gnss = (Globe(), Receiver(convoy)) if convoy.has_receiver else None
        self._road = None
        if scenario.guidance.height_above_targets:
            self._road = Road(scenario.relief, convoy.origin_altitude, convoy.seed)
        self._clock = SteppedClock(*convoy.clock_step) if convoy.clock_step else None
        self.connect(encirclement)

    def connect(self, encirclement: Encirclement) -> None:
        """Deliver to this one from now on."""
        self._encirclement = encirclement
        encirclement.clock = self._clock or encirclement.clock

    def _stamp(self, time: float) -> float:
        """Return the agent's stamp. It is of encirclement's computer; the targets' are not."""
        return self._clock.reading(time) if self._clock else time

    def deliver(self, now: float, position: complex, odometry: complex) -> None:
        """Give all that is due by `now`. The agent is at `position`, and says `odometry`."""
        encirclement = self._encirclement
        encirclement.take_steady_time(now, now)
        with suppress(InputError):
            encirclement.take_odometry(odometry, self._stamp(now), now)
        if self._gnss:
            receiver = self._gnss[1]
            for latitude, longitude, time in receiver.fixes(now, position):
                with suppress(InputError):
                    encirclement.take_own_fix(
                        latitude, longitude, self._stamp(time), now, receiver.variance
                    )
        for time, index, (pose, velocity, _), variance in self._convoy.reports(now):
            with suppress(InputError):
                if self._gnss:
                    fix = self._gnss[0].fix(pose.position)
                    altitude = self._road.altitude(pose.position) if self._road else math.nan
                    encirclement.take_fix(index, *fix, time, now, variance, altitude)
                else:
                    z = self._road.z(pose.position) if self._road else math.nan
                    report = Report(time, pose.position, velocity, variance=variance, height=z)
                    encirclement.take_report(index, report, now)
