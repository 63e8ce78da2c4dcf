import math
import time

import pytest
from geometry_msgs.msg import Twist
from std_msgs.msg import Float64
from support import AGENT

from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes.messages import odometry_message
from convoy_guidance_ros.rotation import rotation_of


def test_a_left_turn_banks_left_and_a_stop_is_not_passed_on(bench):
    mavros = pytest.importorskip('mavros_msgs.msg', reason='mavros_msgs is not installed')
    heard, left = bench.listen(mavros.AttitudeTarget, 'mavros/setpoint_raw/attitude'), Twist()
    left.linear.x, left.angular.z = 15.0, 0.2
    bench.start('fixed_wing_node', clocked=False, **AGENT, min_speed=10, max_bank=0.7)
    bench.feed = lambda: [bench.send('cmd_vel', each) for each in (Twist(), left)]
    bench.run_until(lambda: heard and 'cannot stop' in bench.log)
    for target in heard:
        left_wing = rotation_of(target.orientation)[:, 1]
        assert left_wing[2] == pytest.approx(-math.sin(math.atan(15 * 0.2 / 9.80665)))
        assert target.type_mask == 198


def test_arduplane_is_sent_the_airspeed_and_only_a_height_that_is_asked_for(bench):
    services = pytest.importorskip('mavros_msgs.srv', reason='mavros_msgs is not installed')
    asked, command = [], Twist()

    def serve(request, response):
        asked.append(request)
        return response

    bench.node.create_service(services.CommandInt, 'mavros/cmd/command_int', serve)
    bench.start('fixed_wing_node', clocked=False, **AGENT, min_speed=10, max_bank=0.7)
    inputs = {'mavros/global_position/rel_alt': Float64(data=50.0), 'cmd_vel': command}
    bench.feed = lambda: [bench.send(*each) for each in inputs.items()]
    command.linear.x = 17.0
    bench.run_until(lambda: len(asked) >= 3)
    assert {(each.command, each.param1, each.param2) for each in asked} == {(43000, 0, 17)}

    command.linear.z = 1.5  # What guidance sends from 3 m below `altitude`.
    (height, *_) = bench.run_until(lambda: [each for each in asked if each.command == 43001])
    assert (height.z, height.frame) == (53, 3)


@pytest.mark.parametrize('speed_lag', [0.0, 30.0])
def test_arduplane_banks_for_the_airspeed_that_the_profiles_speed_lag_gives(bench, speed_lag):
    mavros = pytest.importorskip('mavros_msgs.msg', reason='mavros_msgs is not installed')
    heard, left = bench.listen(mavros.AttitudeTarget, 'mavros/setpoint_raw/attitude'), Twist()
    left.linear.x, left.angular.z = 20.0, 0.2
    aircraft = {'min_speed': 10, 'max_speed': 20, 'max_bank': 0.7, 'speed_lag': speed_lag}
    bench.start('fixed_wing_node', clocked=False, **AGENT, **aircraft)
    bench.feed = lambda: bench.send('cmd_vel', left)
    bench.run_until(lambda: heard)

    left.linear.x, slowed = 10.0, time.time()
    last = bench.run_until(lambda: seconds(heard[-1].header.stamp) > slowed + 2 and heard[-1])
    bank = -math.asin(rotation_of(last.orientation)[2, 1])
    left_to_lose = math.exp((slowed - seconds(last.header.stamp)) / speed_lag) if speed_lag else 0
    assert 9.80665 * math.tan(bank) / 0.2 == pytest.approx(10 + 10 * left_to_lose, abs=0.4)
    assert ("'speed_lag' is 0" in bench.log) == (speed_lag == 0)


def test_px4_is_sent_its_own_course_bent_by_the_turn_at_a_height_that_holds(bench):
    mavros = pytest.importorskip('mavros_msgs.msg', reason='mavros_msgs is not installed')
    heard, left = bench.listen(mavros.PositionTarget, 'mavros/setpoint_raw/local'), Twist()
    left.linear.x, left.angular.z = 15.0, 0.2
    north_in_a_west_wind = Motion(Pose(100 + 200j, math.pi / 2), 4 + 15j, 0.0)
    odometry = odometry_message(north_in_a_west_wind, 0, 'map', 'base_link')
    odometry.pose.pose.position.z = 60.0
    aircraft = {'min_speed': 10, 'max_bank': 0.7, 'autopilot': 'px4'}
    bench.start('fixed_wing_node', clocked=False, **AGENT, **aircraft)
    bench.feed = lambda: [bench.send('odom', odometry), bench.send('cmd_vel', left)]
    bench.run_until(lambda: heard)
    odometry.pose.pose.position.x, odometry.pose.pose.position.z = 300.0, 55.0
    bench.run_until(lambda: heard[-1].position.x > 200)

    path = min((each for each in heard if each.position.x > 200), key=lambda each: each.position.y)
    ahead = (path.position.y - 200) / 15
    assert 0 < ahead < 1.1
    assert (path.position.x, path.position.z) == pytest.approx((300 + 4 * ahead, 60))
    assert (path.velocity.x, path.velocity.y) == pytest.approx((4 - 3 * ahead, 15))
    assert (path.acceleration_or_force.x, path.acceleration_or_force.y) == pytest.approx((-3, 0))
