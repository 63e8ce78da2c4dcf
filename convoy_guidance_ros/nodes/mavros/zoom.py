"""Sends a field of view to the autopilot's camera."""

import math
import time

from mavros_msgs.srv import CommandInt, CommandLong

from convoy_guidance_ros.nodes.mavros.gimbal_protocol import zoom_percent
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.mavros.stream_requests import BLOCKED
from convoy_guidance_ros.nodes.shell import Shell

SET_ZOOM, RANGE = 531, 2.0  # MAV_CMD_SET_CAMERA_ZOOM and ZOOM_TYPE_RANGE
LEAST_CHANGE = 0.02  # of the image's width


class Zoom:
    """PX4 passes on only a broadcast, and does not answer. ArduPilot drives the camera itself.

    A lost answer blocks MAVROS's other commands, so ArduPilot's is awaited only until it has
    accepted once.
    """

    def __init__(self, node: Shell, narrowest: float, widest: float) -> None:
        self.problem = ''
        self._range, self._sent, self._accepted = (narrowest, widest), math.inf, False
        self._long = Service.of_mavros(node, CommandLong, 'cmd/command')
        self._int = Service.of_mavros(node, CommandInt, 'cmd/command_int')

    def set(self, width: float, firmware: str) -> None:
        """Send the image's width, rad, if it has changed."""
        px4 = firmware.startswith('PX4')
        if (answer := self._long.answer()) and not px4:
            self._accepted = answer.success
        if not firmware or self._long.absence:
            self.problem = 'no zoom, as ' + (
                self._long.absence or 'the autopilot is not known yet'
            )
            return
        if answer or px4 or self._accepted:
            refused = not (px4 or self._accepted)
            self.problem = 'the autopilot does not accept zoom: see CAM1_TYPE' * refused
        percent = zoom_percent(width, *self._range)
        fields = {'command': SET_ZOOM, 'param1': RANGE, 'param2': percent}
        if not (px4 or self._accepted):
            if time.monotonic() - self._long.called_at > BLOCKED:
                self._long.call(CommandLong.Request(**fields))
                self._sent = width
        elif abs(width - self._sent) > LEAST_CHANGE * width:
            if px4:
                self._long.call(CommandLong.Request(broadcast=True, **fields))
            else:
                self._int.call(CommandInt.Request(**fields))
            self._sent = width

    def widen(self, firmware: str) -> None:
        """Send the widest zoom. The pilot may then change it, so it is not remembered."""
        self.set(self._range[1], firmware)
        self._sent = math.inf
