"""A turn rate as the bank angle of an aircraft."""

import math

from convoy_guidance_ros.core.parameters.fixed_wing_settings import GRAVITY
from convoy_guidance_ros.core.planar import clip
from convoy_guidance_ros.core.steering import Command


def roll_for(command: Command, max_bank: float) -> float:
    """Return the roll of a level, coordinated turn, rad.

    Roll is positive with the right wing down, in ROS's axes and in an autopilot's alike. So a turn
    to the left, which is a positive turn rate, is a negative roll.
    """
    return clip(-math.atan(command.speed * command.turn_rate / GRAVITY), max_bank)
