"""Commands for ArduPlane in GUIDED: roll, airspeed and height. It refuses them in other modes."""

import math
import time

from mavros_msgs.msg import AttitudeTarget
from mavros_msgs.srv import CommandInt
from std_msgs.msg import Float64

from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.vehicle.bank import roll_for
from convoy_guidance_ros.core.vehicle.state_observer import lagged
from convoy_guidance_ros.nodes.mavros.service import Service
from convoy_guidance_ros.nodes.messages import stamped
from convoy_guidance_ros.nodes.shell import Shell

# ArduPlane reads the bits of `type_mask` as roll, pitch and yaw to ignore, and not as their rates.
# This ignores pitch (2), yaw (4), throttle (64) and the attitude as a whole (128).
ROLL_ALONE = 198
GUIDED_CHANGE_SPEED, GUIDED_CHANGE_ALTITUDE = 43000, 43001
ABOVE_HOME = 3  # MAV_FRAME_GLOBAL_RELATIVE_ALT
LEAST_RAMP = 0.2  # m/s^2, in case its last airspeed was not ours
REPEAT = 0.5  # s between commands: MAVROS awaits no answer, and a change of mode forgets them
NO_SPEED_LAG = "'speed_lag' is 0, so the bank is wrong while the airspeed changes: try 2.5 s"


class ArduPlane:
    """Answers each command with one roll, and now and then with airspeed and height."""

    def __init__(self, node: Shell[FixedWingSettings]) -> None:
        self._node = node
        self.output = node.advertise(AttitudeTarget, node.settings.attitude_topic)
        self._commands = Service.of_mavros(node, CommandInt, 'cmd/command_int')
        self._height = math.nan  # m above home, until it has been used
        node.listen(Float64, node.below('mavros_namespace', 'global_position/rel_alt'), self._take)
        self._airspeed = node.settings.speed  # m/s, as it is thought to be by now
        self._asked = self._airspeed  # m/s, in the last command
        self._sent_at = -math.inf
        if node.settings.top_speed > node.settings.speed and not node.settings.speed_lag:
            node.get_logger().warning(NO_SPEED_LAG)

    def _take(self, height: Float64) -> None:
        self._height = height.data

    def send(self, command: Command, rise: float) -> None:
        """Fly `command`, and `rise` metres higher than now. Zero leaves the height alone."""
        node, now = self._node, time.monotonic()
        # A slower command must not flatten the bank before the aircraft has slowed.
        lag = node.settings.speed_lag
        self._airspeed, _ = lagged(self._airspeed, command.speed, lag, now - self._sent_at)
        self._sent_at = now
        roll = roll_for(command._replace(speed=self._airspeed), node.settings.max_bank)
        target = AttitudeTarget(type_mask=ROLL_ALONE)
        target.orientation.x, target.orientation.w = math.sin(roll / 2), math.cos(roll / 2)
        self.output.publish(stamped(target, node.now(), node.settings.frame_id))
        if now - self._commands.called_at >= REPEAT and not self._commands.absence:
            self._ask(command.speed, self._height + rise if rise else math.nan)
            self._height = math.nan

    def _ask(self, airspeed: float, height: float) -> None:
        # It ramps to each airspeed by the time of the next, for steps would shake its pitch.
        ramp, self._asked = max(abs(airspeed - self._asked) / REPEAT, LEAST_RAMP), airspeed
        requests = [CommandInt.Request(command=GUIDED_CHANGE_SPEED, param2=airspeed, param3=ramp)]
        if math.isfinite(height):
            requests.append(
                CommandInt.Request(command=GUIDED_CHANGE_ALTITUDE, frame=ABOVE_HOME, z=height)
            )
        self._commands.call(*requests)
