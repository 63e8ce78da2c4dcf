"""The world, the bridge and the profile must agree. The benchmark runs them in Gazebo."""

from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

import benchmark.gazebo
from convoy_guidance_ros.bringup import gazebo
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.sim.scenario import load_scenario

WORLD = gazebo.shipped_file('convoy.sdf')
ROBOTS = {each.findtext('name'): each for each in ElementTree.parse(WORLD).iter('include')}


def bridged(direction):
    entries = yaml.safe_load(gazebo.shipped_file('bridge.yaml').read_text())
    these = (each for each in entries if each['direction'] == direction)
    return {each['ros_topic_name']: each['gz_topic_name'] for each in these}


def test_every_pose_that_is_read_is_a_true_one_in_the_one_frame():
    settings, heard = gazebo.nodes('gazebo')['encirclement_node'], bridged('GZ_TO_ROS')
    plugins = [robot.find('plugin') for robot in ROBOTS.values()]
    read = [heard[topic] for topic in (settings['odom_topic'], *settings['target_topics'])]
    assert read == [each.findtext('odom_topic') for each in plugins]
    assert {each.findtext('odom_frame') for each in plugins} == {'map'}


def test_the_agent_hears_guidance_only_through_the_timeout():
    nodes, sent = gazebo.nodes('gazebo'), bridged('ROS_TO_GZ')
    topic = nodes['guidance_node']['cmd_vel_topic']
    assert nodes['timeout_node']['cmd_vel_topic'] == topic not in sent
    assert sent[f'{topic}_out'] == '/model/agent/cmd_vel'


def test_the_targets_start_on_their_route():
    starts = [complex(*map(float, r.findtext('pose').split()[:2])) for r in ROBOTS.values()]
    (due,) = load_scenario('gazebo').route.positions(np.zeros(1))
    assert starts[1:] == pytest.approx(due.tolist(), abs=0.1)


def test_the_route_that_is_driven_is_drawn():
    drawn = np.array(gazebo.nodes('gazebo')['markers_node']['drawn_route']).view(complex)
    assert all(np.abs(drawn - corner).min() < 0.6 for corner in (10, 10 + 10j, -6 + 10j, -6))


def test_a_profile_with_no_route_drives_no_target_and_may_start_disabled():
    nodes = gazebo.nodes('diff_drive')
    assert 'driver_node' not in nodes
    assert not nodes['guidance_node']['enabled']
    assert all(each['use_sim_time'] for each in nodes.values())


def test_an_aircraft_is_refused_as_the_timeout_would_stop_it():
    with pytest.raises(InputError, match='min_speed'):
        gazebo.nodes('arduplane')


def test_a_missing_world_or_gazebo_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv('PATH', str(tmp_path))
    with pytest.raises(InputError, match='nowhere'):
        gazebo.command('nowhere.sdf', gui=False)
    with pytest.raises(InputError, match='not on the PATH'):
        gazebo.command(str(WORLD), gui=False)
    assert benchmark.gazebo.table() == 'skipped, because `gz` is not on the PATH'
