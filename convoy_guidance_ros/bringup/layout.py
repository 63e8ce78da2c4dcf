"""The rviz2 layout, sized to what it is going to show. It needs no ROS."""

import math
import tempfile
from typing import NamedTuple

import yaml

from convoy_guidance_ros.parameter_file import config_directory

PIXELS = 780  # across the 3D view, in the layout's window
GRID_CELLS = 100


class View(NamedTuple):
    """A square of ground."""

    centre: complex  # m
    width: float  # m

    @property
    def line_width(self) -> float:
        """The metres that make a line a pixel and a half wide."""
        return 1.5 * self.width / PIXELS


def write_layout(view: View, frame_id: str) -> str:
    """Write config/convoy.rviz, with this view, to a temporary file, and return its path."""
    layout = yaml.safe_load((config_directory() / 'convoy.rviz').read_text())
    manager, (x, y) = layout['Visualization Manager'], (view.centre.real, view.centre.imag)
    manager['Global Options']['Fixed Frame'] = frame_id
    manager['Views']['Current'].update({'Scale': float(PIXELS / view.width), 'X': x, 'Y': y})
    cell = 10.0 ** math.ceil(math.log10(2 * view.width / GRID_CELLS))
    grid = manager['Displays'][0]
    grid.update({'Cell Size': cell, 'Plane Cell Count': GRID_CELLS})
    grid['Offset'].update({'X': cell * round(x / cell), 'Y': cell * round(y / cell)})
    with tempfile.NamedTemporaryFile('w', prefix='convoy_', suffix='.rviz', delete=False) as file:
        yaml.safe_dump(layout, file, sort_keys=False)
    return file.name
