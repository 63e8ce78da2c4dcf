"""`cmd_vel` in, a roll command for ArduPlane out."""

import math

from geometry_msgs.msg import Twist, TwistStamped
from mavros_msgs.msg import AttitudeTarget

from convoy_guidance_ros.core.bank import FixedWingSettings, roll_for
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.shell import Shell

# ArduPlane reads the bits of `type_mask` as roll, pitch and yaw to ignore, and not as their rates.
# This ignores pitch (2), yaw (4), throttle (64) and the attitude as a whole (128).
ROLL_ALONE = 198


class FixedWingNode(Shell[FixedWingSettings]):
    """Answers each command with one roll. Silent when guidance is, it lets the aircraft loiter."""

    def __init__(self) -> None:
        super().__init__('fixed_wing_node', FixedWingSettings)
        settings = self.settings
        self._attitude = self.advertise(AttitudeTarget, settings.attitude_topic)
        self.listen(
            messages.command_type(settings), settings.cmd_vel_topic, self._convert, eager=True
        )

    def _convert(self, message: Twist | TwistStamped) -> None:
        command = messages.read_command(message)
        if command.speed <= 0:  # As wings level, a stop would fly the aircraft away.
            raise InputError('an aircraft cannot stop')
        roll = roll_for(command, self.settings.max_bank)
        target = AttitudeTarget(type_mask=ROLL_ALONE)
        messages.set_header(target.header, self.now(), self.settings.frame_id)
        target.orientation.x, target.orientation.w = math.sin(roll / 2), math.cos(roll / 2)
        self._attitude.publish(target)
