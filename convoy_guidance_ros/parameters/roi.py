"""The parameters of the node that points an autopilot's own gimbal."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.team_settings import SharedOrbitSettings
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings


@dataclass(frozen=True, kw_only=True)
class RoiSettings(SharedOrbitSettings, AutopilotSettings):
    """How the region of interest is sent."""

    roi_rate: float = setting(
        'regions of interest sent a second', 'Hz', default=5.0, at_least=1, at_most=20
    )
