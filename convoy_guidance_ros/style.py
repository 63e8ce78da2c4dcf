"""The look that plots and rviz2 markers share."""

from typing import Any

import numpy as np

from convoy_guidance_ros.core.planar import Pose, unit

# Bottom layer first. The hues are Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = {
    'field': (0.6, 0.6, 0.6),
    'box': (0.0, 0.62, 0.45),
    'trail': (0.9, 0.62, 0.0),
    'ellipse': (0.0, 0.45, 0.7),
    'targets': (0.1, 0.1, 0.1),
    'agent': (0.84, 0.37, 0.0),
}
ALARM = (0.75, 0.0, 0.1)
GROUND = '#8c7a5b'

MATPLOTLIB: Any = {
    'font.size': 9,
    'axes.titlesize': 10,
    'axes.titlelocation': 'left',
    'axes.spines.top': False,
    'axes.spines.right': False,
    'axes.edgecolor': '0.4',
    'axes.formatter.useoffset': False,
    'axes.formatter.limits': (-5, 9),
    'axes.grid': True,
    'grid.color': '0.93',
    'axes.axisbelow': True,
    'figure.constrained_layout.h_pad': 0.08,
    'legend.frameon': False,
    'lines.linewidth': 1.0,
    'agg.path.chunksize': 10_000,
    'text.usetex': False,
}


def dart(pose: Pose, length: float) -> np.ndarray:
    """Return the closed outline of an arrowhead at a pose."""
    shape = np.array([0.6, -0.4 + 0.35j, -0.2, -0.4 - 0.35j, 0.6])
    return pose.position + length * shape * unit(pose.heading)
