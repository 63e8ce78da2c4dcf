"""The parameters of the node that points an autopilot's own gimbal."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.parameters.autopilot import MavrosSettings


@dataclass(frozen=True, kw_only=True)
class RoiSettings(MavrosSettings, tier='camera'):
    """How the region of interest is sent."""

    roi_rate: float = setting(
        'regions of interest sent a second', 'Hz', default=5.0, at_least=1, at_most=20
    )
