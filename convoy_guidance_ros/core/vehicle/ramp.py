"""Ramps commands in after a start or a resume, within the vehicle's limits."""

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.vehicle.bank import corner_speed


class Ramp:
    """Moves from the command `start` to the nominal ones, over `resume_time`."""

    def __init__(self, start: Command) -> None:
        self._start, self._share = start, 0.0

    def towards(self, nominal: Command, settings: GuidanceSettings) -> Command:
        """Return this step's command."""
        self._share = min(1.0, self._share + 1 / max(1.0, settings.resume_time * settings.rate))
        start, turn_rate = self._start, clip(nominal.turn_rate, settings.max_turn_rate)
        speed = start.speed + self._share * (nominal.speed - start.speed)
        turn_rate = start.turn_rate + self._share * (turn_rate - start.turn_rate)
        return limited(Command(speed, turn_rate), settings)


def limited(command: Command, settings: GuidanceSettings) -> Command:
    """Return the nearest command that is allowed."""
    return Command(
        min(max(command.speed, corner_speed(settings)), settings.top_speed),
        clip(command.turn_rate, settings.max_turn_rate),
    )
