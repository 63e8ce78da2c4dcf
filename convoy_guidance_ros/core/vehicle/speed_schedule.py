"""The turn that each part of a lap needs, and the speed to fly where the fit has planned none.

A `velocity` here is the orbit's, relative to the air: the convoy's, less the wind.
"""

import cmath
import math
from typing import Any

import numpy as np

from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import AgentSettings, VehicleSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.rim import following
from convoy_guidance_ros.core.vehicle.bank import corner_speed

TURN_SHARE = 0.95  # of the turn limit: the most that a choice of speed may ask for in a bend
BRISK = 0.75  # of the airspeed: above this `velocity`, the agent speeds up if the bends let it
HEADWAY = 0.85  # of the airspeed: above this `velocity`, it speeds up whatever the bends
HURRY = 2.0  # catching up from behind, the speed peaks at 1.6 times the `velocity`
MOST_VELOCITY = 0.9  # of the airspeed: nearer to 1 a lap takes for ever, so none is planned for
SLOWEST = 0.7  # of cruise speed: the least that is chosen, however low `min_speed` is
SPEED_CHANGE = 0.1  # of the agent's sideways acceleration: the most along its path
MOST_ACCELERATION = 1.0  # m/s^2 along its path, however agile it is


def acceleration_limit(settings: AgentSettings) -> float:
    """Return how fast the commanded speed may change, m/s^2."""
    return min(SPEED_CHANGE * settings.speed * settings.max_turn_rate, MOST_ACCELERATION)


def slowest_speed(settings: VehicleSettings) -> float:
    """Return the least speed at which a lap is flown, m/s.

    Only a `max_speed` above `speed` shows that the vehicle obeys a change of speed. An aircraft
    that is sent nothing but a roll has a `min_speed` too.
    """
    if settings.top_speed == settings.speed:
        return settings.speed
    return max(corner_speed(settings), SLOWEST * settings.speed)


def speed_range(orbit_speed: Any, slowest: float, settings: AgentSettings) -> tuple[Any, Any]:
    """Return the least speed that makes headway and the one preferred, m/s, at |`velocity`|."""
    top, cruise = settings.top_speed, max(settings.speed, slowest)
    return np.clip(orbit_speed / HEADWAY, slowest, top), np.clip(orbit_speed / BRISK, cruise, top)


def catch_up_speed(normal: complex, velocity: complex, sense: int) -> float:
    """Return the least speed at an outward normal, m/s, for the agent not to linger far behind.

    Near the convoy's speed it would creep up from the rear, where the turn is easy and the range
    long. Beside the convoy and on the rest of the lap, this asks for no more than the `velocity`.
    """
    local = unit(cmath.phase(velocity)) * normal.conjugate()
    behind, overtaking = max(-local.real, 0.0), max(sense * local.imag, 0.0)
    return abs(velocity) * math.hypot(behind, overtaking * (1 + HURRY * behind**2))


def passing(normals: np.ndarray, velocity: Any, speed: Any, sense: Any) -> tuple[Any, Any]:
    """Return the agent's airspeed along the path, and the speed at which it passes the path, m/s.

    It spends the rest of its airspeed on matching the orbit's velocity across the path.
    """
    velocity = velocity / np.maximum(1, abs(velocity) / (MOST_VELOCITY * speed))
    local = velocity * normals.conjugate()
    own = np.sqrt(speed * speed - local.real**2)
    return own, own - sense * local.imag


def segment_times(points: np.ndarray, passing_speeds: np.ndarray) -> np.ndarray:
    """Return the seconds from each sample of a closed path to the next, along the last axis."""
    slowness = 1 / passing_speeds
    return np.abs(following(points) - points) * (slowness + following(slowness)) / 2


def turning(normals: np.ndarray, velocity: Any, speed: Any, sense: Any) -> np.ndarray:
    """Return turn rate times radius, m/s, at each normal.

    Flying against the orbit's motion, the agent passes it at the sum of both speeds. It needs
    that squared over the radius as acceleration, and has its own speed times its turn rate.
    """
    own, along = passing(normals, velocity, speed, sense)
    return along**2 / own


def hardest_turn(shape: Shape, velocity: complex, speed: Any, sense: int = 1) -> Any:
    """Return the fastest turn, rad/s, that a lap needs at `speed`, or at each of (k, 1) speeds."""
    _, normals, radii = shape.rim()
    return (turning(normals, velocity, speed, sense) / radii).max(axis=-1)


def lap_speed(
    shape: Shape, velocity: complex, settings: GuidanceSettings, wanted: float = 0.0
) -> float:
    """Return one speed for the whole lap, m/s: as preferred or `wanted`, if the bends allow it."""
    least, preferred = speed_range(abs(velocity), slowest_speed(settings), settings)
    preferred = min(max(preferred, wanted), settings.top_speed)
    if least == preferred:
        return float(preferred)
    speeds = np.array([least, preferred])
    hardest = hardest_turn(shape, velocity, speeds[:, None], settings.sense)
    return float(np.interp(TURN_SHARE * settings.max_turn_rate, hardest, speeds))
