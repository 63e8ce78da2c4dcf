"""Draws the zones and the fence of a run."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.style import ALARM


def draw_zones(axes: Axes, run: Run) -> None:
    """Shade where the agent may not be."""
    if not run.areas:
        return
    from convoy_guidance_ros.core.airspace.areas import rings_of

    label = 'no-fly'
    for area in run.areas:
        rings = rings_of(area.shape)
        if area.stay_in:  # A frame that runs the other way round shades the outside.
            points = np.concatenate([*rings, run.positions, run.targets[:, :10].ravel()])
            middle = rings[0][0]
            corners = np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j])
            rings.append(middle + 10 * np.nanmax(np.abs(points - middle)) * corners)
        paths = [Path(np.c_[ring.real, ring.imag], closed=True) for ring in rings]
        style = {'facecolor': (*ALARM, 0.1), 'edgecolor': ALARM, 'lw': 1.0, 'zorder': 0.5}
        axes.add_patch(PathPatch(Path.make_compound_path(*paths), label=label, **style))
        label = ''
