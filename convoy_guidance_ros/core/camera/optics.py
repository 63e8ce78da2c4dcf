"""What a lens needs, to hold a group of points. The last axis of each array numbers the points.

A point is `flat` = ahead + i left, and `up`, in metres from the gimbal's mount. A *width* is the
tangent of half the horizontal field of view.
"""

import numpy as np

from convoy_guidance_ros.core.parameters.framing_settings import FramingSettings

DAMPING = 0.05  # Straight down, pan moves nothing sideways.


def _midrange(values: np.ndarray) -> np.ndarray:
    return (values.min(axis=-1, keepdims=True) + values.max(axis=-1, keepdims=True)) / 2


def centred(flat: np.ndarray, up: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return (..., 1) pan and tilt, rad, that leave equal margins on opposite sides."""
    pan = np.angle((flat / (np.hypot(np.abs(flat), up) + 1e-9)).sum(axis=-1, keepdims=True))
    for _ in range(3):
        panned = flat * np.exp(-1j * pan)
        from_the_side = panned.real - 1j * up
        tilt = _midrange(np.angle(from_the_side))
        depth = (from_the_side * np.exp(-1j * tilt)).real
        across, cosine = _midrange(np.arctan2(panned.imag, depth)), np.cos(tilt)
        pan = pan + across * cosine / (cosine**2 + DAMPING)
    return pan, _midrange(np.arctan2(-up, (flat * np.exp(-1j * pan)).real))


def widths(
    sight: np.ndarray, aspect: np.ndarray | float, radii: np.ndarray | float = 0.0
) -> np.ndarray:
    """Return the width that holds a ball round each point of (3, ...) m in the camera's frame."""
    ahead, left, up = sight
    return np.maximum(np.abs(left) + radii, (np.abs(up) + radii) / aspect) / ahead.clip(1e-9)


def least_width(flat: np.ndarray, up: np.ndarray, aspect: float) -> np.ndarray:
    """Return (...) the width that holds all the points, once they are centred."""
    pan, tilt = centred(flat, up)
    panned = flat * np.exp(-1j * pan)
    tilted = (panned.real + 1j * up) * np.exp(1j * tilt)
    return widths(np.array([tilted.real, panned.imag, tilted.imag]), aspect).max(axis=-1)


def zoom_limits(ranges: np.ndarray, lens: FramingSettings) -> tuple[float, np.ndarray]:
    """Return the narrowest width, and the widest that shows a target at each range well enough.

    Where no zoom would, the second is less than the first.
    """
    narrowest, widest = np.tan(np.divide(lens.zoom_range, 2))
    for_detail = lens.image_width / 2 / (lens.least_detail * ranges + 1e-9)
    return narrowest, np.minimum(widest, for_detail) * (ranges <= (lens.camera_range or 0.0))
