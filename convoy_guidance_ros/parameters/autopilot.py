"""The parameters of the node that watches an autopilot."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings


@dataclass(frozen=True, kw_only=True)
class AutopilotSettings(LoopSettings):
    """Where MAVROS is, and what to ask of it."""

    mavros_namespace: str = setting(
        "MAVROS's namespace; a profile that sets it gets `autopilot_node`", default='mavros'
    )
    stream_rate: float = setting(
        'rate asked of the autopilot for position and attitude; 0 asks for nothing',
        'Hz',
        default=20.0,
        at_least=0,
        at_most=50,
    )
