import math

import pytest
from geometry_msgs.msg import PoseStamped, Twist, Vector3
from rclpy.parameter import Parameter
from rclpy.time import Time
from support import AGENT

from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.nodes.inputs import Input
from convoy_guidance_ros.nodes.messages import odometry_message, set_header

GO = Twist(linear=Vector3(x=1.0))


def test_the_timeout_relays_commands_and_stops_the_base_when_they_end(bench):
    relayed = bench.listen(Twist, 'cmd_vel_out')
    bench.start('timeout_node', **AGENT)
    bench.feed = lambda: bench.send('cmd_vel', GO)
    bench.run_until(lambda: relayed[-3:] == [GO] * 3)
    bench.feed = lambda: bench.send('cmd_vel', Twist(linear=Vector3(x=math.nan)))
    ended = bench.now
    bench.run_until(lambda: relayed[-1] == Twist())
    assert bench.now - ended > 0.3
    assert all(each in (GO, Twist()) for each in relayed)


def test_a_target_beside_its_route_is_steered_onto_it(bench):
    commands = bench.listen(Twist, 'van/cmd_vel')
    values = {'target_topics': ['van/odom'], 'max_target_speed': 0.5}
    bench.start('driver_node', clocked=False, **values, waypoints=[0.0, 0.0, 50.0, 0.0])
    beside = odometry_message(Motion(Pose(10 + 1j, 0.0), 0j), 1.0, 'map', 'van')
    bench.feed = lambda: bench.send('van/odom', beside)
    bench.run_until(lambda: commands)
    assert commands[0].linear.x == 0.5
    assert commands[0].angular.z < 0


@pytest.mark.parametrize(('now', 'kept'), [(0.1, [0.1]), (49.9, [50, 0.1])])
def test_a_message_from_before_a_reset_of_the_clock_is_dropped(bench, now, kept):
    node, taken = bench.node, []
    node.set_parameters([Parameter('use_sim_time', value=True)])
    heard = Input(node, PoseStamped, 'pose', lambda each: taken.append(each.pose.position.x))
    publisher = node.create_publisher(PoseStamped, 'pose', 10)
    bench.wait(publisher.get_subscription_count)
    for time in (50, now):
        node.get_clock().set_ros_time_override(Time(seconds=time))
        heard.drain()
    for stamp in (50.0, 0.1):
        message = PoseStamped()
        set_header(message.header, stamp, 'map')
        message.pose.position.x = stamp
        publisher.publish(message)
    bench.wait(lambda: 0.1 in taken, heard.drain)
    assert taken == kept
