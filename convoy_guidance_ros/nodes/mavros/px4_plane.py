"""Commands for a PX4 aircraft in OFFBOARD, which takes a path and no roll without throttle."""

import math

from mavros_msgs.msg import PositionTarget

from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.core.planar import Motion, unit
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.nodes.messages import stamped
from convoy_guidance_ros.nodes.shell import Shell

# The vertical velocity goes unused, but PX4 before 1.18 drops a velocity that lacks one.
PATH = PositionTarget.IGNORE_YAW | PositionTarget.IGNORE_YAW_RATE
PAUSE = 1.0  # s without a command, in which someone else may have changed the height


class Px4Plane:
    """Sends the arc that the aircraft is on, bent by the turn that is commanded.

    PX4 then finds no error to correct, and its feedforward for the bend is all that steers.
    """

    def __init__(self, node: Shell[FixedWingSettings]) -> None:
        self._node = node
        self.output = node.advertise(PositionTarget, node.settings.path_topic)
        self._height = math.nan  # m, to hold. Without one, PX4 would glide.
        self._sent_at = -math.inf

    def send(
        self,
        command: Command,
        rise: float,
        motion: Motion,
        height: float,
        age: float,
        obeyed: bool,
    ) -> None:
        """Fly `command`, and `rise` metres higher than now. Zero leaves the height alone.

        The `motion` and `height` are `age` seconds old. Until it is `obeyed`, the height follows
        the aircraft's, so that it holds whatever height the pilot hands over at.
        """
        now, (pose, velocity, _) = self._node.now(), motion
        resumed, self._sent_at = now - self._sent_at > PAUSE, now
        if rise or resumed or not obeyed:
            self._height = height + rise
        acceleration = 1j * command.turn_rate * command.speed * unit(pose.heading)
        # Where the aircraft will be, on average, while PX4 flies by this message.
        ahead = age + self._node.settings.period / 2
        position = pose.position + velocity * ahead
        velocity += acceleration * ahead

        target = PositionTarget(coordinate_frame=PositionTarget.FRAME_LOCAL_NED, type_mask=PATH)
        for field, value in (
            (target.position, position),
            (target.velocity, velocity),
            (target.acceleration_or_force, acceleration),
        ):
            field.x, field.y = value.real, value.imag
        target.position.z = self._height
        self.output.publish(stamped(target, now, self._node.settings.frame_id))
