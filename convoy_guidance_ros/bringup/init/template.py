"""The text of a new profile. Its wiring comes from the nearest profile in config/."""

from collections.abc import Mapping
from typing import Any

import yaml

from convoy_guidance_ros.parameter_file import KNOWN, ParameterFile

VEHICLES = {
    'plane': 'A fixed wing',
    'vtol': 'A VTOL in forward flight',
    'copter': 'A multicopter',
    'rover': 'A ground vehicle',
}
WINGED = ('plane', 'vtol')
AUTOPILOTS = {
    'ardupilot': 'with ArduPilot, through MAVROS',
    'px4': 'with PX4, through MAVROS',
    'none': 'that takes `cmd_vel`',
}
NEAREST = {
    ('plane', 'ardupilot'): 'arduplane',
    ('plane', 'px4'): 'px4_plane',
    ('copter', 'ardupilot'): 'mavros_copter',
    ('copter', 'px4'): 'px4_copter',
    ('rover', 'ardupilot'): 'mavros_rover',
    ('rover', 'px4'): 'mavros_rover',
}
TRANSITIONS = '# Make both transitions yourself, and enable guidance only between them.\n'
PLAIN_ROS = {
    'turn_lag': 0.3,
    'frame_id': 'map',
    'odom_topic': 'odom',
    'cmd_vel_topic': 'cmd_vel',
    'enable_stamped_cmd_vel': False,
}
# The launch sets the first two. The rest are the user's own.
NOT_COPIED = {
    *('enabled', 'require_vehicle_mode', 'target_topics', 'standoff', 'max_target_speed'),
    *('speed', 'min_speed', 'max_speed', 'max_turn_rate', 'max_bank'),
}
# The lines of each paragraph, with their comments. Other everyday parameters come next.
VEHICLE = {
    'speed': 'cruise',
    'min_speed': 'safely above the stall',
    'max_speed': 'guidance may go up to this',
    'max_bank': "no more than the autopilot's own roll limit",
    'max_turn_rate': 'a rate that the vehicle holds with ease',
    'min_turn_radius': 'at cruise speed',
    'turn_lag': 'a guess, which `report` measures after a run',
    'speed_lag': 'time constant of the speed',
    'max_wind': 'the orbit keeps a turn margin for this',
    'min_height': 'nothing is commanded below this',
    'max_climb_rate': '',
}
CONVOY = {
    'target_topics': 'tail first',
    'target_type': 'each sends sensor_msgs/NavSatFix',
    'standoff': 'kept from every target',
    'max_target_speed': '',
}
OTHERS = {
    'gain_scale': 'lower it if the vehicle weaves',
    'frame_id': "tf2 must join every vehicle's odometry to this frame",
    'enable_stamped_cmd_vel': 'true for TwistStamped, false for Twist',
    'gnss_topic': 'read only to follow the ground',
    'battery_topic': 'read only with `endurance`',
    'endurance': 'from a full battery to an empty one',
    'camera_range': 'a car has about nine pixels from so far',
    'gimbal_stabilised': 'false for a gimbal with two axes',
    'camera_height': 'a guess, for `evaluate`',
    'keep_streaming': 'zeros are sent throughout a failsafe',
}


def wiring(vehicle: str, autopilot: str) -> dict[str, Any]:
    """Return what a kind of vehicle needs beside its user's figures."""
    if autopilot == 'none':
        return dict(PLAIN_ROS)
    values = ParameterFile(NEAREST['plane' if vehicle in WINGED else vehicle, autopilot]).values(
        'guidance_node'
    )
    if (vehicle, autopilot) == ('rover', 'px4'):  # It steers towards the velocity.
        values['command_frame'] = 'world'
    return {name: value for name, value in values.items() if name not in NOT_COPIED}


def text(vehicle: str, autopilot: str, values: Mapping[str, Any]) -> str:
    """Return the whole file, with the everyday parameters first."""
    rest = [name for name in values if name not in VEHICLE | CONVOY]
    everyday = [name for name in rest if name in KNOWN and KNOWN[name].rule.tier == 'everyday']
    paragraphs = [
        '\n'.join(_line(name, values[name]) for name in part if name in values)
        for part in (VEHICLE, CONVOY, everyday, [name for name in rest if name not in everyday])
    ]
    return (
        f'# {VEHICLES[vehicle]} {AUTOPILOTS[autopilot]}.\n'
        + TRANSITIONS * (vehicle == 'vtol')
        + '# A bare number is SI, or give a unit: 72 km/h, 40 kt, 35 deg, 400 ft.\n'
        '/**:\n  ros__parameters:\n' + '\n\n'.join(filter(None, paragraphs)) + '\n'
    )


def _line(name: str, value: Any) -> str:
    listed = yaml.safe_dump([value], default_flow_style=True, width=1e9, allow_unicode=True)
    unit = KNOWN[name].rule.unit if name in KNOWN and isinstance(value, int | float) else ''
    remark = '; '.join(filter(None, [unit, (VEHICLE | CONVOY | OTHERS).get(name)]))
    line = f'    {name}: {listed.strip()[1:-1]}'
    return f'{line}  # {remark}' if remark else line
