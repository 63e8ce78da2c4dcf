"""The camera's nodes and the display's, which watch the loop and are never waited for."""

import posixpath
from typing import Any

from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.parameters.roi import RoiSettings
from convoy_guidance_ros.profiles import Profile

ONLOOKERS = ('camera_node', 'roi_node', 'markers_node')


def camera_nodes(profile: Profile, use_sim_time: bool) -> dict[str, dict[str, Any]]:
    """Return the parameters of each of the camera's nodes that a profile calls for."""
    if not profile.calls_for('camera_node'):
        return {}
    values = profile.values('camera_node')
    nodes = {'camera_node': CameraSettings.from_values(values).values()}
    if profile.calls_for('roi_node'):
        nodes['roi_node'] = RoiSettings.from_values(profile.values('roi_node')).values()
    return {name: each | _clock(values, use_sim_time) for name, each in nodes.items()}


def markers_node(profile: Profile, onboard: bool, use_sim_time: bool) -> dict[str, Any]:
    """Return the display's parameters. It shows the teammates if all share one ellipse.

    With an encirclement each, they may each have an origin too, and would be drawn out of place.
    """
    values = profile.values('markers_node')
    settings = MarkersSettings.from_values(values)
    if settings.teammate_topics and settings.encirclement_namespace:
        homes = [posixpath.dirname(topic) or '.' for topic in settings.teammate_topics]
        team = list(dict.fromkeys(['.'] * onboard + homes))
        settings = MarkersSettings.from_values({'agent_namespaces': team} | values)
    return settings.values() | _clock(values, use_sim_time)


def _clock(values: dict[str, Any], use_sim_time: bool) -> dict[str, Any]:
    return {'use_sim_time': use_sim_time or values.get('use_sim_time', False)}
