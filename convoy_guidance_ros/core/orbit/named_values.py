"""The named values in which a whole orbit travels: its ellipse's, its racetrack's and its speeds.

Each harmonic of order k is the two values `cos_k` and `sin_k`, and that of order 0 is one.
"""

from collections.abc import Sequence

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import speed_plan
from convoy_guidance_ros.core.orbit.moving_shape import NAMES, Orbit
from convoy_guidance_ros.core.orbit.racetrack import LEAST_RADIUS, ORDER, Racetrack
from convoy_guidance_ros.core.planar import MAX_COORDINATE

WHOLE = '/orbit'  # follows the name of an `ellipse` topic, so that a remapping takes both


def _series(name: str, orders: Sequence[int]) -> list[str]:
    return [name, *(f'{name}_{part}_{k}' for k in orders for part in ('cos', 'sin'))]


SUPPORT = _series('support', range(2, ORDER + 1))
SPEED = _series('speed', speed_plan.ORDERS[1:].tolist())


def _flat(harmonics: np.ndarray) -> list[float]:
    return np.delete(harmonics.astype(complex).view(float), 1).tolist()


def of(orbit: Orbit) -> tuple[list[str], list[float], list[float]]:
    """Return the names, the values and their rates."""
    names, values, rates = list(NAMES), list(orbit.ellipse), orbit.named_rates()
    if isinstance(orbit.shape, Racetrack):
        names += SUPPORT
        values += _flat(orbit.shape.harmonics()[1:])
        rates += _flat(orbit.shape_rates[1:])
    if orbit.speeds is not None:
        names += SPEED
        values += _flat(orbit.speeds)
        rates += [0.0] * len(SPEED)
    return names, values, rates


def _harmonics(
    series: list[str], names: Sequence[str], values: Sequence[float]
) -> np.ndarray | None:
    """Return a series' harmonics, or None if the names have none of it."""
    given = [name for name in names if name.partition('_')[0] == series[0]]
    if not given:
        return None
    if sorted(given) != sorted(series):
        raise InputError(f'an orbit must name each of {series[0]} to {series[-1]} once, or none')
    named = dict(zip(names, values, strict=True))
    flat = np.array([named[name] for name in series], float)
    if not (np.abs(flat) <= MAX_COORDINATE).all():
        raise InputError(f"an orbit's {series[0]} must be finite, and within {MAX_COORDINATE:g}")
    return np.insert(flat, 1, 0.0).view(complex)


def read(names: Sequence[str], values: Sequence[float], rates: Sequence[float]) -> Orbit:
    """Read the values by name, in any order, or raise InputError. No rates means at rest."""
    orbit, speeds = Orbit.from_named(names, values, rates), _harmonics(SPEED, names, values)
    if (support := _harmonics(SUPPORT, names, values)) is None:
        return orbit.flown_as(orbit.ellipse, orbit.rates, speeds)
    shape = Racetrack(np.append(orbit.ellipse.centre, support))
    if shape.rim().radii.min() <= LEAST_RADIUS:
        raise InputError("an orbit's support must be that of a smooth, convex shape")
    growth = _harmonics(SUPPORT, names, rates) if len(rates) else None
    growth = 0 * support if growth is None else growth
    return orbit.flown_as(shape, np.append(orbit.velocity, growth), speeds)
