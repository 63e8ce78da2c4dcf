"""What the launch files decide, which needs no ROS to check."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import PROFILES

from convoy_guidance_ros.bringup import layout, plan
from convoy_guidance_ros.bringup.simulated import simulation, view_of
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameter_file import find
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.sim.verdict import judge


@pytest.mark.parametrize('profile', [*PROFILES, 'rover'])
def test_a_vehicle_starts_disabled_and_only_an_aircraft_gets_the_adapter(profile):
    nodes = plan.vehicle(profile, 'all', markers=False, use_sim_time=False)
    assert nodes['guidance_node']['enabled'] is False
    assert ('fixed_wing_node' in nodes) == profile.endswith('plane')


@pytest.mark.parametrize('profile', PROFILES)
def test_a_profile_can_be_rehearsed_and_its_vehicle_can_orbit(profile):
    run = evaluate(load_scenario(profile, {'duration': 100}))
    assert judge(run, measure(run)).faults == []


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


def test_the_recorder_takes_the_loops_topics_and_no_others():
    command = plan.record_command(plan.vehicle('mavros_rover', 'all', False, False), 'r1')
    pattern = re.compile(command[command.index('--regex') + 1])
    assert all(
        map(pattern.match, ['/r1/ellipse', '/r1/mavros/local_position/odom', '/target_1/fix'])
    )
    assert not any(map(pattern.match, ['/r2/ellipse', '/r1/camera']))


@pytest.mark.parametrize('name', ['rover', 'paper_sim_2'])
def test_the_rviz_view_holds_the_route_and_fills_the_window(name):
    scenario = load_scenario(name)
    path = Path(layout.write_layout(view_of(scenario), 'map'))
    view = yaml.safe_load(path.read_text())['Visualization Manager']['Views']['Current']
    path.unlink()
    offsets = scenario.route.positions(np.arange(scenario.duration)) - complex(
        view['X'], view['Y']
    )
    assert 0.5 < np.abs(offsets.view(float)).max() * view['Scale'] / (layout.PIXELS / 2) < 1
