"""What the launch files decide, which needs no ROS to check."""

import os
import re

import pytest
from support import PROFILES

from benchmark.autopilots.vehicles import VEHICLES
from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.simulated import off_cmd_vel, simulation
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameter_file import find
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario


@pytest.mark.parametrize('profile', [*PROFILES, 'rover'])
def test_a_vehicle_starts_disabled_and_only_an_aircraft_gets_the_adapter(profile):
    nodes = plan.vehicle(profile, 'all', markers=False, use_sim_time=False)
    assert nodes['guidance_node']['enabled'] is False
    assert ('fixed_wing_node' in nodes) == profile.endswith('plane')


@pytest.mark.parametrize('profile', PROFILES)
def test_a_profile_can_be_rehearsed_and_its_vehicle_can_orbit(profile):
    run = evaluate(load_scenario(profile, {'duration': 100}))
    assert judge(run, measure(run)).faults == []


def test_the_gimbal_node_gets_the_cameras_lens_and_its_topics_are_recorded(tmp_path):
    lens = {'field_of_view': [1.0, 0.6], 'narrowest_field_of_view': 0.1, 'camera_range': 500.0}
    profile = VEHICLES['arducopter'].with_values(tmp_path, send_gimbal=True, **lens).profile
    nodes = plan.vehicle(profile, 'onboard', False, False)
    assert nodes['gimbal_node']['narrowest_field_of_view'] == 0.1
    assert 'roi_node' not in nodes
    for topic in ('/a/camera_aim', '/a/camera_attitude'):
        assert re.match(plan.record_command(nodes, 'a')[-1], topic)
    assert 'gimbal_node' not in plan.vehicle(profile, 'ground', False, False)
    assert 'gimbal_node' not in plan.vehicle('mavros_copter', 'all', False, False)


def test_the_ground_station_and_the_vehicle_share_out_the_nodes():
    assert list(plan.vehicle('mavros_rover', 'ground', False, False)) == ['encirclement_node']
    assert list(plan.vehicle('mavros_rover', 'onboard', False, False)) == [
        'guidance_node',
        'autopilot_node',
    ]
    with pytest.raises(InputError, match="'part'"):
        plan.vehicle('mavros_rover', 'air', False, False)


def test_a_simulated_profile_touches_none_of_the_real_topics():
    nodes = simulation(load_scenario(find('mavros_copter')), time_scale=5)
    assert not re.search(r"mavros/(local|setpoint)|'/", str(nodes))


def test_a_simulation_cannot_be_sent_to_another_machine(monkeypatch):
    monkeypatch.setattr(os, 'environ', {'ROS_STATIC_PEERS': 'robot', 'ROS_DISTRO': 'humble'})
    plan.stay_on_localhost()
    assert os.environ == {
        'ROS_DISTRO': 'humble',
        'ROS_AUTOMATIC_DISCOVERY_RANGE': 'LOCALHOST',
        'ROS_LOCALHOST_ONLY': '1',
    }


def test_a_simulation_leaves_zenoh_whose_router_may_reach_a_robot(monkeypatch):
    monkeypatch.setattr(os, 'environ', {'RMW_IMPLEMENTATION': 'rmw_zenoh_cpp'})
    plan.stay_on_localhost()
    assert os.environ['RMW_IMPLEMENTATION'] == 'rmw_fastrtps_cpp'


def test_a_simulated_command_can_be_kept_from_a_robot_on_this_machine():
    nodes = off_cmd_vel(simulation(load_scenario('rover'), time_scale=5))
    assert nodes['guidance_node']['cmd_vel_topic'] == 'sim/cmd_vel'
    assert nodes['unicycle_node']['cmd_vel_topic'] == 'sim/cmd_vel'


def test_a_rehearsal_keeps_its_datum_and_its_fixes_to_itself():
    real = plan.vehicle('arduplane', 'all', False, False)
    nodes = plan.rehearsal(real, 'arduplane', '-35.36, 149.17')
    convoy, encirclement = nodes['convoy_node'], nodes['encirclement_node']
    assert convoy['datum'] == [-35.36, 149.17]
    assert 'datum' not in encirclement  # The autopilot's origin is elsewhere.
    assert convoy['target_topics'] == encirclement['target_topics']
    assert not any(topic.startswith('/') for topic in convoy['target_topics'])


@pytest.mark.parametrize(
    ('profile', 'part', 'place', 'cause'),
    [
        ('arduplane', 'all', '47', 'LATITUDE,LONGITUDE'),
        ('arduplane', 'all', '149,-35', 'LATITUDE,LONGITUDE'),
        ('arduplane', 'all', 'nan,8', 'LATITUDE,LONGITUDE'),
        ('arduplane', 'onboard', '47,8', 'needs encirclement'),
        ('turtlebot', 'all', '47,8', 'navsatfix'),
    ],
)
def test_a_rehearsal_that_cannot_work_is_refused(profile, part, place, cause):
    with pytest.raises(InputError, match=cause):
        plan.rehearsal(plan.vehicle(profile, part, False, False), profile, place)


def test_a_px4_aircraft_cannot_be_given_a_second_speed():
    values = plan.vehicle('px4_plane', 'all', False, False)['fixed_wing_node']
    with pytest.raises(InputError, match='PX4 takes no airspeed'):
        plan.checked('fixed_wing_node', values | {'max_speed': 16})


def test_the_recorder_takes_the_loops_topics_and_no_others():
    command = plan.record_command(plan.vehicle('mavros_rover', 'all', False, False), 'r1')
    pattern = re.compile(command[command.index('--regex') + 1])
    assert all(
        map(pattern.match, ['/r1/ellipse', '/r1/mavros/local_position/odom', '/target_1/fix'])
    )
    assert all(map(pattern.match, ['/r1/mavros/battery', '/r1/order', '/r1/time_on_station']))
    assert not any(map(pattern.match, ['/r2/ellipse', '/r1/camera']))
