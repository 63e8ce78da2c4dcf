"""Bounds the error in a target's positions that is not white noise, and so is not filtered out."""

import math

from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.parameters.tracking_settings import GNSS_ERROR
from convoy_guidance_ros.core.tracking.membership import gap_limit, vicinity
from convoy_guidance_ros.core.tracking.reachable_set import BoundingDisc
from convoy_guidance_ros.core.tracking.report import Report

STATED_DEVIATIONS = 3.0  # of a stated covariance, which hold a position 99 times in 100


def stated_error(variance: float, settings: EncirclementSettings) -> float:
    """Return the bound, m, that a sender's variance gives, or 0 if it gives none."""
    usable = settings.use_covariance and variance > 0
    return STATED_DEVIATIONS * math.sqrt(variance) if usable else 0.0


def assumed_error(stated: bool, settings: EncirclementSettings) -> float:
    """Return `position_error`, m. Its default gives way to an accuracy that is `stated`."""
    if settings.position_error is not None:
        return settings.position_error
    return GNSS_ERROR if settings.target_type == 'navsatfix' and not stated else 0.0


class RoundingDetector:
    """Finds the grid of a sender whose fixes repeat exactly, step, and repeat again."""

    def __init__(self) -> None:
        self.grid = 0.0  # m; 0 while the positions are not known to be rounded
        self._last: tuple[float, complex] | None = None
        self.repeats = 0  # reports in a row, with no covariance, that were exactly the one before
        self._step = 0.0  # m along one axis, from the last position that repeated
        self._since = 0.0  # s: when the position last changed

    @property
    def error(self) -> float:
        """The metres from the centre of a cell to its corner."""
        return self.grid / math.sqrt(2)

    def update(
        self, report: Report, time: float, repeats: bool, settings: EncirclementSettings
    ) -> None:
        """Take a report, and whether its coordinates are exactly those of the one before."""
        if stated_error(report.variance, settings):
            self.grid, self._step, repeats = 0.0, 0.0, False
        elif repeats:
            self.grid = max(self.grid, self._step)
        elif self._last:
            step, self._step = report.position - self._last[1], 0.0
            drivable = settings.max_target_speed * (time - self._last[0])
            # A wider cell than it has had time to cross is more likely a wild fix.
            crossed = settings.max_target_speed * (time - self._since)
            widest = min(max(2 * vicinity(settings), 2 * crossed), gap_limit(settings))
            if self.repeats and drivable < abs(step) <= widest:
                self._step = max(abs(step.real), abs(step.imag))
            elif abs(step) < self.grid / 4:
                self.grid = 0.0
        self._since = self._since if repeats else time
        self._last, self.repeats = (time, report.position), self.repeats + 1 if repeats else 0


class Handover:
    """Moves a disc smoothly across a step that the positions' error explains.

    The target is within the old bound of the old position, plus its travel since, and within the
    new bound of the new one. Each disc of the pencil of those two circles holds their overlap.
    """

    def __init__(self, back: complex, radius: float, since: float, speed: float) -> None:
        self._back, self._radius = back, radius  # m to the old position, and the bound there
        self._since, self._speed = since, speed

    def lasts(self, now: float) -> bool:
        """Tell whether the disc is still on its way."""
        return self._speed * (now - self._since) < abs(self._back)

    def at(self, now: float, radius: float) -> BoundingDisc:
        """Return the disc, relative to the new position, whose own bound is `radius`."""
        if not self.lasts(now):
            return BoundingDisc(0j, 0j, radius)
        length, travel = abs(self._back), self._speed * max(now - self._since, 0.0)
        done = travel / length
        left = 1 - done
        square = left * (self._radius + travel) ** 2 + done * radius**2 - done * left * length**2
        overlap = math.sqrt(max(square, min(self._radius, radius) ** 2))
        velocity = -self._back * self._speed / length
        return BoundingDisc(left * self._back, velocity, min(overlap, radius + left * length))
