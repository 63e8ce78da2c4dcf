"""The part of `autopilot_node` that asks for `failsafe_mode` when our commands stop."""

import time
from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from mavros_msgs.msg import AttitudeTarget, PositionTarget
from mavros_msgs.srv import CommandInt, SetMode

from convoy_guidance_ros.core.safety.failsafe import Action, State
from convoy_guidance_ros.core.vehicle.autopilot_mode import MODE_TIMEOUT
from convoy_guidance_ros.nodes.diagnostics import NodeReport
from convoy_guidance_ros.nodes.mavros.command_watchdog import CommandWatchdog
from convoy_guidance_ros.nodes.mavros.control import OBEYING, Control
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

DO_SET_MODE, CUSTOM_MODE = 176, 1.0  # MAV_CMD, and the MAV_MODE_FLAG that it takes
# All that MAVROS takes from us, so that a converter or a multiplexer that stops counts too.
SETPOINTS = {
    'setpoint_velocity/cmd_vel': TwistStamped,
    'setpoint_velocity/cmd_vel_unstamped': Twist,
    'setpoint_raw/attitude': AttitudeTarget,
    'setpoint_raw/local': PositionTarget,
}


class FailsafeMode:
    """It asks just after a heartbeat, so that it knows of any mode that the pilot has chosen."""

    def __init__(self, node: Shell[AutopilotSettings], control: Control) -> None:
        self.watchdog = CommandWatchdog(node.settings.period)
        self._wanted, self._control = node.settings.failsafe_mode, control
        self._by_name = Service.of_mavros(node, SetMode, 'set_mode')
        self._by_number = Service.of_mavros(node, CommandInt, 'cmd/command_int')
        self._asked_at: float | None = None  # until the mode changes, or the commands come again
        for topic, kind in SETPOINTS.items():
            node.listen(kind, node.below('mavros_namespace', topic), self._take_command)

    def _take_command(self, _: Any) -> None:
        self.watchdog.feed(time.monotonic())
        self._asked_at = None

    def take_report(self, report: NodeReport) -> None:
        """Take guidance's status."""
        output = report.values.get('output', Action.SILENT.value)
        if (report.state, output) == (State.DISABLED.value, Action.STOP.value):
            self.watchdog.stand_down()
        elif output != Action.SILENT.value:
            self.watchdog.note_sending(time.monotonic())

    def after_heartbeat(self) -> bool:
        """Ask for the mode if the commands have stopped. Tell whether it did."""
        if self._control.mode_name not in OBEYING:
            self._asked_at = None
        return self.watchdog.expired(time.monotonic()) and self._ask()

    def _ask(self) -> bool:
        """Ask for the mode, if the autopilot has it."""
        firmware = self._control.firmware
        name = firmware.own_name(self._wanted) if firmware else self._wanted
        if name is None:
            return False
        if firmware and (number := firmware.mode_number(name)) is not None:
            request = CommandInt.Request(
                command=DO_SET_MODE, param1=CUSTOM_MODE, param2=float(number)
            )
            self._by_number.call(request)
        else:
            self._by_name.call(SetMode.Request(custom_mode=name))
        self._asked_at = time.monotonic()
        return True

    @property
    def problems(self) -> list[str]:
        """Why the mode would not be entered, or was not."""
        firmware = self._control.firmware
        if firmware and not firmware.own_name(self._wanted):
            return [f"no {self._wanted} on {firmware}: change 'failsafe_mode'"]
        if self._asked_at and time.monotonic() - self._asked_at > MODE_TIMEOUT:
            return [f'{self._wanted} was not entered: take over']
        return [self._by_name.absence] if self._by_name.absence else []
