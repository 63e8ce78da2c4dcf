"""The nodes for a scenario. No other bring-up imports the simulator."""

import logging
from collections.abc import Sequence

import numpy as np

from convoy_guidance_ros.bringup.page import with_page
from convoy_guidance_ros.bringup.plan import Parameters, checked, within
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameters.team import agent_name
from convoy_guidance_ros.sim.scenario import Scenario

ROUTE_POINTS = 300

logger = logging.getLogger(__name__)


def simulation(
    scenario: Scenario, time_scale: float, watchers: Sequence[str] = (), namespace: str = ''
) -> Parameters:
    """Return the parameters of the nodes in the loop. The clock waits for `watchers` too."""
    if not time_scale > 0:
        raise InputError(f"'time_scale' must be above 0, not {time_scale:g}")
    if events := {name for member in scenario.members for name in member.events.values()}:
        logger.warning("only 'evaluate' acts out %s", ', '.join(map(repr, sorted(events))))
    folders = _folders(scenario)
    team = {
        'teammate_topics': [within(namespace, folder, 'presence') for folder in folders],
        'encirclement_namespace': within(namespace),
    }
    nodes = {
        'convoy_node': scenario.convoy.values(),
        'encirclement_node': scenario.encirclement.values(),
    }
    for folder, member in zip(folders, scenario.members, strict=True):
        nodes[f'{folder}guidance_node'] = member.guidance.values() | (team if folders[1:] else {})
        if folder:
            nodes[f'{folder}unicycle_node'] = member.unicycle.values()
    clock = {'time_scale': time_scale, 'lockstep': [*nodes, *watchers]}
    clocked = {'use_sim_time': True, 'announce_steps': True}
    return {name: values | clocked for name, values in nodes.items()} | {
        'unicycle_node': checked('unicycle_node', scenario.unicycle.values() | clock)
    }


def off_cmd_vel(nodes: Parameters) -> Parameters:
    """Move each command off `cmd_vel`, which a robot on this machine would obey."""
    ends = [name for name in nodes if name.endswith(('guidance_node', 'unicycle_node'))]
    return nodes | {name: nodes[name] | {'cmd_vel_topic': 'sim/cmd_vel'} for name in ends}


def onlookers(
    scenario: Scenario, namespace: str = '', markers: bool = True, page: bool = False
) -> Parameters:
    """Return the parameters of the displays and of each agent's camera. No clock waits for any."""
    display = scenario.markers.values()
    nodes = {'markers_node': {'drawn_route': _route(scenario)} | display}
    if scenario.camera:
        shared = {'use_sim_time': True, 'encirclement_namespace': within(namespace)}
        for folder in _folders(scenario):
            nodes[f'{folder}camera_node'] = scenario.camera.values() | shared
    if page:
        place = {'datum': list(scenario.origin)} if scenario.origin else {}
        return with_page(nodes, scenario.page, markers, **place)
    return nodes


def _folders(scenario: Scenario) -> list[str]:
    return ['', *(f'{agent_name(index)}/' for index in range(1, len(scenario.members)))]


def _route(scenario: Scenario) -> list[float]:
    """Return x, y, x, y, ... of the way from the tail's start to the leader's end."""
    positions = scenario.route.positions(np.linspace(0, scenario.duration, ROUTE_POINTS))
    tail, leader = (track[~np.isnan(track)] for track in (positions[:, 0], positions[:, -1]))
    behind = np.abs(tail - leader[0]).argmin() if len(tail) and len(leader) else len(tail)
    return np.append(tail[:behind], leader).view(float).tolist()
