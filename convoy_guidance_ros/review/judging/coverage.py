"""What the camera saw of each target."""

from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.review.run import Run, stretches


class Coverage(NamedTuple):
    """Figures of the samples that count."""

    shares: dict[str, float]  # of the time that each target existed, by name
    longest_unseen: float  # s


def coverage(run: Run, in_picture: np.ndarray, counted: np.ndarray) -> Coverage | None:
    """Sum up the (T,) samples that count, if there are any with a target."""
    present = counted[:, None] & ~np.isnan(run.targets)
    if not present.any():
        return None
    steps = np.diff(run.times, prepend=0.0)
    shares, longest = {}, 0.0
    for name, there, seen in zip(run.target_names, present.T, in_picture.T, strict=True):
        if there.any():
            shares[name] = float(seen[there].mean())
            longest = max([longest, *(steps[part].sum() for part in stretches(there & ~seen))])
    return Coverage(shares, float(longest))
