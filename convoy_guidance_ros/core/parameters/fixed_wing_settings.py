"""The parameters of a fixed-wing aircraft."""

import math
from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.height_settings import HeightSettings

GRAVITY = 9.80665  # m/s^2


@dataclass(frozen=True, kw_only=True)
class FixedWingSettings(HeightSettings):
    """How `cmd_vel` becomes what an aircraft's autopilot takes."""

    max_bank: float = setting('steepest bank that may be commanded', 'rad', above=0, at_most=1.2)
    autopilot: str = setting(
        'what flies the aircraft', default='ardupilot', choices=('ardupilot', 'px4')
    )
    attitude_topic: str = setting(
        'the mavros_msgs/AttitudeTarget for ArduPlane', default='mavros/setpoint_raw/attitude'
    )
    path_topic: str = setting(
        'the mavros_msgs/PositionTarget for PX4', default='mavros/setpoint_raw/local'
    )
    mavros_namespace: str = setting(
        "MAVROS's namespace; a profile that sets it gets `autopilot_node`", default='mavros'
    )

    def check(self) -> None:
        super().check()
        if self.can_stop:
            raise InputError("parameter 'min_speed' must be above 0 for a fixed-wing aircraft")
        if self.autopilot == 'px4' and self.top_speed > self.speed:
            raise InputError(
                "parameter 'max_speed' cannot be above 'speed': PX4 takes no airspeed in OFFBOARD"
            )
        reachable = GRAVITY * math.tan(self.max_bank) / self.top_speed
        if self.max_turn_rate > reachable:
            raise InputError(
                f"parameter 'max_turn_rate' ({self.max_turn_rate:g}) is more than the "
                f"{reachable:.3f} rad/s that 'max_bank' allows at {self.top_speed:g} m/s"
            )
