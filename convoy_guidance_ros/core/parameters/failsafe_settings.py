"""The parameters of the failsafe, which `GuidanceSettings` inherits."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import Settings, setting


@dataclass(frozen=True, kw_only=True)
class FailsafeSettings(Settings):
    """When guidance may command, and how it treats a vehicle that does not do as it is told."""

    answer_timeout: float = setting(
        'how long the motion may disagree with the commands, beyond twice `turn_lag`',
        's',
        default=5.0,
        at_least=2,
        at_most=1e6,
        live=True,
    )
    keep_trying: bool = setting(
        'try a vehicle that does not answer with small commands, and take over when it does; '
        'false leaves it alone until it is enabled again',
        default=True,
        live=True,
    )
    keep_streaming: bool = setting(
        'send zeros for as long as a failsafe lasts, as PX4 needs to stay in OFFBOARD',
        default=False,
    )
    require_vehicle_mode: bool = setting(
        'take over only while `vehicle_mode` says that the vehicle obeys; the launch sets it '
        'for a profile with `mavros_namespace`',
        default=False,
    )
    min_height: float | None = setting(
        'below this, above the origin of `odom`, nothing is commanded',
        'm',
        default=None,
        at_least=-1e4,
        at_most=1e5,
    )
    restarted: bool = setting(
        'say that guidance is disabled because it crashed; the launch sets it', default=False
    )
