"""Shades the relief under a view, and plots the heights of a run."""

import numpy as np
from matplotlib.axes import Axes

from convoy_guidance_ros.review.pictures.plots import LIMIT, each_agent
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.style import ALARM

GROUND = '#8c7a5b'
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


def altitudes(axes: Axes, run: Run) -> None:
    """Plot each agent's height above the sea, over the ground that was under the first."""
    assert run.altitudes is not None
    ground = run.altitudes - run.clearances
    bottom = np.fmin.reduce(np.append(ground, run.altitudes)) - 10
    axes.fill_between(run.times, bottom, ground, color=GROUND, alpha=0.4, lw=0)
    each_agent(axes, run, lambda each: each.altitudes)
    axes.set_ylim(bottom=bottom)
    axes.set_title('Height above the sea, and the ground below (m)')


def clearances(axes: Axes, run: Run) -> None:
    """Plot the height over the ground between its limits."""
    each_agent(axes, run, lambda each: each.clearances)
    for each in run.team:
        low = np.where(each.clearances < each.min_clearance, each.clearances, np.nan)
        axes.plot(run.times, low, color=ALARM, lw=2.2)
    for limit in (run.min_clearance, run.ceiling):
        axes.axhline(limit, **LIMIT)
    axes.axhline(0, color=GROUND)
    axes.set_title('Height over the ground, between the least and the ceiling (m)')
