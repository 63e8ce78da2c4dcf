"""Tells from a target's own reports that it has broken the stated speed or acceleration."""

import math

from convoy_guidance_ros.core.parameters import EncirclementSettings

SPACING = 0.9  # s, at least, between the positions that are compared
DEVIATIONS = 4.0  # of noise, by which each may be off
TOLERANCE = 1.05  # times a limit: for the jitter of the stamps
MEMORY = 10.0  # s for which a breach is warned of


class SpeedingDetector:
    """It needs no filter: differences of positions bound the mean speed and acceleration."""

    def __init__(self) -> None:
        self._kept: list[tuple[float, complex]] = []
        self._broken = {'max_target_speed': -math.inf, 'max_target_acceleration': -math.inf}

    def update(
        self, time: float, position: complex, variance: float, settings: EncirclementSettings
    ) -> None:
        """Take a position, and the variance of its noise on each axis."""
        if self._kept and time - self._kept[-1][0] < SPACING:
            return
        self._kept = [*self._kept[-2:], (time, position)]
        if len(self._kept) < 3:
            return
        (start, first), (middle, second), _ = self._kept
        before, after, error = middle - start, time - middle, 2 * DEVIATIONS * math.sqrt(variance)
        if abs(position - second) - error > TOLERANCE * settings.max_target_speed * after:
            self._broken['max_target_speed'] = time
        off_line = abs(second - first - (position - first) * before / (before + after))
        if off_line - error > TOLERANCE * settings.max_target_acceleration * before * after / 2:
            self._broken['max_target_acceleration'] = time

    def forget(self) -> None:
        """Compare no later position with an earlier one, as after a jump."""
        self._kept = []

    def broken(self, now: float) -> list[str]:
        """Return the parameters whose limits it has lately broken."""
        return [name for name, time in self._broken.items() if now - time <= MEMORY]
