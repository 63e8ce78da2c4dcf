"""Draws one instant of a run from above."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from convoy_guidance_ros.core.paper_fit import bounding_box
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.style import COLOURS, dart

TRAIL_SHADES = 6
MOST_POINTS = 3000  # of a whole route, in the background


def points_of_interest(run: Run, index: int) -> np.ndarray:
    """Return (k,) points that a view of this instant should hold."""
    ellipse = run.ellipse(index)
    points = [run.targets[index], [run.positions[index]], ellipse.outline(16) if ellipse else []]
    joined = np.concatenate(points)
    return joined[~np.isnan(joined)]


def view_of(points: np.ndarray, least: float) -> tuple[complex, float]:
    """Return the centre and the half width of a square that holds the points, with a margin."""
    low = complex(points.real.min(), points.imag.min())
    size = complex(points.real.max(), points.imag.max()) - low
    return low + size / 2, max(0.64 * size.real, 0.64 * size.imag, least)


def draw_scene(axes: Axes, run: Run, index: int, centre: complex, half_width: float) -> None:
    """Draw routes, standoffs, box, ellipse, trail, targets and agent."""

    def line(points: np.ndarray, layer: str, width: float, **style: Any) -> None:
        style.setdefault('label', layer)
        axes.plot(points.real, points.imag, color=COLOURS[layer], lw=width, **style)

    routes = run.targets[:: math.ceil(len(run.times) / MOST_POINTS), :10]
    axes.plot(routes.real, routes.imag, color='0.86', lw=1.2, zorder=0)
    targets = run.targets[index][~np.isnan(run.targets[index])]
    for target in targets:
        axes.add_patch(
            Circle((target.real, target.imag), run.standoff, color='0.5', alpha=0.12, lw=0)
        )
    if len(targets):
        line(bounding_box(targets, None).outline(), 'box', 0.8, ls='--')

    ellipse = run.ellipse(index)
    lap = (ellipse.perimeter if ellipse else 10 * half_width) / run.speed
    first = np.searchsorted(run.times, run.times[index] - 0.4 * lap)
    # It stops short of a standoff that has since moved over it, and that it would seem to cut.
    past = slice(first, index + 1)
    covered = np.abs(run.positions[past, None] - run.targets[index]) < run.standoff
    seeming = (covered & ~(run.ranges[past] < run.standoff).any(axis=0)).any(axis=1)
    first += np.flatnonzero(seeming).max(initial=0)
    edges = np.linspace(first, index, TRAIL_SHADES + 1).astype(int)
    # The trail fades, as it shows where the orbit was.
    for shade, (start, end) in enumerate(pairwise(edges), 1):
        part, label = run.positions[start : end + 1], 'trail' if shade == TRAIL_SHADES else None
        line(part, 'trail', 1.6, alpha=shade / TRAIL_SHADES, solid_capstyle='butt', label=label)
    if ellipse:
        line(ellipse.outline(), 'ellipse', 1.8)
    line(targets, 'targets', 0, marker='o', ms=4.5)
    agent = dart(Pose(run.positions[index], run.headings[index]), 0.13 * half_width)
    axes.fill(agent.real, agent.imag, color=COLOURS['agent'], label='agent', zorder=5)

    axes.set_xlim(centre.real - half_width, centre.real + half_width)
    axes.set_ylim(centre.imag - half_width, centre.imag + half_width)
    axes.locator_params(nbins=5)
    axes.set(aspect='equal', xlabel='x (m)', ylabel='y (m)')
    axes.set_title(f't = {run.times[index]:.0f} s')
