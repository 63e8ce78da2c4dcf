"""Latitudes and longitudes as metres from a datum, within the range where that is a fair map."""

from collections.abc import Callable

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame, check_coordinates

MAX_RANGE = 3000e3  # m. More than a day's drive, less than to the 0, 0 of a receiver with no fix.


def check_places(degrees: np.ndarray, where: Callable[[int], str], advice: str = '') -> None:
    """Refuse the first of (n, 2) latitudes and longitudes that is not on Earth."""
    for row in np.flatnonzero(~(np.abs(degrees) <= (90, 180)).all(axis=1)).tolist():
        try:
            check_coordinates(*degrees[row].tolist())
        except InputError as error:
            raise InputError(f'{where(row)}: {error}{advice}') from None


def project(degrees: np.ndarray, datum: np.ndarray, where: Callable[[int], str]) -> np.ndarray:
    """Map (n, 2) latitudes and longitudes to (n, 2) metres. `where` names row i for a message."""
    metres = np.column_stack(LocalFrame(*datum).to_xy(*degrees.T))
    far = np.flatnonzero(np.hypot(*metres.T) > MAX_RANGE)
    if far.size:
        raise InputError(
            f'{where(far[0])}: {degrees[far[0]].tolist()} is over {MAX_RANGE / 1e3:.0f} km from '
            f'the first position, {datum.tolist()}; is one a false fix, or in the wrong order?'
        )
    return metres


def unproject(metres: np.ndarray, datum: tuple[float, float]) -> np.ndarray:
    """Map (n, 2) metres east and north of a datum back to (n, 2) latitudes and longitudes."""
    return np.column_stack(LocalFrame(*datum).to_degrees(*metres.T))
