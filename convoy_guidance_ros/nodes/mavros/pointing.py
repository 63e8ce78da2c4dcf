"""What the nodes that point an autopilot's gimbal share: when to take it, and to give it back."""

import time

from diagnostic_msgs.msg import DiagnosticArray
from mavros_msgs.srv import CommandInt

from convoy_guidance_ros.core.parameters.loop_settings import L
from convoy_guidance_ros.core.safety.failsafe import DRIVING
from convoy_guidance_ros.nodes.diagnostics import REPORT_TIMEOUT, read_reports
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.shell import Shell

RELEASES = 3  # MAVROS passes on no acknowledgement, so a release is repeated in case one is lost


class PointingNode(Shell[L]):
    """Points while guidance drives and the inputs last, and then gives the gimbal back."""

    def __init__(self, name: str, kind: type[L]) -> None:
        super().__init__(name, kind)
        self.frames = Frames(self, self.settings.frame_id)
        self.commands = Service.of_mavros(self, CommandInt, 'cmd/command_int')
        self.driving = Last[bool](REPORT_TIMEOUT)
        self.firmware = ''  # as `autopilot_node` names it
        self.releases_owed = 0
        self.listen(DiagnosticArray, '/diagnostics', self._take_diagnostics, eager=True)

    def _take_diagnostics(self, message: DiagnosticArray) -> None:
        for report in read_reports(message):
            if (report.role, report.namespace) == ('guidance', self.get_namespace()):
                self.driving.keep(report.values.get('output') in [a.value for a in DRIVING])
            elif (report.role, report.namespace) == ('autopilot', self.get_namespace()):
                self.firmware = report.values.get('firmware', '')

    def point(self) -> bool:
        """Point the gimbal, or return False if an input is missing."""
        raise NotImplementedError

    def release(self) -> None:
        """Give the gimbal back."""
        raise NotImplementedError

    def step(self) -> None:
        """Point, or make a release that is owed."""
        self.drain()
        if self.commands.absence:
            return
        if self.driving.fresh and self.point():
            self.releases_owed = RELEASES
        elif self.releases_owed:
            self.releases_owed -= 1
            self.release()

    def close(self) -> None:
        while self.releases_owed:
            self.releases_owed -= 1
            self.release()
            time.sleep(0.05)
        super().close()

    @property
    def absences(self) -> list[str]:
        """Whether MAVROS or guidance is missing."""
        problems = [self.commands.absence] if self.commands.absence else []
        if self.driving.fresh is None:
            problems.append(f'no guidance in {self.get_namespace()} reports on /diagnostics')
        return problems
