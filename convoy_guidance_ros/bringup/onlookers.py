"""The camera's nodes and the display's, which watch the loop and are never waited for."""

import posixpath
from typing import Any

from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings, has_camera
from convoy_guidance_ros.parameter_file import ParameterFile
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.parameters.roi import RoiSettings

ONLOOKERS = ('camera_node', 'roi_node', 'markers_node')


def camera_nodes(file: ParameterFile, use_sim_time: bool) -> dict[str, dict[str, Any]]:
    """Return the parameters of each of the camera's nodes that a profile calls for."""
    values = _inherited(file) | file.values('camera_node')
    if not has_camera(values):
        return {}
    camera = CameraSettings.from_values(values)
    nodes = {'camera_node': camera.values()}
    if camera.send_roi:
        roi = _inherited(file) | file.values('autopilot_node') | file.values('roi_node')
        nodes['roi_node'] = RoiSettings.from_values(roi).values()
    return {name: each | _clock(values, use_sim_time) for name, each in nodes.items()}


def markers_node(file: ParameterFile, onboard: bool, use_sim_time: bool) -> dict[str, Any]:
    """Return the display's parameters. It shows the teammates if all share one ellipse.

    With an encirclement each, they may each have an origin too, and would be drawn out of place.
    """
    values = _inherited(file) | file.values('markers_node')
    settings = MarkersSettings.from_values(values)
    if settings.teammate_topics and settings.encirclement_namespace:
        homes = [posixpath.dirname(topic) or '.' for topic in settings.teammate_topics]
        team = list(dict.fromkeys(['.'] * onboard + homes))
        settings = MarkersSettings.from_values({'agent_namespaces': team} | values)
    return settings.values() | _clock(values, use_sim_time)


def _inherited(file: ParameterFile) -> dict[str, Any]:
    """Return guidance's values, and those of encirclement's own section that they lack."""
    values = file.values('encirclement_node')
    names = ('target_topics', 'target_names', 'standoff')
    return {name: values[name] for name in names if name in values} | file.values('guidance_node')


def _clock(values: dict[str, Any], use_sim_time: bool) -> dict[str, Any]:
    return {'use_sim_time': use_sim_time or values.get('use_sim_time', False)}
