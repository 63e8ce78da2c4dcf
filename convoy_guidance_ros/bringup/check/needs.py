"""What a profile needs of the system round it. It needs no ROS."""

import math
from typing import NamedTuple

from convoy_guidance_ros.bringup.plan import Parameters
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.parameters.feeds import FeedSettings

ODOMETRY, FIX = 'nav_msgs/msg/Odometry', 'sensor_msgs/msg/NavSatFix'
TWIST, STAMPED = 'geometry_msgs/msg/Twist', 'geometry_msgs/msg/TwistStamped'
BATTERY = 'sensor_msgs/msg/BatteryState'
OWN_FIX_GAP = 3.0  # s: a few of the agent's own fixes must be in before any target is placed
COUNTED = "with no battery reading, 'endurance' only counts time from a full battery"


class Need(NamedTuple):
    """One topic that we read or write."""

    parameter: str  # the one that names it
    topic: str
    kind: str
    retype: str = ''  # the parameter that chooses its type, if any does
    least_rate: float = 0.0  # Hz
    longest_gap: float = 0.0  # s
    speed_up: str = ''  # what to do when it is too slow
    fallback: str = ''  # what happens without it, if it can be done without


def inputs(nodes: Parameters) -> list[Need]:
    """Return the topics that the nodes read from others: the agent's first."""
    guidance = GuidanceSettings.from_values(nodes['guidance_node'])
    settings = EncirclementSettings.from_values(nodes['encirclement_node'])
    faster = 'have it sent faster'
    if 'autopilot_node' in nodes:
        faster = 'launch the profile first, for autopilot_node asks the autopilot for its streams'
    elif 'mavros' in guidance.odom_topic:
        faster = "set 'mavros_namespace', so that the autopilot is asked for its streams"

    timeout = guidance.input_timeout
    needs = [Need('odom_topic', guidance.odom_topic, ODOMETRY, '', 3 / timeout, timeout, faster)]
    by_fix = settings.target_type == 'navsatfix'
    places = (guidance.has_zones or guidance.terrain) and not guidance.datum
    ties = (guidance.terrain and guidance.origin_altitude is None) or (
        by_fix and guidance.height_above_targets
    )
    if (by_fix and not settings.datum) or places or ties or guidance.team_datum:
        needs.append(Need('fix_topic', settings.fix_topic, FIX, '', 0, OWN_FIX_GAP, faster))
    if guidance.endurance:
        battery = Need('battery_topic', guidance.battery_topic, BATTERY, '', 0, math.inf, faster)
        needs.append(battery._replace(fallback=COUNTED))
    kind, gap = FIX if by_fix else ODOMETRY, settings.target_timeout or math.inf
    advice = 'see its sender and the link' + (", or 'target_timeout'" if gap < math.inf else '')
    fed = FeedSettings.from_values(nodes['feed_node']).senders if 'feed_node' in nodes else {}
    return needs + [
        Need('target_topics', topic, kind, 'target_type', 0, gap, advice)
        for index, topic in enumerate(settings.target_topics)
        if index not in fed
    ]


def output(nodes: Parameters) -> Need:
    """Return the topic on which commands leave for the vehicle."""
    if 'fixed_wing_node' in nodes:
        aircraft = FixedWingSettings.from_values(nodes['fixed_wing_node'])
        if aircraft.autopilot == 'px4':
            return Need('path_topic', aircraft.path_topic, 'mavros_msgs/msg/PositionTarget')
        return Need('attitude_topic', aircraft.attitude_topic, 'mavros_msgs/msg/AttitudeTarget')
    settings = GuidanceSettings.from_values(nodes['guidance_node'])
    kind = STAMPED if settings.enable_stamped_cmd_vel else TWIST
    return Need('cmd_vel_topic', settings.cmd_vel_topic, kind, 'enable_stamped_cmd_vel')
