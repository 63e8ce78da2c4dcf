"""`cmd_vel` in, commands for an aircraft's autopilot out."""

import math

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.core.planar import Motion, is_bounded
from convoy_guidance_ros.core.timing import Latest, seconds
from convoy_guidance_ros.core.vehicle.setpoint_monitor import SetpointMonitor
from convoy_guidance_ros.nodes import messages, supervision
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.mavros.arduplane import ArduPlane
from convoy_guidance_ros.nodes.mavros.px4_plane import Px4Plane
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.rotation import rotation_of

MAX_AGE = 1.0  # s, of the odometry


class FixedWingNode(Shell[FixedWingSettings]):
    """Converts each command. When guidance sends none, the aircraft is left to its autopilot."""

    def __init__(self) -> None:
        super().__init__('fixed_wing_node', FixedWingSettings)
        settings = self.settings
        self._aircraft = Px4Plane(self) if settings.autopilot == 'px4' else ArduPlane(self)
        self._motion: Latest[tuple[Motion, float]] = Latest(settings.max_latency)  # and height
        self._monitor, self._airspeed, self._obeying = SetpointMonitor(), math.nan, True
        self._odom = self.listen(Odometry, settings.odom_topic, self._take_odometry)
        self.listen(DiagnosticStatus, supervision.MODE_TOPIC, self._take_mode)
        self._commands = self.listen(
            messages.command_type(settings), settings.cmd_vel_topic, self._convert, eager=True
        )
        self.arbitrate(self._aircraft.output.topic_name)

    def _take_odometry(self, message: Odometry) -> None:
        pose, twist = message.pose.pose, message.twist.twist.linear
        if not all(map(is_bounded, (twist.x, twist.y, twist.z, pose.position.z))):
            raise InputError('velocity or height is not finite')
        east, north, _ = (rotation_of(pose.orientation) @ [twist.x, twist.y, twist.z]).tolist()
        motion = Motion(messages.read_pose(pose), complex(east, north))
        self._motion.update((motion, pose.position.z), seconds(message.header.stamp), self.now())

    def _take_mode(self, message: DiagnosticStatus) -> None:
        self._obeying = supervision.read_mode(message).obeying

    def _convert(self, message: Twist | TwistStamped) -> None:
        command = messages.read_command(message)
        if command.speed <= 0:  # As wings level, a stop would fly the aircraft away.
            raise InputError('an aircraft cannot stop')
        for each in self.inputs:
            if each is not self._commands:  # A later command would be sent before this one.
                each.drain()
        if not self.is_active:
            return
        # An autopilot wants a height and not a climb, so undo guidance's own height loop.
        climb, now = getattr(message, 'twist', message).linear.z, self.now()
        rise = climb / self.settings.climb_gain if is_bounded(climb) else 0.0
        self._airspeed = command.speed
        measured = self._motion.fresh(now, MAX_AGE)
        if isinstance(self._aircraft, ArduPlane):
            self._aircraft.send(command, rise)
        elif measured:
            self._aircraft.send(command, rise, *measured, now - self._motion.time, self._obeying)
        else:
            raise InputError(self._odom.why_silent())
        if measured and self._obeying:
            self._monitor.add(now, *measured, airspeed=command.speed, rise=rise)

    def status(self) -> Status:
        output, problems = self._aircraft.output, self._monitor.warnings(self.now())
        if not self.listeners(output.topic_name):
            problems.append(f'nothing subscribes to {output.topic_name}')
        return Status('running', problems, {'airspeed_asked': self._airspeed})
