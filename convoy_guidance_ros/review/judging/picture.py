"""Was the whole convoy in the picture and, if not, what would have put it there?"""

import math
from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.core.camera import optics, viewpoint
from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.review import coverage
from convoy_guidance_ros.review.metrics import Metrics, watched
from convoy_guidance_ros.review.run import Run

ENOUGH = 0.95  # of the time
MOST_SAMPLES = 50  # of the convoy's shape, for a standoff
WIDEST = math.radians(170)


def notes(run: Run, metrics: Metrics) -> Iterator[str]:
    """Yield what fell short, with its remedies. They are worked out for the first camera alone."""
    if run.views is None or metrics.all_in_picture is None:
        return
    counted = np.delete(watched(run), list(run.excluded), axis=1)
    rows = counted.any(axis=1) & ~np.isnan(run.views[:, 0])
    if not rows.any():
        return

    def of_convoy(values: np.ndarray) -> np.ndarray:
        """Return (rows, n), with a target that is there standing in for any that is not."""
        values, there = np.delete(values, list(run.excluded), axis=1)[rows], counted[rows]
        return np.where(there, values, np.take_along_axis(values, there.argmax(1)[:, None], 1))

    flat, up = map(of_convoy, coverage.offsets(run, coverage.columns(run.views)))
    lens = View(*run.views[rows].max(axis=0).tolist())
    if metrics.all_in_picture < ENOUGH:
        remedies = _remedies(flat, up, of_convoy(coverage.too_low(run)), lens)
        words = [
            f'The whole convoy was in the picture for {metrics.all_in_picture:.0%} of the time.'
        ]
        if not lens.framing:
            words.append('Try `look_at: frame`, which aims for them all and widens the orbit.')
        if remedies:
            words.append(
                f'With the best aim from these places, it needs {"; and ".join(remedies)}.'
            )
        elif lens.framing:
            words.append("They would have fitted: see the gimbal's limits, rate and lag.")
        yield ' '.join(words)
    name, least = min((metrics.detail or {}).items(), key=lambda each: each[1], default=('', 0.0))
    if name and least < lens.least_detail:
        far = float(np.median(np.hypot(np.abs(flat), up).max(axis=1)))
        angle = 2 * math.atan(lens.image_width / 2 / (lens.least_detail * far))
        yield (
            f"{name} had {least:.3g} pixels a metre, and 'least_detail' is {lens.least_detail:g}. "
            f'From {far:.0f} m, that needs a lens that zooms to {math.degrees(angle):.2g} degrees.'
        )


def _remedies(flat: np.ndarray, up: np.ndarray, too_low: np.ndarray, lens: View) -> list[str]:
    """Take (T, n) m from the camera to the targets."""

    def mostly(values: np.ndarray) -> float:
        return float(np.sort(values)[int((1 + ENOUGH) / 2 * len(values))])

    found, ranges = [], np.hypot(np.abs(flat), up)
    width = mostly(optics.least_width(flat, up, lens.aspect))
    if (angle := 2 * math.atan(viewpoint.SPARE * width)) > lens.widest:
        ways = [f'a lens of {math.degrees(angle):.0f} degrees across'] * (angle < WIDEST)
        standoff, reach = _standoff(flat, up, lens)
        ways.append(f'a standoff of {standoff:.0f} m')
        beyond = f" with a 'camera_range' of {reach:.0f} m" if reach > lens.camera_range else ''
        found.append(', or '.join(ways) + beyond)
    if (farthest := mostly(ranges.max(axis=1))) > lens.camera_range:
        found.append(f"a 'camera_range' of {math.ceil(farthest)} m")
    if (climb := mostly(too_low.max(axis=1))) > 0:
        found.append(f'{math.ceil(climb)} m more height, to see over the ground')
    if lens.least_detail and lens.least_detail > (most := lens.image_width / 2 / width / farthest):
        pixels = f'{lens.least_detail / most:.2g} times the pixels across'
        found.append(f"a 'least_detail' of at most {most:.2g}, or {pixels}")
    return found


def _standoff(flat: np.ndarray, up: np.ndarray, lens: View) -> tuple[float, float]:
    """Return the metres from which the convoy always fits, and how far a target is then."""
    standoff, length, stride = 0.0, 0.0, math.ceil(len(flat) / MOST_SAMPLES)
    heights = -up.mean(axis=1, keepdims=True)
    for offsets, height in zip(flat[::stride], heights[::stride], strict=True):
        points = viewpoint.outline(offsets)
        radii = viewpoint.radii_to_try(points, np.abs(points).max())
        needed, _ = viewpoint.seen_from(points, radii, height, lens.aspect)
        fits = (needed <= math.tan(lens.widest / 2)).all(axis=(1, 2))
        standoff = max(standoff, radii.min(where=fits, initial=radii[-1]))
        length = max(length, 2 * np.abs(points).max())
    return standoff, viewpoint.SPARE * math.hypot(standoff + length, heights.max())
