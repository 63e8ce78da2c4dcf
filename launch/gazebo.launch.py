"""A robot orbits a convoy in Gazebo, on Gazebo's clock and on this machine alone."""

import os
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import ExecuteProcess, Shutdown
from launch_ros.actions import Node

from convoy_guidance_ros.bringup import gazebo, launching, page, plan
from convoy_guidance_ros.core.errors import InputError

ARGUMENTS = {
    'profile': ('gazebo', 'a name in config/, or the path of a parameter file'),
    'world': (str(gazebo.shipped_file('convoy.sdf')), 'the SDF file that Gazebo runs'),
    'bridge': (str(gazebo.shipped_file('bridge.yaml')), "ros_gz_bridge's configuration"),
    'gui': ('true', "whether to open Gazebo's window"),
    'rviz': ('true', 'whether to open rviz2'),
    'page': page.ARGUMENT,
    'record': ('false', 'whether to record a bag in the working directory'),
}


def _start(context: LaunchContext) -> list[Any]:
    given = context.launch_configurations
    given['namespace'] = ''
    nodes = gazebo.nodes(given['profile'])
    if launching.is_on(context, 'page'):
        nodes = page.with_page(nodes, page.in_profile(given['profile']), markers=True)
    command = gazebo.command(given['world'], launching.is_on(context, 'gui'))
    if not os.path.isfile(given['bridge']):
        raise InputError(f"'bridge' must be a YAML file, and {given['bridge']!r} is not there")
    plan.stay_on_localhost()
    os.environ.update(gazebo.environment())
    options = launching.process_options()
    bridge = Node(
        package='ros_gz_bridge',
        executable='parameter_bridge',
        exec_name='parameter_bridge',
        parameters=[{'config_file': given['bridge']}],
        on_exit=Shutdown(),
        **options,
    )
    # As on a vehicle, a node that crashes is started again, and Gazebo runs on.
    return [
        bridge,
        *launching.actions(context, nodes, simulated=False),
        ExecuteProcess(cmd=command, name='gazebo', on_exit=Shutdown(), **options),
    ]


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments, and start once they are known."""
    return launching.description(ARGUMENTS, _start)
