import math

import pytest
from geometry_msgs.msg import Twist
from support import AGENT

from convoy_guidance_ros.nodes.rotation import rotation_of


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
