"""The parameters of a team, which `GuidanceSettings` inherits."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, plain, setting

MAX_AGENTS = 50

T = TypeVar('T', bound='TeamSettings')


@dataclass(frozen=True, kw_only=True)
class SharedOrbitSettings(Settings, tier='team'):
    """Where the orbit comes from, if that is not the agent's own encirclement."""

    encirclement_namespace: str = setting(
        "namespace of encirclement's topics, such as `ellipse`; unset means the node's own",
        default='',
    )
    team_datum: tuple[float, ...] = setting(
        'latitude and longitude of the origin of a shared `ellipse`, if it is not that of `odom`; '
        "the agent's `fix` then aligns the two frames",
        'degrees',
        default=(),
        parts='latitude, longitude',
    )


@dataclass(frozen=True, kw_only=True)
class TeamSettings(SharedOrbitSettings, tier='team'):
    """Who else is on the orbit."""

    teammate_topics: tuple[str, ...] = setting(
        "each teammate's state broadcast, `presence`; the agent's own may be listed", default=()
    )
    separation: float | None = setting(
        'distance kept between agents; unset means `standoff`',
        'm',
        default=None,
        at_least=0,
        at_most=1e5,
        live=True,
    )
    teammate_timeout: float = setting(
        'a teammate times out after this long without a message',
        's',
        default=2.0,
        at_least=0.5,
        at_most=60,
    )
    teammate_memory: float = setting(
        'how long a timed-out teammate is still avoided',
        's',
        default=600.0,
        at_least=0,
        at_most=1e6,
        live=True,
    )
    altitude_step: float = setting(
        "added to the height for each teammate whose namespace sorts before the agent's",
        'm',
        default=0.0,
        at_least=0,
        at_most=1000,
    )

    @classmethod
    def from_values(cls: type[T], values: Mapping[str, Any]) -> T:
        if plain(values.get('teammate_topics')) and values.get('separation') is None:
            values = {**values, 'separation': values.get('standoff')}
        return super().from_values(values)

    def check_team(self) -> None:
        """Refuse values that do not go together."""
        if len(self.teammate_topics) > MAX_AGENTS:
            raise InputError(f"parameter 'teammate_topics' names more than {MAX_AGENTS} topics")
        if self.teammate_topics and self.separation is None:
            raise InputError("parameter 'teammate_topics' needs 'separation' or 'standoff'")
