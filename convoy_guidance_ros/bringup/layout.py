"""The rviz2 layout, for one namespace and one size of vehicle. It needs no ROS."""

import tempfile

import yaml

from convoy_guidance_ros.parameter_file import config_directory
from convoy_guidance_ros.parameters.markers import MarkersSettings, view_frames

DISTANCE = 15  # turn radii: about the height of the eye, so that the mouse pans and zooms in scale
NEAR_CLIP = 0.02  # of that: any nearer, and the depth buffer could not tell the layers apart


def write_layout(settings: MarkersSettings, namespace: str) -> str:
    """Write config/convoy.rviz, adapted, to a temporary file, and return its path."""
    layout = yaml.safe_load((config_directory() / 'convoy.rviz').read_text())
    manager, distance = layout['Visualization Manager'], DISTANCE * settings.turn_radius
    manager['Global Options']['Fixed Frame'] = settings.frame_id
    frames = dict(zip(view_frames(''), view_frames(namespace), strict=True))
    for view in (manager['Views']['Current'], *manager['Views']['Saved']):
        view['Target Frame'] = frames[view['Target Frame']]
        scale = distance / view['Distance']
        view['Focal Point'] = {axis: scale * at for axis, at in view['Focal Point'].items()}
        view['Distance'], view['Near Clip Distance'] = distance, NEAR_CLIP * distance
    with tempfile.NamedTemporaryFile('w', prefix='convoy_', suffix='.rviz', delete=False) as file:
        yaml.safe_dump(layout, file, sort_keys=False)
    return file.name
