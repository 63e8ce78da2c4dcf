"""What the cameras saw of each target, from their views and the targets' positions."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from convoy_guidance_ros.core.camera.optics import widths
from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.core.terrain.line_of_sight import height_to_see
from convoy_guidance_ros.review.run import Run

MOST_SIGHTS = 5000  # lines of sight, over a run


def too_low(run: Run) -> np.ndarray:
    """Return (T, n) m by which the agent was too low to see each target over the ground."""
    if run.relief is None or run.altitudes is None:
        return np.full(run.targets.shape, -np.inf)
    stride = math.ceil(run.targets.size / MOST_SIGHTS) or 1
    least = height_to_see(run.relief.at, run.positions[::stride], run.targets[::stride])
    return np.repeat(least - run.altitudes[::stride, None], stride, axis=0)[: len(run.times)]


def offsets(run: Run, view: View) -> tuple[np.ndarray, np.ndarray]:
    """Return (T, n) m from the camera to each target: east + i north, and up."""
    return run.targets - run.positions[:, None], run.target_z - view.height


def columns(views: np.ndarray) -> View:
    """Return one view whose every field is (T, 1)."""
    return View(*views.T[..., None])


def _detail(run: Run, view: View) -> np.ndarray:
    """Return (T, n) pixels a metre on each target in one camera's picture, and 0 on the rest."""
    flat, up = offsets(run, view)
    angles = np.nan_to_num(np.hstack([view.pan, view.tilt, view.roll]))
    axes = Rotation.from_euler('ZYX', angles).as_matrix()
    sight = np.einsum('tij,itn->jtn', axes, [flat.real, flat.imag, up])
    ranges, width = np.hypot(np.abs(flat), up) + 1e-9, np.tan(view.hfov / 2)
    seen = (widths(sight, view.aspect) <= width) & (ranges <= view.camera_range)
    return np.where(seen & (too_low(run) <= 0), view.image_width / 2 / width / ranges, 0.0)


def with_coverage(run: Run) -> Run:
    """Return the run with the best that any of its cameras had of each target."""
    each = [_detail(one, columns(one.views)) for one in run.team if one.views is not None]
    if not each:
        return run
    detail = np.max(each, axis=0)
    return replace(run, in_picture=detail > 0, detail=detail)
