"""One vehicle whose fixes come from several providers at once, as a phone's do."""

from collections.abc import Callable, Mapping

import numpy as np

from convoy_guidance_ros.formats.tracks.assembly.motion import cruising_speed

# As Android and its loggers name them, best first.
PROVIDERS = ('gnss', 'gps', 'fused', 'flp', 'passive', 'wifi', 'network', 'nlp', 'cell', 'lbs')
MOST_PROVIDERS = 4
MOST_ERROR = 30.0  # m between two providers' fixes of a parked phone, beyond their stated error.
MOST_LAG = 2.0  # s of one behind another.


def provider_rank(name: str) -> float:
    """Return a provider's place among the known ones, which come before any other."""
    return (*PROVIDERS, name.casefold()).index(name.casefold())


def best_provider(counts: Mapping[str, int], rank: Callable[[str], float] = provider_rank) -> str:
    """Return the best of those with at least half as many fixes as the busiest."""
    most = max(counts.values())
    return min(counts, key=lambda name: (2 * counts[name] < most, rank(name), -counts[name]))


def stay_together(times: np.ndarray, points: np.ndarray, rows: np.ndarray, error: float) -> bool:
    """Whether the other samples, whose stated `error` is in metres, are near these rows' path."""
    way = np.column_stack([np.interp(times, times[rows], axis) for axis in points[rows].T])
    away = np.delete(np.hypot(*(points - way).T), rows)
    reach = MOST_ERROR + 2 * error + MOST_LAG * cruising_speed(times[rows], points[rows])
    return bool(np.median(away) <= reach)
