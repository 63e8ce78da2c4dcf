"""Draws one instant of a run from above."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

from convoy_guidance_ros.core.fits.paper_fit import bounding_box
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.safety.failsafe import State
from convoy_guidance_ros.review.pictures.backdrop import draw_relief, draw_zones
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.style import COLOURS, dart

TRAIL_SHADES = 6
MOST_POINTS = 3000  # of a whole route, in the background
LEFT = State.DISABLED.value


def points_of_interest(run: Run, index: int) -> np.ndarray:
    """Return (k,) points that a view of this instant should hold."""
    shape = run.shape(index)
    # One that has left the team may be far off.
    agents = [each.positions[index] for each in run.teammates if each.statuses[index] != LEFT]
    agents.append(run.positions[index])
    points = [run.targets[index], agents, shape.outline(16) if shape else []]
    joined = np.concatenate(points)
    return joined[~np.isnan(joined)]


def view_of(points: np.ndarray, least: float) -> tuple[complex, float]:
    """Return the centre and the half width of a square that holds the points, with a margin."""
    points = points[~np.isnan(points)]
    if not len(points):
        return 0j, least
    low = complex(points.real.min(), points.imag.min())
    size = complex(points.real.max(), points.imag.max()) - low
    return low + size / 2, max(0.64 * size.real, 0.64 * size.imag, least)


def draw_scene(axes: Axes, run: Run, index: int, centre: complex, half_width: float) -> None:
    """Draw routes, standoffs, box, orbit, targets, and each agent with its trail."""
    draw_relief(axes, run, centre, half_width)
    draw_zones(axes, run)
    routes = run.targets[:: math.ceil(len(run.times) / MOST_POINTS), :10]
    axes.plot(routes.real, routes.imag, color='0.86', lw=1.2, zorder=0)
    targets = run.targets[index][~np.isnan(run.targets[index])]
    for target in targets:
        axes.add_patch(
            Circle((target.real, target.imag), run.standoff, color='0.5', alpha=0.12, lw=0)
        )
    if len(targets):
        _line(axes, bounding_box(targets, None).outline(), 'box', lw=0.8, ls='--', label='box')
    shape = run.shape(index)
    lap = (shape.perimeter if shape else 10 * half_width) / run.speed
    for each in run.team:
        _draw_trail(axes, each, index, min(0.4, 0.6 / len(run.team)) * lap, each is run.team[0])
    if shape:
        _line(axes, shape.outline(), 'ellipse', lw=1.8, label='orbit')
    _line(axes, targets, 'targets', lw=0, marker='o', ms=4.5, label='targets')
    poses = [Pose(each.positions[index], each.headings[index]) for each in run.team]
    draw_agents(axes, poses, 0.13 * half_width)

    axes.set_xlim(centre.real - half_width, centre.real + half_width)
    axes.set_ylim(centre.imag - half_width, centre.imag + half_width)
    axes.locator_params(nbins=5)
    axes.set(aspect='equal', xlabel='x (m)', ylabel='y (m)')
    axes.set_title(f't = {run.times[index]:.0f} s')


def draw_whole_run(axes: Axes, run: Run) -> None:
    """Draw all of each agent's way, among the zones and over the relief."""
    ways = [each.positions[:: math.ceil(len(run.times) / 5 / MOST_POINTS)] for each in run.team]
    draw_scene(axes, run, len(run.times) - 1, *view_of(np.concatenate(ways), run.turn_radius))
    for way in ways:
        _line(axes, way, 'trail', lw=0.7)
    axes.set_title('The whole run among the zones' if run.areas else 'The whole run')


def draw_agents(axes: Axes, poses: Sequence[Pose], length: float) -> None:
    """Draw a dart for each that is there, with its number if they are a team."""
    colour, label = COLOURS['agent'], 'agent'
    for number, pose in enumerate(poses, 1):
        if np.isnan(pose.position):
            continue
        shape = dart(pose, length)
        axes.fill(shape.real, shape.imag, color=colour, label=label, zorder=5)
        label = ''
        if len(poses) > 1:
            at = pose.position + 0.6 * length * (1 + 1j)
            axes.annotate(str(number), (at.real, at.imag), color=colour, weight='bold', zorder=5)


def _line(axes: Axes, points: np.ndarray, layer: str, **style: Any) -> None:
    axes.plot(points.real, points.imag, color=COLOURS[layer], **style)


def _draw_trail(axes: Axes, run: Run, index: int, seconds: float, labelled: bool) -> None:
    first = np.searchsorted(run.times, run.times[index] - seconds)
    # It stops short of a standoff that has since moved over it, and that it would seem to cut.
    past = slice(first, index + 1)
    covered = np.abs(run.positions[past, None] - run.targets[index]) < run.standoff
    seeming = (covered & ~(run.distances[past] < run.standoff).any(axis=0)).any(axis=1)
    first += np.flatnonzero(seeming).max(initial=0)
    edges = np.linspace(first, index, TRAIL_SHADES + 1).astype(int)
    # The trail fades, as it shows where the orbit was.
    for shade, (start, end) in enumerate(pairwise(edges), 1):
        label = 'trail' if labelled and shade == TRAIL_SHADES else None
        style = {'alpha': shade / TRAIL_SHADES, 'solid_capstyle': 'butt', 'label': label}
        _line(axes, run.positions[start : end + 1], 'trail', lw=1.6, **style)
