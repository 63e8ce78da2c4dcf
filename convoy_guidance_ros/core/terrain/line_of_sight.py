"""Whether the ground stands between the agent and a target."""

from collections.abc import Callable

import numpy as np

TARGET_HEIGHT = 2.0  # m above the ground, of what is to be seen
SIGHT = np.linspace(0, 1, 34)[1:-1]  # shares of a line of sight, at which the ground is sampled


def height_to_see(
    ground_at: Callable[[np.ndarray], np.ndarray], places: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    """Return (k, n) m, as the map has heights: the least at each place that sees each target.

    `targets` is (n,) or (k, n). What is off the map hides nothing.
    """
    start, ends = places[:, None, None], ground_at(targets)[..., None] + TARGET_HEIGHT
    ground = ground_at(start + SIGHT * (targets[..., None] - start))
    return np.fmax.reduce((ground - SIGHT * ends) / (1 - SIGHT), axis=-1, initial=-np.inf)
