"""`cmd_vel` in, commands for an aircraft's autopilot out."""

from geometry_msgs.msg import Twist, TwistStamped

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.vehicle.velocity_command import CLIMB_GAIN
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.mavros.arduplane import ArduPlane
from convoy_guidance_ros.nodes.mavros.px4_plane import Px4Plane
from convoy_guidance_ros.nodes.shell import Shell


class FixedWingNode(Shell[FixedWingSettings]):
    """Answers each command. Silent when guidance is, it leaves the aircraft to its autopilot."""

    def __init__(self) -> None:
        super().__init__('fixed_wing_node', FixedWingSettings)
        settings = self.settings
        self._aircraft = Px4Plane(self) if settings.autopilot == 'px4' else ArduPlane(self)
        self.listen(
            messages.command_type(settings), settings.cmd_vel_topic, self._convert, eager=True
        )

    def _convert(self, message: Twist | TwistStamped) -> None:
        command, climb = (
            messages.read_command(message),
            getattr(message, 'twist', message).linear.z,
        )
        if command.speed <= 0:  # As wings level, a stop would fly the aircraft away.
            raise InputError('an aircraft cannot stop')
        self.drain()
        # An autopilot wants a height and not a climb, so undo guidance's own height loop.
        self._aircraft.send(command, climb / CLIMB_GAIN if is_bounded(climb) else 0.0)

    def status(self) -> Status:
        output = self._aircraft.output
        heard = output.get_subscription_count()
        return Status('running', [] if heard else [f'nothing subscribes to {output.topic_name}'])
