"""Which nodes to start, and with what. The launch files and `sim` share it; it needs no ROS."""

import math
import os
import posixpath
import re
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

from convoy_guidance_ros.bringup.feeds import on_loopback
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.parameters.places import read_place
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.parameter_file import KNOWN, NODES, ParameterFile
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.profiles import INHERITS, Profile

Parameters = dict[str, dict[str, Any]]  # by node, which may be in a namespace: 'agent_2/name'

POINTING = ('roi_node', 'gimbal_node')
ONBOARD = ('guidance_node', 'fixed_wing_node', 'autopilot_node', 'camera_node', *POINTING)
GROUND = ('encirclement_node', 'feed_node')
SCREENS = ('screens_node',)  # Each agent has its own, beside the topics that it shows.
PARTS = {'all': GROUND + ONBOARD + SCREENS, 'ground': GROUND, 'onboard': ONBOARD + SCREENS}
# Whose clock each shares.
CLOCK_OF = {'feed_node': 'encirclement_node'} | dict.fromkeys(POINTING, 'camera_node')
# What a bag holds beside the topics that parameters name: in each namespace, and encirclement's.
RECORDED = (
    'agent_pose',
    'presence',
    'vehicle_mode',
    'airspace',
    'airspace/zones',
    'tf',
    'tf_static',
)
RECORDED_JOURNEY = ('order', 'order_reply', 'time_on_station', 'landing_sites', 'landing_fix')
RECORDED_CAMERA = (
    'look_at',
    'camera_aim',
    'camera_attitude',
    'camera_cue',
    'camera_footprint',
    'camera_view',
    'target_heights',
)
RECORDED_SHARED = (
    *('ellipse', 'ellipse/orbit', 'targets', 'keep_out'),
    *('ability', 'roll', 'sightings', 'reported_heights'),
)
TF_IN_NAMESPACE = [('/tf', 'tf'), ('/tf_static', 'tf_static')]
# Each of these can make a node reach another machine, whatever the discovery range says.
REACHES_OUT = (
    'ROS_STATIC_PEERS',
    'ROS_DISCOVERY_SERVER',
    'ROS_LOCALHOST_ONLY',
    'FASTRTPS_DEFAULT_PROFILES_FILE',
    'FASTDDS_DEFAULT_PROFILES_FILE',
    'CYCLONEDDS_URI',
)


class Address(NamedTuple):
    """How a node is started."""

    executable: str
    namespace: str
    remappings: list[tuple[str, str]]


def within(namespace: str, *names: str) -> str:
    """Return the absolute name of a namespace, or of something in it."""
    return '/' + '/'.join(filter(None, (part.strip('/') for part in (namespace, *names))))


def address(node: str, namespace: str) -> Address:
    """Return where a key of `Parameters` runs. A teammate's nodes share the first's clock."""
    agent, _, executable = node.rpartition('/')
    if not agent:
        return Address(executable, namespace, [])
    return Address(
        executable, within(namespace, agent), [('next_step', within(namespace, 'next_step'))]
    )


def stay_on_localhost() -> None:
    """Keep this process's nodes, and its children's, from finding any other machine."""
    for name in REACHES_OUT:
        os.environ.pop(name, None)
    os.environ['ROS_AUTOMATIC_DISCOVERY_RANGE'] = 'LOCALHOST'
    if os.environ.get('ROS_DISTRO') == 'humble':  # It knows no other switch.
        os.environ['ROS_LOCALHOST_ONLY'] = '1'
    if 'zenoh' in os.environ.get('RMW_IMPLEMENTATION', ''):  # It has none: its router decides.
        os.environ['RMW_IMPLEMENTATION'] = 'rmw_fastrtps_cpp'


def vehicle(profile: str, part: str, markers: bool, use_sim_time: bool) -> Parameters:
    """Return the parameters of the nodes that `part` of a real system runs."""
    if part not in PARTS:
        raise InputError(f"'part' must be one of {', '.join(PARTS)}, not {part!r}")
    given = Profile(ParameterFile(profile))
    # A part's own profile need not hold what only the other part reads.
    given.check(INHERITS if part == 'all' else PARTS[part])
    nodes = {
        node: checked(node, {'enabled': False} | given.values(node))
        for node in filter(given.calls_for, PARTS[part])
    }
    if markers:
        nodes['markers_node'] = _markers_node(given.values('markers_node'), part != 'ground')
    for node, values in nodes.items():
        stated = given.values(CLOCK_OF.get(node, node)).get('use_sim_time', False)
        values['use_sim_time'] = use_sim_time or stated
    if files := nodes.get('guidance_node', {}).get('airspace'):
        from convoy_guidance_ros.formats.airspace import read_airspace

        read_airspace(KNOWN['airspace'].checked(files))  # Refused before any node starts.
    if 'terrain' in nodes.get('guidance_node', {}):
        _check_terrain(GuidanceSettings.from_values(nodes['guidance_node']))
    if 'autopilot_node' in nodes:
        nodes['guidance_node']['require_vehicle_mode'] = True
    return nodes


