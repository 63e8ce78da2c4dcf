"""One picture: how it was taken, and the named values in which that travels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.camera.gimbal import angles
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.framing_settings import FramingSettings
from convoy_guidance_ros.core.planar import is_bounded


class View(NamedTuple):
    """The camera in the world, with all of the lens that is needed to judge the picture."""

    pan: float  # rad, anticlockwise from east
    tilt: float  # rad, down from level
    roll: float  # rad, right side down
    hfov: float  # rad
    height: float  # m above the targets
    framing: float  # 1 with `look_at: frame`, and otherwise 0
    widest: float  # rad
    aspect: float
    image_width: float
    camera_range: float  # m
    least_detail: float  # pixels a metre

    @classmethod
    def of(cls, rotation: np.ndarray, hfov: float, height: float, lens: FramingSettings) -> 'View':
        """Take a camera's (3, 3) axes as columns: ahead, left and up."""
        zoom = float(lens.frames), lens.zoom_range[1], lens.aspect
        given = float(lens.image_width), lens.camera_range or 0.0, lens.least_detail
        return cls(*angles(rotation), hfov, height, *zoom, *given)

    @classmethod
    def from_named(cls, names: Sequence[str], values: Sequence[float]) -> 'View':
        """Read the values by name, in any order, or raise InputError."""
        named = dict(zip(names, map(float, values), strict=False))
        view = cls(*(named.get(name, math.nan) for name in cls._fields))
        if not (all(map(is_bounded, view)) and 0 < view.hfov < math.pi and view.aspect > 0):
            raise InputError(f'a view needs finite {", ".join(cls._fields)}, and a size')
        return view


NO_VIEW = View(*[math.nan] * len(View._fields))
