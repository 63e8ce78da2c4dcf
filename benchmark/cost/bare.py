"""The least that an rclpy node can do with the targets' topics: `NAMESPACE TOPIC...`."""

import contextlib
import sys

import rclpy
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException
from rclpy.qos import qos_profile_sensor_data

if __name__ == '__main__':
    rclpy.init(args=[])
    node = rclpy.create_node('bare', namespace=sys.argv[1])
    for topic in sys.argv[2:]:
        node.create_subscription(Odometry, topic, lambda _: None, qos_profile_sensor_data)
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)
