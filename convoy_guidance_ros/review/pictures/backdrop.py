"""Draws what lies under a view of a run: the relief, the zones and the fence."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from convoy_guidance_ros.review.judging.airspace import shown
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.style import ALARM, GROUND

SIDE = np.linspace(-1, 1, 160)


def draw_relief(axes: Axes, run: Run, centre: complex, half_width: float) -> None:
    """Light the ground from the north-west, and draw its contours."""
    if run.relief is None:
        return
    points = centre + half_width * (SIDE - 1j * SIDE[:, None])  # North is the first row.
    heights = run.relief.at(points)
    if not np.fmax.reduce(heights, axis=None) > np.fmin.reduce(heights, axis=None):
        return
    shade = sum(np.gradient(heights, half_width * (SIDE[1] - SIDE[0])))
    corners = points.real.min(), points.real.max(), points.imag.min(), points.imag.max()
    axes.imshow(shade, cmap='gray', vmin=-3.5, vmax=0.4, extent=corners, zorder=-2)
    lines = axes.contour(points.real, points.imag, heights, 7, colors=GROUND, linewidths=0.4)
    axes.clabel(lines, fmt='%.0f', fontsize=6)


def draw_zones(axes: Axes, run: Run) -> None:
    """Shade where the agent may not be, and outline the lesser zones that it entered."""
    if not run.areas:
        return
    from convoy_guidance_ros.core.airspace.areas import rings_of

    label = 'no-fly'
    for area in shown(run):
        rings = rings_of(area.shape)
        if area.stay_in:  # A frame that runs the other way round shades the outside.
            points = np.concatenate([*rings, run.positions, run.targets[:, :10].ravel()])
            middle = rings[0][0]
            corners = np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j, 1 + 1j])
            rings.append(middle + 10 * np.nanmax(np.abs(points - middle)) * corners)
        paths = [Path(np.c_[ring.real, ring.imag], closed=True) for ring in rings]
        style = {'facecolor': (*ALARM, 0.1), 'edgecolor': ALARM, 'lw': 1.0, 'zorder': 0.5}
        if area.zone.restriction == 'prohibited':
            style, label = style | {'label': label}, ''
        else:
            style |= {'fill': False, 'ls': ':'}
        axes.add_patch(PathPatch(Path.make_compound_path(*paths), **style))
