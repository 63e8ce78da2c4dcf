"""The height of each target, and the named values in which that travels."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import is_bounded

HEIGHTS_PERIOD = 0.2  # s between messages
HEIGHTS_TIMEOUT = 3.0  # s after which one is too old to use
NAMES = ('slope_x', 'slope_y', 'geodetic')


class TargetHeights(NamedTuple):
    """Only those that are known are listed."""

    heights: Mapping[int, float]  # m, by index into `target_topics`
    slope: complex = 0j  # the gradient of the ground round the convoy
    geodetic: bool = False  # whether they are above the ellipsoid, and not z in `odom`

    @classmethod
    def from_named(cls, names: Sequence[str], values: Sequence[float]) -> 'TargetHeights':
        """Read the values by name, in any order, or raise InputError."""
        named = dict(zip(names, map(float, values), strict=False))
        if not (named.keys() >= set(NAMES) and all(map(is_bounded, named.values()))):
            raise InputError(f"targets' heights need finite values, with {', '.join(NAMES)}")
        heights = {int(name): value for name, value in named.items() if name.isdecimal()}
        return cls(heights, complex(named['slope_x'], named['slope_y']), bool(named['geodetic']))

    def named(self) -> dict[str, float]:
        """Return the values by name. A height's name is its target's index."""
        rest = self.slope.real, self.slope.imag, float(self.geodetic)
        heights = {str(index): height for index, height in self.heights.items()}
        return heights | dict(zip(NAMES, rest, strict=True))
