"""One thing that a verdict says, and the words for when it happened."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.review.run import Run, stretches

MOST_LISTED = 3  # stretches of time, or targets, in one finding
TOO_LITTLE = 'There was too little to judge'


class Kind(Enum):
    """All but a note keep a run from `can_orbit`."""

    NOTE = auto()
    TOO_SHORT = auto()
    FAILSAFE = auto()
    OUTRUN = auto()
    NO_LAPS = auto()
    STRAYED = auto()
    TOO_CLOSE = auto()
    NOT_SEPARATE = auto()
    BREACH = auto()
    TOO_LOW = auto()


class Finding(NamedTuple):
    """A sentence, and what kind of thing it reports."""

    kind: Kind
    words: str


def when(run: Run, mask: np.ndarray) -> str:
    """Put the true stretches of (T,) samples into words."""
    spans = [(run.times[part][0], run.times[part][-1]) for part in stretches(mask)]
    words = [
        f'at {start:.0f} s' if end - start < 1 else f'from {start:.0f} to {end:.0f} s'
        for start, end in spans[:MOST_LISTED]
    ]
    more = len(spans) - MOST_LISTED
    return ', '.join(words) + (f' and {more} more' if more > 0 else '')
