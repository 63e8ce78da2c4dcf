import pytest
from rclpy.parameter import Parameter
from rclpy.time import Time

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes.frames import Frames


def test_transforms_from_before_a_reset_of_simulated_time_are_forgotten(bench):
    tf2_ros = pytest.importorskip('tf2_ros', reason='tf2 needs a ROS installation')
    bench.node.set_parameters([Parameter('use_sim_time', value=True)])
    frames, broadcaster = Frames(bench.node, 'map'), tf2_ros.TransformBroadcaster(bench.node)
    link = tf2_ros.TransformStamped(child_frame_id='odom')
    link.header.frame_id = 'map'

    def clock():
        return bench.node.get_clock().now().nanoseconds / 1e9

    def shift():
        try:
            return frames.transform_from('odom').translation
        except InputError:
            return None

    for bench.now, link.transform.translation.x in ((1e6, 5.0), (1.0, 7.0)):
        link.header.stamp = Time(seconds=bench.now).to_msg()
        bench.feed = lambda: broadcaster.sendTransform(link)
        bench.run_until(lambda: 0 <= clock() - link.header.stamp.sec < 100)
        bench.run_until(lambda: shift() == link.transform.translation.x)
