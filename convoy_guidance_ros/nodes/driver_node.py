"""Drives the targets of a physics simulator, such as Gazebo, along the convoy's route."""

import posixpath
from functools import partial

from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.sim.driver import Driver
from convoy_guidance_ros.sim.routes import make_route


class DriverNode(Shell[ConvoySettings]):
    """Answers each pose on one of `target_topics` with a command on the `cmd_vel` beside it."""

    def __init__(self) -> None:
        super().__init__('driver_node', ConvoySettings)
        settings = self.settings
        topics = [posixpath.join(posixpath.dirname(t), 'cmd_vel') for t in settings.target_topics]
        if len(set(topics)) < len(topics) or 'cmd_vel' in (each.strip('/') for each in topics):
            raise InputError("to be driven, each of 'target_topics' needs a namespace of its own")
        route, speed = make_route(settings), settings.convoy_speed or settings.max_target_speed
        self._frames = Frames(self, settings.frame_id)
        self._drivers = [Driver(route, index, speed) for index in range(len(topics))]
        self._outputs = [self.advertise(Twist, topic) for topic in topics]
        for index, topic in enumerate(settings.target_topics):
            self.listen(Odometry, topic, partial(self._drive, index), eager=True)

    def _drive(self, index: int, message: Odometry) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        command = self._drivers[index].command(messages.read_pose(message.pose.pose, transform))
        twist = Twist()
        twist.linear.x, twist.angular.z = command
        self._outputs[index].publish(twist)

    def close(self) -> None:
        for output in self._outputs:
            output.publish(Twist())
        super().close()
