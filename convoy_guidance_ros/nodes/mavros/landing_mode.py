"""The part of `autopilot_node` that asks for `landing_mode` when guidance has arrived."""

from convoy_guidance_ros.core.safety.failsafe import ARRIVED, ORDERED, State
from convoy_guidance_ros.nodes.diagnostics import REPORT_TIMEOUT, NodeReport
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.mavros.control import Control
from convoy_guidance_ros.nodes.mavros.mode_request import ModeRequest
from convoy_guidance_ros.nodes.shell import Shell


class LandingMode(ModeRequest):
    """Due once for each return, so a pilot who breaks off the landing is not overruled."""

    cause = ARRIVED

    def __init__(self, node: Shell, control: Control) -> None:
        super().__init__(node, control, 'landing_mode')
        self._state, self._spent = Last[str](REPORT_TIMEOUT), False

    def take_report(self, report: NodeReport) -> None:
        self._state.keep(report.state)

    def _is_due(self) -> bool:
        state, mode = self._state.fresh, self._control.mode
        if not mode.armed or state in (State.ORBITING.value, ORDERED):
            self._spent, self._asked_at = False, None
        due = state == ARRIVED and mode.obeying and not self._spent
        self._spent |= due
        return due
