"""Commands for a PX4 aircraft in OFFBOARD, which takes a path and no roll without throttle."""

from diagnostic_msgs.msg import DiagnosticStatus
from mavros_msgs.msg import PositionTarget
from nav_msgs.msg import Odometry

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.core.planar import Pose, is_bounded, unit
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.timing import Latest, seconds
from convoy_guidance_ros.nodes import messages, supervision
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.rotation import rotation_of

PATH = PositionTarget.IGNORE_VZ | PositionTarget.IGNORE_YAW | PositionTarget.IGNORE_YAW_RATE
MAX_AGE = 1.0  # s, of the odometry that a path starts from


class Px4Plane:
    """Sends the arc that the aircraft is on, bent by the turn that is commanded.

    PX4 then finds no error to correct, and its feedforward for the bend is all that steers.
    """

    def __init__(self, node: Shell[FixedWingSettings]) -> None:
        self._node = node
        self.output = node.advertise(PositionTarget, node.settings.path_topic)
        self._motion: Latest[tuple[Pose, complex, float]] = Latest(node.settings.max_latency)
        self._height: float | None = None  # m, to hold. Without one, PX4 would glide.
        self._odom = node.listen(Odometry, node.settings.odom_topic, self._take_odometry)
        node.listen(DiagnosticStatus, supervision.MODE_TOPIC, self._take_mode)

    def _take_odometry(self, message: Odometry) -> None:
        pose, twist = message.pose.pose, message.twist.twist.linear
        if not all(map(is_bounded, (twist.x, twist.y, twist.z, pose.position.z))):
            raise InputError('velocity or height is not finite')
        east, north, _ = (rotation_of(pose.orientation) @ [twist.x, twist.y, twist.z]).tolist()
        motion = messages.read_pose(pose), complex(east, north), pose.position.z
        self._motion.update(motion, seconds(message.header.stamp), self._node.now())

    def _take_mode(self, message: DiagnosticStatus) -> None:
        if not supervision.read_mode(message).obeying:
            self._height = None  # So that it holds whatever height the pilot hands over at.

    def send(self, command: Command, rise: float) -> None:
        """Fly `command`, and `rise` metres higher than now. Zero leaves the height alone."""
        now = self._node.now()
        if not (motion := self._motion.fresh(now, MAX_AGE)):
            raise InputError(self._odom.why_silent())
        pose, velocity, height = motion
        if rise or self._height is None:
            self._height = height + rise
        acceleration = 1j * command.turn_rate * command.speed * unit(pose.heading)
        # Where the aircraft will be, on average, while PX4 flies by this message.
        ahead = now - self._motion.time + self._node.settings.period / 2
        position = pose.position + velocity * ahead
        velocity += acceleration * ahead

        target = PositionTarget(coordinate_frame=PositionTarget.FRAME_LOCAL_NED, type_mask=PATH)
        messages.set_header(target.header, now, self._node.settings.frame_id)
        for field, value in (
            (target.position, position),
            (target.velocity, velocity),
            (target.acceleration_or_force, acceleration),
        ):
            field.x, field.y = value.real, value.imag
        target.position.z = self._height
        self.output.publish(target)
