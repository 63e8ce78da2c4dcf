"""Which of the camera's and the display's nodes start, and rviz2's layout."""

import re
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import PROFILES

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.layout import write_layout
from convoy_guidance_ros.bringup.simulated import onlookers, simulation
from convoy_guidance_ros.parameter_file import find
from convoy_guidance_ros.sim.scenario import load_scenario

TEAM = {'teammate_topics': ['/a/presence', '/b/presence']}


def vehicle(folder, part='all', **values):
    document = yaml.safe_load(find('mavros_copter').read_text())
    document['/**']['ros__parameters'].update(values)
    (folder / 'profile.yaml').write_text(yaml.safe_dump(document))
    return plan.vehicle(str(folder / 'profile.yaml'), part, markers=True, use_sim_time=False)


@pytest.mark.parametrize('profile', PROFILES)
def test_no_shipped_profile_starts_a_camera(profile):
    assert not {'camera_node', 'roi_node'} & plan.vehicle(profile, 'all', True, False).keys()


def test_the_camera_runs_on_board_and_is_recorded(tmp_path):
    nodes = vehicle(tmp_path, 'onboard', send_roi=True, look_at='target_2')
    assert nodes['camera_node']['odom_topic'] == 'mavros/local_position/odom'
    assert 'roi_node' in nodes
    assert re.match(plan.record_command(nodes, 'a')[-1], '/a/look_at')
    assert 'roi_node' not in vehicle(tmp_path, look_at='each')
    assert 'camera_node' not in vehicle(tmp_path, 'ground', send_roi=True)


@pytest.mark.parametrize(
    ('part', 'values', 'drawn'),
    [
        ('all', TEAM, None),
        ('onboard', TEAM | {'encirclement_namespace': '/base'}, ['.', '/a', '/b']),
        ('ground', TEAM | {'encirclement_namespace': '/base'}, ['/a', '/b']),
        ('ground', TEAM | {'encirclement_namespace': '/', 'agent_namespaces': ['/b']}, ['/b']),
    ],
)
def test_teammates_are_drawn_when_they_share_a_frame(tmp_path, part, values, drawn):
    assert vehicle(tmp_path, part, **values)['markers_node'].get('agent_namespaces') == drawn


def test_each_simulated_agent_is_drawn_and_has_a_camera_that_no_clock_waits_for():
    scenario = load_scenario('rover', {'agents': 2, 'look_at': 'each'})
    nodes = onlookers(scenario, 'yard')
    assert list(nodes) == ['markers_node', 'camera_node', 'agent_2/camera_node']
    assert nodes['markers_node']['agent_namespaces'] == ['.', 'agent_2']
    assert nodes['agent_2/camera_node']['encirclement_namespace'] == '/yard'
    assert not nodes.keys() & simulation(scenario, 1.0)['unicycle_node']['lockstep']


@pytest.mark.parametrize('name', ['rover', 'paper_sim_2'])
def test_the_drawn_route_is_where_the_targets_go(name):
    scenario = load_scenario(name)
    drawn = np.array(onlookers(scenario)['markers_node']['drawn_route']).view(complex)
    driven = scenario.route.positions(np.linspace(0, scenario.duration, 50)).ravel()
    assert np.abs(driven[:, None] - drawn).min(axis=1).max() < 0.02 * np.ptp(driven.real)


def test_the_layout_follows_frames_of_its_own_namespace():
    path = Path(write_layout(load_scenario('rover', {'frame_id': 'yard'}).markers, '/r1'))
    manager = yaml.safe_load(path.read_text())['Visualization Manager']
    path.unlink()
    views = [manager['Views']['Current'], *manager['Views']['Saved']]
    assert manager['Global Options']['Fixed Frame'] == 'yard'
    assert [each['Target Frame'] for each in views] == ['r1/convoy_view'] * 2 + ['r1/route_view']
    for view in views:  # The camera is then at the frame, though it cannot look straight down.
        offset = view['Distance'] * np.array([0, np.cos(view['Pitch']), -1])
        assert [view['Focal Point'][axis] for axis in 'XYZ'] == pytest.approx(offset, rel=0.01)
