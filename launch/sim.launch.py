"""Flies a scenario in simulated time, on this machine alone."""

from typing import Any

from launch import LaunchContext, LaunchDescription

from convoy_guidance_ros.bringup import launching, page, plan
from convoy_guidance_ros.bringup.simulated import off_cmd_vel, onlookers, simulation
from convoy_guidance_ros.parameter_file import KNOWN, parse
from convoy_guidance_ros.sim.scenario import load_scenario

ARGUMENTS = {
    'scenario': ('paper_sim_1', 'a name in config/, or the path of a parameter file'),
    'tracks': ('', 'CSV, GPX or bags for the convoy to replay, separated by commas'),
    'agents': ('', "how many agents share the orbit; unset, the scenario's"),
    'time_scale': ('10', 'simulated seconds a second, if the machine can keep up'),
    'rviz': ('true', 'whether to open rviz2'),
    'page': page.ARGUMENT,
    'record': ('false', 'whether to record a bag in the working directory'),
    'namespace': ('', 'for every node and topic; with none, the command goes on sim/cmd_vel'),
}


def _start(context: LaunchContext) -> list[Any]:
    given = context.launch_configurations
    tracks = {'tracks': given['tracks'].split(',')} if given['tracks'] else {}
    agents = {'agents': parse(given['agents'], 'agents')} if given['agents'] else {}
    scenario = load_scenario(given['scenario'], tracks | agents)
    time_scale = KNOWN['time_scale'].checked(parse(given['time_scale'], 'time_scale'))
    nodes = simulation(scenario, time_scale, namespace=given['namespace'])
    if not given['namespace']:
        nodes = off_cmd_vel(nodes)
    nodes |= onlookers(scenario, given['namespace'], page=launching.is_on(context, 'page'))
    plan.stay_on_localhost()
    return launching.actions(context, nodes, simulated=True)


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments, and start once they are known."""
    return launching.description(ARGUMENTS, _start)
