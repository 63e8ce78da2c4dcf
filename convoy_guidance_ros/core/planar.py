"""Arithmetic in the plane. A point or vector is a complex number: x + iy, east + i north.

Multiplying by `unit(angle)` rotates, and multiplying by 1j is a quarter turn to the left.
"""

import cmath
import math
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError

MAX_COORDINATE = 1e8  # m: beyond any map of the Earth, and far from overflow


class Pose(NamedTuple):
    """Where a vehicle is and which way it points."""

    position: complex  # m
    heading: float  # rad, counter-clockwise from x

    def after_arc(self, length: float, turn: float) -> 'Pose':
        """Return the pose at the end of an exact arc of `length` m that turns by `turn` rad."""
        half = turn / 2
        chord = length * math.sin(half) / half if half else length
        return Pose(self.position + chord * unit(self.heading + half), wrap(self.heading + turn))


def unit(angle: float) -> complex:
    """Return the unit vector at `angle`."""
    return cmath.rect(1.0, angle)


def dot(u: complex, v: complex) -> float:
    """Return the scalar product."""
    return u.real * v.real + u.imag * v.imag


def wrap(angle: float) -> float:
    """Return the same angle in (-pi, pi]."""
    return math.pi - (math.pi - angle) % math.tau


def clip(value: float, limit: float) -> float:
    """Return `value` held within +/- `limit`."""
    return max(-limit, min(limit, value))


def shorten(vector: complex, limit: float) -> complex:
    """Return `vector`, cut to the length `limit` if it is longer."""
    length = abs(vector)
    return vector if length <= limit else vector * (limit / length)


def is_bounded(vector: complex) -> bool:
    """Tell whether both parts are numbers of a size that a vehicle could report."""
    return abs(vector.real) <= MAX_COORDINATE and abs(vector.imag) <= MAX_COORDINATE


def check_position(position: complex) -> None:
    """Refuse a position that is NaN, infinite or off every map."""
    if not is_bounded(position):
        raise InputError(
            f'position ({position.real:g}, {position.imag:g}) is not finite, '
            f'or is beyond {MAX_COORDINATE:g} m'
        )


class Motion(NamedTuple):
    """What odometry says of a vehicle."""

    pose: Pose
    velocity: complex  # m/s over the ground, in the world frame
    turn_rate: float = 0.0  # rad/s
