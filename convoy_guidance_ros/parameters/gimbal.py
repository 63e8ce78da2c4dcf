"""The parameters of the node that sends attitude and zoom to an autopilot's own gimbal."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.lens_settings import LensSettings
from convoy_guidance_ros.parameters.autopilot import StreamSettings


@dataclass(frozen=True, kw_only=True)
class GimbalSettings(LensSettings, StreamSettings, tier='camera'):
    """How the attitude is sent, and in whose name."""

    gimbal_send_rate: float = setting(
        'attitudes sent to the autopilot a second', 'Hz', default=20.0, at_least=1, at_most=50
    )
    gimbal_levels_itself: bool = setting(
        "whether a gimbal on PX4's PWM outputs levels itself",
        default=False,
    )
    mavros_ids: tuple[int, ...] = setting(
        "MAVROS's own `system_id` and `component_id`, which are given control of the gimbal",
        default=(1, 191),
        at_least=1,
        at_most=255,
        parts='system, component',
    )
