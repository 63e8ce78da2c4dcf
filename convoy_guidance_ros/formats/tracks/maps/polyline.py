"""Google's encoded polylines, also with the heights that some routers add to each point."""

import re

import numpy as np

# Five bits in each character, the lowest first. Those from _ on say that another follows.
NUMBER = re.compile(r'[_-~]{0,9}[?-^]')


def _differences(text: str) -> np.ndarray:
    """Return the whole numbers that are encoded, each the change of a coordinate."""
    codes = NUMBER.findall(text)
    if sum(map(len, codes)) != len(text):
        raise ValueError(f'{text[:20]!r} is not an encoded polyline, or is cut short')
    numbers = [sum((ord(c) - 63) % 32 * 32**at for at, c in enumerate(code)) for code in codes]
    zigzag = np.array(numbers, np.int64)
    return (zigzag >> 1) ^ -(zigzag & 1)


def decode(text: str, scale: float, axes: int) -> np.ndarray:
    """Return (n, 2) latitudes and longitudes, at `scale` counts a degree. Heights are dropped."""
    steps = _differences(text)
    if len(steps) % axes:
        raise ValueError(f'the polyline {text[:20]!r} is cut short')
    return np.cumsum(steps.reshape(-1, axes)[:, :2], axis=0) / scale