def _markers_node(values: dict[str, Any], onboard: bool) -> dict[str, Any]:
    """Return the display's parameters. It shows the teammates if all share one ellipse.

    With an encirclement each, they may each have an origin too, and would be drawn out of place.
    """
    settings = MarkersSettings.from_values(values)
    if not (settings.teammate_topics and settings.encirclement_namespace):
        return settings.values()
    homes = [posixpath.dirname(topic) or '.' for topic in settings.teammate_topics]
    team = list(dict.fromkeys(['.', *homes] if onboard else homes))
    return checked('markers_node', {'agent_namespaces': team} | values)


def _check_terrain(settings: GuidanceSettings) -> None:
    """Refuse a map before any node starts. With no `datum`, only `check` can tell its place."""
    terrain, datum = read_terrain(settings.terrain), settings.map_datum
    if datum and math.isnan(terrain.height(*datum)):
        raise InputError(terrain.not_covered('the datum', *datum))


def rehearsal(nodes: Parameters, profile: str, place: str) -> Parameters:
    """Add a simulated convoy that sends fixes about `place`, which is 'LATITUDE,LONGITUDE'.

    A target that has a source is sent through `feed_node`, in that source's protocol.
    """
    if 'encirclement_node' not in nodes:
        raise InputError("'convoy_at' needs encirclement, which part:=onboard does not run")
    try:
        latitude, longitude = read_place(place)
    except InputError as error:
        raise InputError(f"'convoy_at' must be LATITUDE,LONGITUDE: {error}") from None
    encirclement = nodes['encirclement_node']
    if encirclement.get('target_type') != 'navsatfix':
        raise InputError("'convoy_at' needs a profile with 'target_type: navsatfix'")
    # On the real topics, these fixes could pass for real targets' with another vehicle.
    count = len(encirclement['target_topics'])
    topics = {'target_topics': [f'rehearsal/target_{n + 1}/fix' for n in range(count)]}
    values = Profile(ParameterFile(profile)).values('convoy_node') | topics
    if 'feed_node' in nodes:
        nodes = nodes | {'feed_node': on_loopback(nodes['feed_node']) | topics}
        values |= nodes['feed_node'] | {'send_to_feeds': True}
    convoy = checked('convoy_node', values | {'datum': [latitude, longitude]})
    real = EncirclementSettings.from_values(encirclement)
    names = {'target_names': real.names}  # So that `excluded_targets` takes the usual ones.
    if real.excluded:
        names['excluded_targets'] = [real.names[index] for index in sorted(real.excluded)]
    return nodes | {
        'encirclement_node': encirclement | topics | names,
        'convoy_node': convoy | {'use_sim_time': encirclement['use_sim_time']},
    }


def after_a_crash(node: str, values: dict[str, Any]) -> dict[str, Any]:
    """Return the values with which a node is started again. Guidance waits for its operator."""
    return values | {'enabled': False, 'restarted': True} if node == 'guidance_node' else values


def checked(node: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values that `node` takes, or raise InputError as the node would."""
    return NODES[node].from_values(values).values()


def record_command(nodes: Parameters, namespace: str) -> list[str]:
    """Return the command that records the loop into a new bag in the working directory."""
    names = {'/diagnostics', '/rosout', '/tf', '/tf_static'}
    for node, values in nodes.items():
        own = [*RECORDED, *values.get('target_topics', ()), *values.get('teammate_topics', ())]
        own += [values.get(f'{name}_topic', name) for name in ('odom', 'cmd_vel', 'fix')]
        if node.endswith('guidance_node'):
            own += [*RECORDED_JOURNEY, values.get('battery_topic', 'battery')]
        if node.endswith('camera_node'):
            own += [*RECORDED_CAMERA, values.get('gimbal_topic', 'gimbal')]
        shared = values.get('encirclement_namespace', '')
        own += [posixpath.join(shared, name) for name in RECORDED_SHARED]
        home = within(address(node, namespace).namespace)
        names |= {posixpath.join(home, topic) for topic in own}
    # A pattern is the one way to name topics that Humble, Jazzy and Kilted all take.
    pattern = '^(' + '|'.join(map(re.escape, sorted(names))) + ')$'
    simulated = any(values.get('use_sim_time') for values in nodes.values())
    name = time.strftime('convoy_%Y%m%d_%H%M%S')
    command = ['ros2', 'bag', 'record', '--output', name, '--regex', pattern]
    return command + (['--use-sim-time'] if simulated else [])
