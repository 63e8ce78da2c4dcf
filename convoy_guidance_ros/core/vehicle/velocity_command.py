"""A command as the linear velocity that a vehicle's driver expects."""

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import clip, unit
from convoy_guidance_ros.core.steering import STOP, Command

CLIMB_GAIN = 0.5  # 1/s: well below the bandwidth of a multicopter's own velocity loop


def linear_velocity(
    command: Command, heading: float, height: float, settings: GuidanceSettings
) -> tuple[float, float, float]:
    """Return x, y and z in m/s. `heading` and `height` are in the frame of the odometry."""
    if command == STOP:
        return 0.0, 0.0, 0.0
    planar = complex(command.speed)
    if settings.command_frame == 'world':
        # Point into the turn: the velocity lags, and some rovers steer by nothing else.
        planar *= unit(heading + command.turn_rate * (settings.turn_lag + settings.period))
    climb = 0.0 if settings.altitude is None else CLIMB_GAIN * (settings.altitude - height)
    return planar.real, planar.imag, clip(climb, settings.max_climb_rate)
