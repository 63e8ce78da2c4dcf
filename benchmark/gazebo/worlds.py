"""The worlds and profiles to run: ours, and Gazebo's examples with two of our robots added."""

import os
import shutil
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import yaml

from convoy_guidance_ros.bringup.gazebo import shipped_file
from convoy_guidance_ros.parameter_file import ParameterFile

# For both examples: the `diff_drive` profile, slowed to their limit and widened for their size.
EXAMPLE = {
    'speed': 0.45,
    'max_turn_rate': 1.0,
    'turn_lag': 0.15,
    'standoff': 3.0,
    'max_target_speed': 0.1,
    'target_topics': ['target_1/odom', 'target_2/odom'],
    'waypoints': [8.0, 0.0, 22.0, 0.0, 42.0, 20.0],
}
NAMES = ('convoy', 'diff_drive', 'ackermann_steering')


class Setup(NamedTuple):
    """What one run is launched with. Its log goes beside the profile."""

    world: Path
    name: str  # of the world, in Gazebo's services
    profile: Path


def written(name: str, folder: Path) -> Setup:
    """Write the files for one of NAMES, or raise FileNotFoundError."""
    folder.mkdir(parents=True, exist_ok=True)
    world, profile = shipped_file('convoy.sdf'), folder / 'profile.yaml'
    values: dict[str, Any] = ParameterFile('gazebo').values('guidance_node')
    if name != 'convoy':
        tree = _with_convoy(ElementTree.parse(_example(name)), ElementTree.parse(world))
        world, values = folder / 'world.sdf', values | EXAMPLE
        tree.write(world)
    profile.write_text(yaml.safe_dump({'/**': {'ros__parameters': values}}))
    return Setup(world, name, profile)


def _example(name: str) -> Path:
    """Find an example world, where Debian's packages, conda-forge's or ROS's put it."""
    homes = [Path(shutil.which('gz') or '/usr/bin/gz').parents[1]]
    prefixes = os.environ.get('AMENT_PREFIX_PATH', '').split(os.pathsep)
    for home in homes + [Path(each, 'opt/gz_sim_vendor') for each in prefixes]:
        for path in sorted(home.glob(f'share/gz/gz-sim*/worlds/{name}.sdf')):
            return path
    raise FileNotFoundError(f'Gazebo has no example called {name}.sdf')


def _with_convoy(example: Any, ours: Any) -> Any:
    """Make the blue vehicle the agent, and put two targets in place of the green one.

    The agent keeps its model, its start and its origin, and gains only an OdometryPublisher. The
    physics step is our world's, unless STEP in the environment gives the seconds.
    """
    world, (agent, *targets) = example.find('world'), ours.findall('world/include')
    step = 'world/physics/max_step_size'
    example.find(step).text = os.environ.get('STEP', ours.findtext(step))
    for green in world.findall("model[@name='vehicle_green']"):
        world.remove(green)
    blue = world.find("model[@name='vehicle_blue']")
    blue.set('name', 'agent')
    blue.append(agent.find('plugin'))
    for target, x in zip(targets, (8, 10), strict=False):
        target.find('pose').text = f'{x} 0 0 0 0 0'
        world.append(target)
    return example
