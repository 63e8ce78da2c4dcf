"""Which of the camera's nodes a profile calls for."""

from typing import Any

from convoy_guidance_ros.core.camera.settings import CameraSettings, has_camera
from convoy_guidance_ros.parameter_file import ParameterFile
from convoy_guidance_ros.parameters.roi import RoiSettings


def naming(file: ParameterFile) -> dict[str, Any]:
    """Return the parameters that name the targets, which may be in encirclement's own section."""
    values = file.values('encirclement_node')
    return {name: values[name] for name in ('target_topics', 'target_names') if name in values}


def camera_nodes(file: ParameterFile, use_sim_time: bool) -> dict[str, dict[str, Any]]:
    """Return the parameters of each, by node."""
    shared = naming(file) | file.values('guidance_node')
    values = shared | file.values('camera_node')
    if not has_camera(values):
        return {}
    camera = CameraSettings.from_values(values)
    nodes = {'camera_node': camera.values()}
    if camera.send_roi:
        roi = shared | file.values('autopilot_node') | file.values('roi_node')
        nodes['roi_node'] = RoiSettings.from_values(roi).values()
    clock = {'use_sim_time': use_sim_time or values.get('use_sim_time', False)}
    return {name: each | clock for name, each in nodes.items()}
