"""A radial offset from the orbit, for giving way or for making room."""

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip

SIDESTEP = 0.5  # of the speed: how fast the offset is changed
ROOM = 1.25  # padded separations between offsets, and between neighbours on one
STOPS_IN = 1.5  # s of travel, for a vehicle that has lost its guidance


def padded_separation(settings: GuidanceSettings) -> float:
    """Return the separation, with a margin for a teammate that turns unexpectedly, m."""
    return 1.05 * (settings.separation or 0) + 0.15 * settings.turn_radius


def offset_spacing(settings: GuidanceSettings) -> float:
    """Return the metres between the offsets of groups that do not receive each other.

    Each must have room to pass outside the place where it last received the other.
    """
    return 2 * ROOM * padded_separation(settings) + STOPS_IN * settings.speed


class RadialOffset:
    """Moves smoothly to the offset that is `wanted`, in metres outside the ellipse."""

    def __init__(self) -> None:
        self.wanted = self._metres = self._rate = 0.0

    def choose(self, wanted: float, outside: float) -> None:
        """Make for an offset. An agent that is `outside` it already does not first come in."""
        self.wanted = wanted
        self._metres = max(self._metres, min(wanted, outside))

    def follow(self, orbit: Orbit, dt: float, settings: GuidanceSettings) -> Orbit:
        """Return the orbit to steer by."""
        agility = min(settings.max_turn_rate, settings.rate / 8)
        rate = clip(agility / 2 * (self.wanted - self._metres), SIDESTEP * settings.speed)
        self._rate += min(2 * agility * dt, 1) * (rate - self._rate)
        self._metres = max(self._metres + self._rate * dt, 0.0)
        return orbit.widened(self._metres, self._rate) if self._metres > 1e-6 else orbit
