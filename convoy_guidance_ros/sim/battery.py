"""A simulated battery, which flying fast and climbing drain sooner."""

import math

from convoy_guidance_ros.core.parameters import GuidanceSettings

DRAG = 0.5  # of the power at cruise grows with the square of a higher speed
CLIMBING = 0.3  # more power is used at `max_climb_rate`


class SimulatedBattery:
    """It lasts for `endurance` seconds at cruise, or any lower speed."""

    def __init__(self, endurance: float, settings: GuidanceSettings) -> None:
        self.charge, self._endurance, self._settings = 1.0, endurance, settings

    def use(self, seconds: float, speed: float = 0.0, climb: float = 0.0) -> None:
        """Fly for so long."""
        settings = self._settings
        power = 1 + DRAG * max((speed / settings.speed) ** 2 - 1, 0.0)
        power += CLIMBING * max(climb, 0.0) / settings.max_climb_rate
        self.charge = max(self.charge - power * seconds / self._endurance, 0.0)

    @property
    def reading(self) -> float:
        """What an autopilot reports: a whole percentage, rounded down."""
        return math.floor(100 * self.charge) / 100
