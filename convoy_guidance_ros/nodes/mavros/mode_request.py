"""Asks an autopilot for the mode that one of our parameters names."""

import time

from mavros_msgs.srv import CommandInt, SetMode

from convoy_guidance_ros.core.vehicle.autopilot_mode import MODE_TIMEOUT
from convoy_guidance_ros.nodes.diagnostics import NodeReport
from convoy_guidance_ros.nodes.mavros.control import OBEYING, Control
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.shell import Shell

DO_SET_MODE, CUSTOM_MODE = 176, 1.0  # MAV_CMD, and the MAV_MODE_FLAG that it takes


class ModeRequest:
    """It asks just after a heartbeat, so that it knows of any mode that the pilot has chosen."""

    cause: str  # as the pilot is told it

    def __init__(self, node: Shell, control: Control, parameter: str) -> None:
        self.wanted: str = getattr(node.settings, parameter)
        self._parameter, self._control = parameter, control
        self._by_name = Service.of_mavros(node, SetMode, 'set_mode')
        self._by_number = Service.of_mavros(node, CommandInt, 'cmd/command_int')
        self._asked_at: float | None = None  # until the mode changes

    def take_report(self, report: NodeReport) -> None:
        """Take guidance's status."""
        raise NotImplementedError

    def _is_due(self) -> bool:
        raise NotImplementedError

    def after_heartbeat(self) -> bool:
        """Ask for the mode if that is due. Tell whether it did."""
        if self._control.mode_name not in OBEYING:
            self._asked_at = None
        return self._is_due() and self._ask()

    def _ask(self) -> bool:
        """Ask for the mode, if the autopilot has it."""
        firmware = self._control.firmware
        name = firmware.own_name(self.wanted) if firmware else self.wanted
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
        if firmware and not firmware.own_name(self.wanted):
            return [f"no {self.wanted} on {firmware}: change '{self._parameter}'"]
        if self._asked_at and time.monotonic() - self._asked_at > MODE_TIMEOUT:
            return [f'{self.wanted} was not entered: take over']
        return [self._by_name.absence] if self._by_name.absence else []
