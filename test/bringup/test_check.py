"""What `check` makes of what it receives, which needs no ROS."""

import numpy as np
import pytest

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.check import findings, needs
from convoy_guidance_ros.bringup.check.needs import FIX, ODOMETRY, STAMPED, TWIST


def nodes(profile):
    return plan.vehicle(profile, 'all', markers=False, use_sim_time=False)


def faults(graph=None, **changes):
    """Judge four seconds of a copter's odometry, which is good but for `changes`."""
    good = {'offered': {ODOMETRY}, 'arrivals': list(np.arange(0, 4, 0.1)), 'lags': [0.02]}
    received = findings.Received('/odom', **good | changes)
    need = needs.inputs(nodes('mavros_copter'))[0]
    return findings.of_input(need, received, 4.0, 0.5, graph or {}).faults


@pytest.mark.parametrize('changes', [{}, {'lags': []}, {'refusals': ['one NaN']}])
def test_a_topic_that_guidance_can_use_passes(changes):
    assert faults(**changes) == []


@pytest.mark.parametrize(
    ('changes', 'advice'),
    [
        ({'offered': set(), 'graph': {'/r1/odom': [ODOMETRY]}}, 'of that type: /r1/odom'),
        ({'offered': {FIX}}, "not nav_msgs/msg/Odometry: change 'odom_topic'"),
        ({'arrivals': []}, 'autopilot_node asks'),
        ({'arrivals': [0.5, 1.5, 2.5, 3.5]}, 'needs 3 Hz'),
        ({'arrivals': [0.0, 0.1, 0.2]}, 'nothing came for 3.8 s'),
        ({'lags': [2.0]}, "raise 'max_latency'"),
        ({'lags': [-2.0]}, 'synchronise'),
        ({'lags': [1e9], 'graph': {'/clock': []}}, 'use_sim_time'),
        ({'refusals': ['no transform'] * 40}, 'skipped: no transform'),
    ],
)
def test_each_fault_says_what_to_change(changes, advice):
    (fault,) = faults(**changes)
    assert advice in fault


@pytest.mark.parametrize(
    ('listeners', 'advice'),
    [
        ({'driver': STAMPED}, ''),
        ({'driver': TWIST}, 'enable_stamped_cmd_vel'),
        ({'rosbag2_recorder': STAMPED}, 'nothing listens'),
    ],
)
def test_a_driver_must_listen_for_the_right_type(listeners, advice):
    found = findings.of_output(needs.output(nodes('turtlebot')), '/cmd_vel', listeners, {})
    assert [advice in fault for fault in found.faults] == [True] * bool(advice)


def test_an_aircrafts_output_is_what_mavros_reads():
    assert needs.output(nodes('arduplane')).topic == 'mavros/setpoint_raw/attitude'
    assert needs.output(nodes('px4_plane')).topic == 'mavros/setpoint_raw/local'
