"""The parameters of a fixed-wing aircraft."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.height_settings import HeightSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import GRAVITY, STEEPEST

__all__ = ['GRAVITY', 'FixedWingSettings']


@dataclass(frozen=True, kw_only=True)
class FixedWingSettings(HeightSettings, tier='autopilot'):
    """How `cmd_vel` becomes what an aircraft's autopilot takes."""

    max_bank: float = setting(
        'steepest bank that may be commanded', 'rad', above=0, at_most=STEEPEST, tier='everyday'
    )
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

    def check_airspeed(self) -> None:
        if self.autopilot == 'px4' and self.top_speed > self.speed:
            raise InputError(
                "parameter 'max_speed' cannot be above 'speed': PX4 takes no airspeed in OFFBOARD"
            )
