"""Stands in for the topics that `encirclement_node` reads, in a run without ROS."""

from contextlib import suppress

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.sim.convoy import Convoy
from convoy_guidance_ros.sim.gnss import Globe
from convoy_guidance_ros.sim.receiver import Receiver
from convoy_guidance_ros.sim.scenario import Scenario


class Feed:
    """Hands a scenario's messages to encirclement. A refused one is skipped, as in a node."""

    def __init__(self, scenario: Scenario, encirclement: Encirclement) -> None:
        self._encirclement = encirclement
        self._convoy = Convoy(scenario.route, scenario.convoy)
        self._gnss = (Globe(), Receiver(scenario.convoy)) if scenario.convoy.has_receiver else None

    def deliver(self, now: float, position: complex, odometry: complex) -> None:
        """Give all that is due by `now`. The agent is at `position`, and says `odometry`."""
        encirclement = self._encirclement
        with suppress(InputError):
            encirclement.take_odometry(odometry, now, now)
        if self._gnss:
            for fix in self._gnss[1].fixes(now, position):
                with suppress(InputError):
                    encirclement.take_own_fix(*fix, now)
        for time, index, (pose, velocity, _) in self._convoy.reports(now):
            with suppress(InputError):
                if self._gnss:
                    encirclement.take_fix(index, *self._gnss[0].fix(pose.position), time, now)
                else:
                    encirclement.take_report(index, Report(time, pose.position, velocity), now)
