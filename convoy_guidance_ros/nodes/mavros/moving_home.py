"""The part of `autopilot_node` that keeps the autopilot's home where guidance would land."""

import math
import time
from functools import partial

from mavros_msgs.msg import Altitude, HomePosition
from mavros_msgs.srv import CommandInt
from sensor_msgs.msg import NavSatFix

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.nodes import messages, supervision
from convoy_guidance_ros.nodes.airspace_topics import LATCHED
from convoy_guidance_ros.nodes.diagnostics import REPORT_TIMEOUT
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.mavros.control import Control
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.shell import Shell

SET_HOME, HERE = 179, 1.0  # MAV_CMD_DO_SET_HOME, and its `param1` for the vehicle's own position
ABOVE_SEA, ABOVE_HOME = 0, 3  # MAV_FRAME
PERIOD = 5.0  # s between moves: PX4 reports home every 2 s, and ArduRover stores each
NEAR = 3.0  # m from its place, within which home is left alone
TRIES = 3


class MovingHome:
    """Home keeps its height, for fences, return heights and our own commands count from that.

    It moves only while the autopilot obeys us: ArduPlane would start its return afresh. Neither
    autopilot resets a moved home when it is armed, so that is done here.
    """

    def __init__(self, node: Shell, control: Control) -> None:
        below = partial(node.below, 'mavros_namespace')
        self._control, self._was_armed = control, True
        self._commands = Service.of_mavros(node, CommandInt, 'cmd/command_int')
        self._place = Last[tuple[float, float]](REPORT_TIMEOUT)
        self._height = Last[float](REPORT_TIMEOUT)  # PX4's home's, m above the sea
        self._home: tuple[float, float] | None = None
        self._unanswered = 0  # moves, since home last changed
        node.listen(NavSatFix, supervision.LANDING_TOPIC, self._take_place)
        self._altitude = node.listen(Altitude, below('altitude'), self._take_altitude)
        node.create_subscription(HomePosition, below('home_position/home'), self._take, LATCHED)

    def _take_place(self, message: NavSatFix) -> None:
        self._place.keep(messages.read_fix(message))

    def _take_altitude(self, message: Altitude) -> None:
        if math.isfinite(height := message.amsl - message.relative):
            self._height.keep(height)

    def _take(self, message: HomePosition) -> None:
        if (home := (message.geo.latitude, message.geo.longitude)) != self._home:
            self._home, self._unanswered = home, 0

    def after_heartbeat(self) -> None:
        """Move home, if that is due."""
        mode, firmware, place = self._control.mode, self._control.firmware, self._place.fresh
        if mode.armed and not self._was_armed and not mode.airborne:
            self._commands.call(CommandInt.Request(command=SET_HOME, param1=HERE))
        self._was_armed = bool(mode.armed)
        due = time.monotonic() - self._commands.called_at > PERIOD
        if not (due and mode.obeying and firmware and place):
            return
        # PX4 reads every height as above the sea, whatever the frame.
        frame, z = (ABOVE_SEA, self._height.fresh) if firmware.px4 else (ABOVE_HOME, 0.0)
        if self._home and math.hypot(*LocalFrame(*place).to_xy(*self._home)) < NEAR:
            self._unanswered = 0
        elif z is not None:
            x, y = (round(degrees * 1e7) for degrees in place)
            self._commands.call(CommandInt.Request(command=SET_HOME, frame=frame, x=x, y=y, z=z))
            self._unanswered += 1

    @property
    def problems(self) -> list[str]:
        """Why home is not where it should be."""
        firmware = self._control.firmware
        if firmware and firmware.px4 and self._height.fresh is None:
            return [f'home is not moved, as {self._altitude.why_silent()}']
        if self._unanswered > TRIES:
            return ["home is not moved: it is refused, or MAVROS's home_position plugin is off"]
        return []
