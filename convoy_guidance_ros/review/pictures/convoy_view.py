"""Draws a whole run as the convoy saw it."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from scipy.spatial import cKDTree

from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.review.metrics import judged, members
from convoy_guidance_ros.review.pictures.scene import draw_agents, view_of
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.style import ALARM, COLOURS

MOST_POINTS = 20_000  # of the trail
INSTANTS = 60  # at which the targets are drawn
PIXELS = 200  # across the shading
SHADE = LinearSegmentedColormap.from_list('standoff', ['white', '0.72'])


def convoy_frame(run: Run) -> tuple[np.ndarray, np.ndarray]:
    """Return (T,) origins at the mean of the targets, and unit vectors along the convoy.

    The axis is the one along which the targets are spread, and points the way that they move.
    """
    known = ~np.isnan(run.targets)
    origins = np.nansum(run.targets, axis=1) / np.maximum(known.sum(axis=1), 1)
    offsets = run.targets - origins[:, None]
    moved = np.nansum(np.diff(run.targets, axis=0, prepend=run.targets[:1]), axis=1)
    spread = np.nansum(offsets**2, axis=1)  # Its angle is twice that of the principal axis.
    if not spread.any():  # One target has no axis, and noise would spin a view along its course.
        spread = np.ones(len(origins))
    axes = np.exp(0.5j * np.unwrap(np.angle(spread)))
    backwards = np.sum((moved / axes).real) < 0
    return np.where(known.any(axis=1), origins, np.nan), -axes if backwards else axes


def draw_convoy_view(axes: Axes, run: Run) -> None:
    """Shade each place by how much of the time it was within the standoff of a target."""
    origins, along = convoy_frame(run)
    team = members(run)
    paths = np.array([(each.positions - origins) / along for each in team])
    settled = np.array(list(map(judged, team))) & ~np.isnan(paths)
    counted = np.flatnonzero(settled.any(axis=0))
    axes.set_title('As the convoy saw it (grey: within the standoff)')
    axes.set(aspect='equal', xlabel='along the convoy (m)', ylabel='to its left (m)')
    if not len(counted):
        return
    instants = counted[:: math.ceil(len(counted) / INSTANTS)]
    targets = (run.targets[instants] - origins[instants, None]) / along[instants, None]
    seen = targets[~np.isnan(targets)]
    centre, reach = view_of(np.append(paths[settled], seen), run.standoff or run.turn_radius)
    reach *= 0.85

    edge = np.linspace(-reach, reach, PIXELS)
    grid = (centre + edge + 1j * edge[:, None]).ravel().view(float).reshape(-1, 2)
    share = np.zeros(len(grid))
    for row in targets:
        tree = cKDTree(row[~np.isnan(row)].view(float).reshape(-1, 2))
        share += np.isfinite(tree.query(grid, distance_upper_bound=run.standoff)[0]) / len(targets)
    box = (centre.real - reach, centre.real + reach, centre.imag - reach, centre.imag + reach)
    axes.imshow(share.reshape(PIXELS, -1), SHADE, vmin=0, vmax=1, origin='lower', extent=box)
    axes.plot(seen.real, seen.imag, '.', color=COLOURS['targets'], ms=3)

    for each, path in zip(team, paths, strict=True):
        _draw_path(axes, each, path)
    before, last = paths[:, counted[-2:][0]], paths[:, counted[-1]]
    draw_agents(axes, list(map(Pose, last, np.angle(last - before))), 0.11 * reach)
    axes.axis(box)
    axes.grid(False)
    axes.locator_params(nbins=5)


def _draw_path(axes: Axes, run: Run, path: np.ndarray) -> None:
    inside = (run.distances < run.standoff).any(axis=1)
    for mask, colour, width, style in (
        (~judged(run), COLOURS['trail'], 0.7, ':'),
        (judged(run), COLOURS['trail'], 0.9, '-'),
        (inside, ALARM, 2.2, '-'),
    ):
        trail = np.where(mask, path, np.nan)[:: math.ceil(len(path) / MOST_POINTS)]
        axes.plot(trail.real, trail.imag, color=colour, lw=width, ls=style)
