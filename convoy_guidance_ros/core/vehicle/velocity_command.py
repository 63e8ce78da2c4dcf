"""A command as the linear velocity that a vehicle's driver expects."""

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.steering import STOP, Command


def linear_velocity(
    command: Command, heading: float, climb: float, settings: GuidanceSettings
) -> tuple[float, float, float]:
    """Return x, y and z in m/s. `heading` is in the frame of the odometry."""
    if command == STOP:
        return 0.0, 0.0, 0.0
    planar = complex(command.speed)
    if settings.command_frame == 'world':
        # Point into the turn: the velocity lags, and some rovers steer by nothing else.
        planar *= unit(heading + command.turn_rate * (settings.turn_lag + settings.period))
    return planar.real, planar.imag, climb
