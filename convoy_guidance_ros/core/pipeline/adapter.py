"""The last stage: from the motion that is safe to the values that the vehicle is sent."""

from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Decision, Estimate, Output
from convoy_guidance_ros.core.safety.failsafe import HANDS_OFF, Action
from convoy_guidance_ros.core.safety.safety_filter import Safe
from convoy_guidance_ros.core.vehicle.vehicle_model import VehicleModel
from convoy_guidance_ros.core.vehicle.velocity_command import linear_velocity


class Adapter:
    """Allows for the turn response, the limits, the frame of the command and the nose."""

    def __init__(self, inputs: Inputs, vehicle: VehicleModel) -> None:
        self._inputs, self._vehicle = inputs, vehicle

    def convert(self, safe: Safe, state: Estimate, mode: Decision) -> Output:
        """Return what is sent. A stop and a probe are commands already."""
        command, nose, settings = safe.command, self._inputs.nose, state.settings
        if nose and mode.state in HANDS_OFF:
            nose.let_go()
        if command is None:
            return Output()
        if mode.action not in (Action.STOP, Action.TRY):
            command = self._vehicle.command_for(command, settings)
        x, y, climb = linear_velocity(command, self._inputs.own_heading, safe.climb, settings)
        yaw_rate = nose.yaw_rate(command, state.now, settings) if nose else command.turn_rate
        return Output(command, complex(x, y), climb, yaw_rate)
