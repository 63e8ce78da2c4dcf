"""The part of `autopilot_node` that asks for `failsafe_mode` when our commands stop."""

import time
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from mavros_msgs.msg import AttitudeTarget, PositionTarget

from convoy_guidance_ros.core.safety.failsafe import Action, State
from convoy_guidance_ros.nodes.diagnostics import NodeReport
from convoy_guidance_ros.nodes.mavros.command_watchdog import CommandWatchdog
from convoy_guidance_ros.nodes.mavros.control import Control
from convoy_guidance_ros.nodes.mavros.mode_request import ModeRequest
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

# All that MAVROS takes from us, so that a converter or a multiplexer that stops counts too.
SETPOINTS = {
    'setpoint_velocity/cmd_vel': TwistStamped,
    'setpoint_velocity/cmd_vel_unstamped': Twist,
    'setpoint_raw/attitude': AttitudeTarget,
    'setpoint_raw/local': PositionTarget,
}


class FailsafeMode(ModeRequest):
    """Due once for each run of commands."""

    cause = 'commands stopped'

    def __init__(self, node: Shell[AutopilotSettings], control: Control) -> None:
        super().__init__(node, control, 'failsafe_mode')
        self.watchdog = CommandWatchdog(node.settings.period)
        for topic, kind in SETPOINTS.items():
            node.listen(kind, node.below('mavros_namespace', topic), self._take_command)

    def _take_command(self, _: Any) -> None:
        self.watchdog.feed(time.monotonic())
        self._asked_at = None

    def take_report(self, report: NodeReport) -> None:
        output = report.values.get('output', Action.SILENT.value)
        if (report.state, output) == (State.DISABLED.value, Action.STOP.value):
            self.watchdog.stand_down()
        elif output != Action.SILENT.value:
            self.watchdog.note_sending(time.monotonic())

    def _is_due(self) -> bool:
        return self.watchdog.expired(time.monotonic())
