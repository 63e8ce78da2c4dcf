"""The parameters of `sim` and `evaluate`."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.parameters.team import TeamRunSettings


@dataclass(frozen=True, kw_only=True)
class RunSettings(TeamRunSettings, tier='simulation'):
    """How long a scenario runs, and what part of it is judged."""

    duration: float | None = setting(
        'simulated time for `sim` and `evaluate`; unset means once along the route',
        's',
        default=None,
        at_least=1,
        at_most=1e6,
    )
    settle_time: float | None = setting(
        'errors count from this time; unset means from capture', 's', default=None, at_least=0
    )
    encirclement_down: tuple[float, ...] = setting(
        'from, until: in `evaluate`, encirclement is down, and then restarts',
        's',
        default=(),
        at_least=0,
        parts='from, until',
    )
