"""The parameters of target tracking."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import Settings, setting


@dataclass(frozen=True, kw_only=True)
class TrackingSettings(Settings):
    """When a target is lost, and when it is left."""

    target_timeout: float | None = setting(
        'a silent target is coasted this long, then dropped; unset means 3 s, or longer for one '
        'that is found to report slowly',
        's',
        default=None,
        above=0,
        at_most=600,
    )
    position_noise: float = setting(
        "first guess at the noise in a target's position, refined as reports come in",
        'm',
        default=2.0,
        above=0,
        at_most=1000,
    )
    max_gap: float | None = setting(
        'a target further than this from the rest is left out of the orbit; unset means 200 s at '
        "the agent's top speed, or more for a very wide standoff or turn",
        'm',
        default=None,
        above=0,
        live=True,
    )
    max_range: float = setting(
        'a target further than this from the agent is left out of the orbit',
        'm',
        default=100_000.0,
        above=0,
        live=True,
    )
