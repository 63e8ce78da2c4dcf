"""Commands for ArduPlane in GUIDED: roll, airspeed and height. It refuses them in other modes."""

import math
import time
from typing import Any

from mavros_msgs.msg import AttitudeTarget
from mavros_msgs.srv import CommandInt
from std_msgs.msg import Float64

from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.vehicle.bank import roll_for
from convoy_guidance_ros.core.vehicle.state_observer import lagged
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.shell import Shell

# ArduPlane reads the bits of `type_mask` as roll, pitch and yaw to ignore, and not as their rates.
# This ignores pitch (2), yaw (4), throttle (64) and the attitude as a whole (128).
ROLL_ALONE = 198
GUIDED_CHANGE_SPEED, GUIDED_CHANGE_ALTITUDE = 43000, 43001
ABOVE_HOME = 3  # MAV_FRAME_GLOBAL_RELATIVE_ALT
SPEED_LAG = 3.0  # s: a slower command must not flatten the bank before the aircraft has slowed
LEAST_RAMP = 0.2  # m/s^2, in case its last airspeed was not ours
REPEAT = 0.5  # s between commands: MAVROS awaits no answer, and a change of mode forgets them


class ArduPlane:
    """Answers each command with one roll, and now and then with airspeed and height."""

    def __init__(self, node: Shell[FixedWingSettings]) -> None:
        self._node = node
        self.output = node.advertise(AttitudeTarget, node.settings.attitude_topic)
        self._client = node.create_client(
            CommandInt, node.below('mavros_namespace', 'cmd/command_int')
        )
        self._height = math.nan  # m above home, until it has been used
        node.listen(Float64, node.below('mavros_namespace', 'global_position/rel_alt'), self._take)
        self._pending: list[Any] = []
        self._airspeed = node.settings.speed  # m/s, as it is thought to be by now
        self._asked = self._airspeed  # m/s, in the last command
        self._asked_at = self._sent_at = -math.inf

    def _take(self, height: Float64) -> None:
        self._height = height.data

    def send(self, command: Command, rise: float) -> None:
        """Fly `command`, and `rise` metres higher than now. Zero leaves the height alone."""
        node = self._node
        now = time.monotonic()
        self._airspeed, _ = lagged(self._airspeed, command.speed, SPEED_LAG, now - self._sent_at)
        self._sent_at = now
        roll = roll_for(command._replace(speed=self._airspeed), node.settings.max_bank)
        target = AttitudeTarget(type_mask=ROLL_ALONE)
        messages.set_header(target.header, node.now(), node.settings.frame_id)
        target.orientation.x, target.orientation.w = math.sin(roll / 2), math.cos(roll / 2)
        self.output.publish(target)
        if now - self._asked_at >= REPEAT and self._client.service_is_ready():
            self._ask(command.speed, self._height + rise if rise else math.nan)
            self._asked_at, self._height = now, math.nan

    def _ask(self, airspeed: float, height: float) -> None:
        for future in self._pending:
            if not future.done():
                self._client.remove_pending_request(future)
        # It ramps to each airspeed by the time of the next, for steps would shake its pitch.
        ramp, self._asked = max(abs(airspeed - self._asked) / REPEAT, LEAST_RAMP), airspeed
        requests = [CommandInt.Request(command=GUIDED_CHANGE_SPEED, param2=airspeed, param3=ramp)]
        if math.isfinite(height):
            requests.append(
                CommandInt.Request(command=GUIDED_CHANGE_ALTITUDE, frame=ABOVE_HOME, z=height)
            )
        self._pending = list(map(self._client.call_async, requests))
