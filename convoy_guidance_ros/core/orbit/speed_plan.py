"""The airspeed round a lap, as a short Fourier series in the agent's bearing on the orbit."""

from typing import Any

import numpy as np

from convoy_guidance_ros.core.rim import Harmonics

# (4,) complex, m/s: at the unit bearing u, the speed is the sum of Re(v_k conj(u)^k), from k = 0.
SpeedPlan = np.ndarray

ORDERS = np.arange(4)


def waves(shape: Harmonics, positions: Any) -> np.ndarray:
    """Return (..., 4): conj(u)^k at a position, or at an array of them.

    The bearing is taken from the centre, once the shape is squeezed round. So a long side has as
    much of the series as a bend has.
    """
    centre, mean, skew = shape[:3].tolist()
    offsets = positions - centre
    bearings = np.angle(mean * offsets - skew * offsets.conjugate())
    return np.exp(np.multiply.outer(bearings, -1j * ORDERS))


def steady(speed: float) -> SpeedPlan:
    """Return the plan of one speed."""
    return speed * (ORDERS == 0).astype(complex)


def turned(plan: SpeedPlan, turn: float) -> SpeedPlan:
    """Return the plan for the orbit turned by `turn` rad."""
    return plan * np.exp(1j * turn * ORDERS)
