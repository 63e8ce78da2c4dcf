"""A run as a short film that follows the convoy."""

import dataclasses
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.animation import FFMpegWriter, PillowWriter
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from convoy_guidance_ros.review.pictures.lettering import Lettering
from convoy_guidance_ros.review.pictures.scene import draw_scene, points_of_interest, view_of
from convoy_guidance_ros.review.run import Run

FRAMES_A_LAP = 40
MOST_FRAMES = 400
FRAME_RATE = 20  # Hz


def _around(values: ArrayLike, reach: int) -> np.ndarray:
    """Return each value with its neighbours, to steady the camera by."""
    return sliding_window_view(np.pad(values, reach, 'edge'), 2 * reach + 1)


def save_animation(run: Run, path: Path) -> None:
    """Write a GIF, or with ffmpeg an MP4."""
    middle = run.ellipse(len(run.times) // 2)
    lap = (middle.perimeter if middle else 20 * run.turn_radius) / run.speed
    count = int(np.clip(FRAMES_A_LAP * run.times[-1] / lap, 2, MOST_FRAMES))
    indices = np.linspace(0, len(run.times) - 1, count).astype(int)
    views = [view_of(points_of_interest(run, index), run.turn_radius) for index in indices]
    centres = _around([centre for centre, _ in views], 8).mean(axis=1)
    widths = _around(_around([width for _, width in views], 20).max(axis=1), 20).mean(axis=1)

    writer = (PillowWriter if path.suffix.lower() == '.gif' else FFMpegWriter)(fps=FRAME_RATE)
    letter = Lettering(dataclasses.replace(run, target_names=[]))  # The film names no target.
    with matplotlib.rc_context(letter.style):
        page = Figure(figsize=(5.6, 5.6))
        axes = page.add_axes((0.14, 0.09, 0.83, 0.83))
        with writer.saving(page, path, dpi=80):
            for index, centre, width in zip(indices, centres, widths, strict=True):
                axes.clear()
                draw_scene(axes, run, index, centre, width)
                axes.set_title(letter(run.name), loc='right')
                writer.grab_frame()
