"""The parameters of the failsafe, which `GuidanceSettings` inherits."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import Settings, setting


@dataclass(frozen=True, kw_only=True)
class FailsafeSettings(Settings):
    """How guidance treats a vehicle that does not do as it is told."""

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
