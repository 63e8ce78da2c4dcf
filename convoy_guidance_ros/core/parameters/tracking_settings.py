"""The parameters of target tracking."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import Settings, setting

GNSS_ERROR = 8.0  # m between the fixes of two uncorrected receivers that stand side by side


@dataclass(frozen=True, kw_only=True)
class DriverSettings(Settings, tier='everyday'):
    """What the targets' drivers may do, which both tracking and the safety filter go by."""

    max_target_acceleration: float = setting(
        'hardest that a target brakes, pulls away or corners; the default is an emergency stop',
        'm/s²',
        default=8.0,
        at_least=1e-3,
        at_most=1000,
        live=True,
    )


@dataclass(frozen=True, kw_only=True)
class TrackingSettings(Settings):
    """How far a target's position is trusted, when it is lost, and when it is left."""

    target_timeout: float | None = setting(
        'a target with no reports is coasted this long, then dropped; unset means 3 s, or longer '
        'for one that reports slowly',
        's',
        default=None,
        above=0,
        at_most=600,
    )
    position_noise: float = setting(
        "initial estimate of the noise in a target's position, refined from its reports",
        'm',
        default=2.0,
        above=0,
        at_most=1000,
    )
    position_error: float | None = setting(
        "bound on the unobservable error of a target's position, such as drift or rounding; "
        f'added to the standoff. Unset means {GNSS_ERROR:g} m for fixes that state no '
        'covariance, and otherwise 0',
        'm',
        default=None,
        at_least=0,
        at_most=1e5,
        live=True,
    )
    use_covariance: bool = setting(
        'add three standard deviations to the standoff where a position states its covariance',
        default=True,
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
