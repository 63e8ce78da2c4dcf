"""A turn rate as the bank angle of an aircraft, and the speed that the bank needs."""

import math

from convoy_guidance_ros.core.parameters.fixed_wing_settings import GRAVITY
from convoy_guidance_ros.core.parameters.vehicle_settings import VehicleSettings
from convoy_guidance_ros.core.planar import clip
from convoy_guidance_ros.core.steering import Command


def roll_for(command: Command, max_bank: float) -> float:
    """Return the roll of a level, coordinated turn, rad.

    Roll is positive with the right wing down, in ROS's axes and in an autopilot's alike. So a turn
    to the left, which is a positive turn rate, is a negative roll.
    """
    return clip(-math.atan(command.speed * command.turn_rate / GRAVITY), max_bank)


def corner_speed(settings: VehicleSettings) -> float:
    """Return the least speed that is as far from the stall in a full turn as `min_speed` is level.

    The stall speed grows as the root of the load factor, which is hypot(1, v turn_rate / g). This
    is at most `max_speed`, and zero for a vehicle that can stop.
    """
    level = settings.min_speed
    half = (level * settings.max_turn_rate / GRAVITY) ** 2 / 2
    return min(level * math.sqrt(half + math.hypot(half, 1)), settings.top_speed)


def level_speed(corner: float, turn_rate: float) -> float:
    """Return the `min_speed` that has this `corner_speed`, at another limit of the turn."""
    return corner / math.sqrt(math.hypot(1, corner * turn_rate / GRAVITY))
