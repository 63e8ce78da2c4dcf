"""The parameters of a multicopter's nose, which guidance and the camera both inherit."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import Settings, setting


@dataclass(frozen=True, kw_only=True)
class NoseSettings(Settings, tier='camera'):
    """Whether the whole vehicle does the camera's panning."""

    nose_on_look_at: bool = setting(
        'a multicopter faces `look_at` as it orbits; it needs `command_frame: world`',
        default=False,
    )
    max_yaw_rate: float = setting(
        'fastest yaw with `nose_on_look_at`', 'rad/s', default=1.0, above=0, at_most=10
    )
