"""The nodes and the environment of a run in Gazebo. It needs neither ROS nor Gazebo."""

import os
import shutil
from pathlib import Path
from typing import Any

import numpy as np

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.simulated import ROUTE_POINTS
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameter_file import ParameterFile, config_directory
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.timeout import TimeoutSettings
from convoy_guidance_ros.profiles import Profile
from convoy_guidance_ros.sim.routes import make_route


def shipped_file(name: str) -> Path:
    """Return a file or folder of gazebo/."""
    return config_directory().parent / 'gazebo' / name


def nodes(profile: str) -> plan.Parameters:
    """Return a vehicle's nodes, enabled and on Gazebo's clock, with a timeout on its command.

    If the profile has a line to drive, the targets are driven along it, and it is drawn.
    """
    given = Profile(ParameterFile(profile))
    found = plan.vehicle(profile, 'all', markers=True, use_sim_time=True)
    guidance = given.values('guidance_node')
    found['guidance_node']['enabled'] = guidance.get('enabled', True)
    timeout = TimeoutSettings.from_values(guidance | given.file.values('timeout_node'))
    found['timeout_node'] = timeout.values() | {'use_sim_time': True}
    convoy = given.values('convoy_node')
    on_a_line = convoy.get('waypoints') and convoy.get('route', 'waypoints') == 'waypoints'
    if on_a_line or convoy.get('route_file'):
        found['driver_node'] = plan.checked('convoy_node', convoy)
        found['markers_node'] = {'drawn_route': _line(convoy)} | found['markers_node']
    return found


def _line(convoy: dict[str, Any]) -> list[float]:
    """Return x, y, x, y, ... of the way that the leader is to drive."""
    route = make_route(ConvoySettings.from_values(convoy))
    times = np.linspace(0, route.duration, ROUTE_POINTS)
    return route.track(len(route.names) - 1, times).view(float).tolist()


def command(world: str, gui: bool) -> list[str]:
    """Return the command that runs a world, or raise InputError."""
    if not Path(world).is_file():  # Gazebo would try to download it.
        raise InputError(f"'world' must be an SDF file, and {world!r} is not there")
    if not shutil.which('gz'):
        raise InputError(
            "Gazebo's `gz` is not on the PATH: install ros_gz, as docs/gazebo.md says"
        )
    # Gazebo waits for no node. On a busy machine it should be its clock that slows.
    return ['nice', 'gz', 'sim', '-r', *([] if gui else ['-s']), world]


def environment() -> dict[str, str]:
    """Return what keeps Gazebo and its bridge on this machine, and lets it find our models."""
    folders = [str(shipped_file('models')), os.environ.get('GZ_SIM_RESOURCE_PATH', '')]
    return {'GZ_IP': '127.0.0.1', 'GZ_SIM_RESOURCE_PATH': os.pathsep.join(filter(None, folders))}
