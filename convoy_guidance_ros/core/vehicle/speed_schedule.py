"""The speed at which to fly a lap, and the turn that each part of the lap then needs.

The *drift* is the orbit's velocity through the air: the convoy's, less the wind.
"""

import cmath
import math
from typing import Any

import numpy as np

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.parameters.vehicle_settings import AgentSettings, VehicleSettings
from convoy_guidance_ros.core.planar import unit

EASY_SHARE = 0.4  # of the turn limit: the agent does not slow for bends that need less
COMPACT, LONG = 2.5, 4.0  # an orbit's reach in turn radii: slowing pays in full, and not at all
BRISK = 0.75  # drift over speed, beyond which the agent speeds up if the bends let it
HEADWAY = 0.85  # drift over speed, beyond which it speeds up whatever the bends
HURRY = 2.0  # catching up from behind, the speed peaks at 1.6 times the drift
MOST_DRIFT = 0.9  # of the speed: nearer to 1 a lap takes for ever, so none is planned for
SLOWEST = 0.7  # of cruise speed: the least that is chosen, however low `min_speed` is

# Outward normals in an ellipse's own frame. The other half turn has the same radii.
NORMALS = np.exp(1j * np.linspace(0, math.pi, 32, endpoint=False))


def slowest_speed(settings: VehicleSettings) -> float:
    """Return the least speed at which a lap is flown, m/s.

    Only a `max_speed` above `speed` shows that the vehicle obeys a change of speed. An aircraft
    that is sent nothing but a roll has a `min_speed` too.
    """
    if settings.top_speed == settings.speed:
        return settings.speed
    return max(settings.min_speed, SLOWEST * settings.speed)


def speed_range(
    reach: float, drift: float, slowest: float, settings: AgentSettings
) -> tuple[float, float]:
    """Return the least speed worth flying and the one preferred, m/s.

    `reach` is the orbit's semi-major axis. Slowing lets the bends be tighter, which round a long
    convoy brings the agent no nearer, and only costs laps.
    """
    radius = (settings.speed + drift) ** 2 / (settings.speed * settings.max_turn_rate)
    length = min(max((reach / radius - COMPACT) / (LONG - COMPACT), 0.0), 1.0)
    least = max(drift / HEADWAY, slowest + length * (settings.speed - slowest))
    preferred = max(drift / BRISK, settings.speed)
    return min(least, settings.top_speed), min(preferred, settings.top_speed)


def catch_up_speed(normal: complex, drift: complex, sense: int) -> float:
    """Return the least speed at an outward normal, m/s, for the agent not to linger far behind.

    Near the convoy's speed it would creep up from the rear, where the turn is easy and the range
    long. Beside the convoy and on the rest of the lap, this asks for no more than the drift.
    """
    local = unit(cmath.phase(drift)) * normal.conjugate()
    behind, overtaking = max(-local.real, 0.0), max(sense * local.imag, 0.0)
    return abs(drift) * math.hypot(behind, overtaking * (1 + HURRY * behind**2))


def passing(normals: np.ndarray, drift: Any, speed: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the agent's airspeed along the rim, and the drift along it counter-clockwise, m/s.

    The agent spends the rest of its speed on matching the drift across the rim.
    """
    drift = drift / np.maximum(1, abs(drift) / (MOST_DRIFT * speed))
    local = drift * normals.conjugate()
    return np.sqrt(speed * speed - local.real**2), local.imag


def turning(normals: np.ndarray, drift: Any, speed: Any) -> np.ndarray:
    """Return turn rate times radius, m/s, at each normal or its opposite, whichever needs more.

    Flying against the drift, the agent passes the rim at the sum of both speeds. It needs that
    squared over the radius as acceleration, and has its own speed times its turn rate.
    """
    own, along = passing(normals, drift, speed)
    return (own + np.abs(along)) ** 2 / own


def radii(ellipse: Ellipse) -> np.ndarray:
    """Return the radius of curvature at each of NORMALS, m."""
    reach = np.hypot(ellipse.a * NORMALS.real, ellipse.b * NORMALS.imag)
    return (ellipse.a * ellipse.b) ** 2 / reach**3


def hardest_turn(ellipse: Ellipse, drift: complex, speed: float) -> float:
    """Return the fastest turn that a lap at `speed` needs, rad/s."""
    return float((turning(NORMALS, drift * unit(-ellipse.tilt), speed) / radii(ellipse)).max())


def lap_speed(ellipse: Ellipse, drift: complex, settings: VehicleSettings) -> float:
    """Return the speed to fly at, m/s: the preferred one, or less if a bend is too tight for it.

    It holds for the whole lap, so it changes only as fast as the convoy and the wind do.
    """
    reach = max(ellipse.a, ellipse.b)
    least, preferred = speed_range(reach, abs(drift), slowest_speed(settings), settings)
    if least == preferred:
        return preferred
    local = drift * np.exp(-1j * ellipse.tilt)
    speeds = np.array([least, preferred])
    hardest = (turning(NORMALS, local, speeds[:, None]) / radii(ellipse)).max(axis=1)
    return float(np.interp(EASY_SHARE * settings.max_turn_rate, hardest, speeds))
