"""A copter's turn from its tilt, and a word on a turn that few vehicles could hold."""

import math
from typing import Any

from convoy_guidance_ros.core.parameters.definition import Definition, Rule
from convoy_guidance_ros.core.parameters.vehicle_settings import GRAVITY, AgentSettings

TILT = Definition('max_tilt', float, False, None, Rule('', 'rad', at_least=0.01, at_most=1.4))
FOR_TURNING = 0.5  # of the force that a tilt gives; drag, wind and changes of speed need the rest
MOST_LOAD = {'plane': math.sqrt(3), 'vtol': math.sqrt(3), 'copter': 1.0, 'rover': 0.5}  # g


def rate_from_tilt(tilt: Any, top_speed: float) -> float:
    """Return rad/s, to three digits."""
    return float(f'{FOR_TURNING * GRAVITY * math.tan(TILT.checked(tilt)) / top_speed:.3g}')


def doubt(vehicle: str, settings: AgentSettings) -> str:
    """Return a warning of an implausible sideways load, or ''."""
    speed, rate, most = settings.top_speed, settings.max_turn_rate, MOST_LOAD[vehicle]
    if (load := speed * rate / GRAVITY) <= most * 1.001:
        return ''
    lean = f', which needs a lean of {math.degrees(math.atan(load)):.0f} deg' * (
        vehicle != 'rover'
    )
    return (
        f'{math.degrees(rate):.3g} deg/s at {speed:.3g} m/s is {load:.1f} g sideways{lean}. Few '
        f'hold over {most:.2g} g, or {math.degrees(rate * most / load):.3g} deg/s'
        + ". A data sheet's yaw rate is not a turn: give --max-tilt"
        * (vehicle == 'copter')
    )
