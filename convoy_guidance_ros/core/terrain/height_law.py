"""The band of heights to fly in now, from the ground along the path ahead."""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip, is_bounded

PLANNED = 0.75  # of `max_climb_rate` is counted on; the rest corrects errors
MARGIN, LEAST_MARGIN = 0.1, 2.0  # of the clearance, and m: kept above it, and below the ceiling
SMOOTHING = 8.0  # s of the path over which bumps are averaged away


class Band(NamedTuple):
    """Heights, m. The floor outranks the ceiling."""

    floor: float = -math.inf
    wanted: float = math.nan
    ceiling: float = math.inf

    @property
    def goal(self) -> float:
        """The height to make for."""
        return max(self.floor, min(self.wanted, self.ceiling))

    def raised(self, metres: float) -> 'Band':
        """Return the band so much higher."""
        return Band(*(each + metres for each in self))


def margin(settings: GuidanceSettings) -> float:
    """Return the metres that are kept over the clearance, for what the prediction leaves out."""
    least, height = settings.clearance or 0.0, settings.height_above_ground or math.inf
    return max(min(MARGIN * least + LEAST_MARGIN, height - least), LEAST_MARGIN)


def lead(settings: GuidanceSettings) -> float:
    """Return the seconds by which the height trails a goal that climbs steadily."""
    return 1 / settings.climb_gain + settings.vertical_lag


def climb_to(error: float, settings: GuidanceSettings) -> float:
    """Return the rate to command, m/s, for an agent that is `error` m too low."""
    return clip(settings.climb_gain * error, settings.max_climb_rate)


def level_climb(height: float, settings: GuidanceSettings) -> float:
    """Return the rate that holds `altitude`, m/s, or 0 if there is none to hold."""
    holds = settings.altitude is not None and not settings.follows_ground and is_bounded(height)
    return climb_to((settings.altitude or 0.0) - height, settings) if holds else 0.0


def band_over(
    times: np.ndarray, ground: np.ndarray, highest: np.ndarray, settings: GuidanceSettings
) -> Band:
    """Return the band from which the ground that is passed at `times` can be followed.

    The floor is the least height from which the planned climb clears all that is ahead, and the
    ceiling the most from which the same descent stays under it. NaN is unknown ground.
    """
    reach = PLANNED * settings.max_climb_rate * np.maximum(times - lead(settings), 0)
    least, most = (settings.clearance or 0.0) + margin(settings), settings.max_height_above_ground
    known = ~np.isnan(ground)
    weights = np.exp(-(((times - 1 / settings.climb_gain) / SMOOTHING) ** 2) / 2)[known]
    mean = ground[known] @ weights / weights.sum() if weights.sum() > 0.1 else math.nan
    return Band(
        float(np.fmax.reduce(highest - reach, initial=-math.inf)) + least,
        float(mean) + (settings.height_above_ground or math.nan),
        float(np.fmin.reduce(ground + reach, initial=math.inf)) + most - margin(settings),
    )
