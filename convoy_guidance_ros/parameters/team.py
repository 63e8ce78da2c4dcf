"""The parameters of a simulated team."""

from dataclasses import dataclass
from functools import cached_property

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.journey.orders import split_order
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.parameters.team_settings import MAX_AGENTS
from convoy_guidance_ros.core.parameters.units import convert


@dataclass(frozen=True, kw_only=True)
class TeamEvents(Settings, tier='simulation'):
    """Events in the run of one agent of a team. Only `evaluate` simulates them."""

    joins_at: float = setting('when the agent appears', 's', default=0.0, at_least=0)
    leaves_at: float | None = setting('when the agent is disabled', 's', default=None, at_least=0)
    dies_at: float | None = setting('when guidance is killed', 's', default=None, at_least=0)
    silent: tuple[float, ...] = setting(
        "from, to: the agent's link with its teammates is down",
        's',
        default=(),
        at_least=0,
        parts='from, to',
    )
    cut_off: tuple[float, ...] = setting(
        'from, to: the agent receives neither teammates nor encirclement',
        's',
        default=(),
        at_least=0,
        parts='from, to',
    )
    orders: tuple[str, ...] = setting("the crew's orders, each as `90 s: hold`", default=())
    true_endurance: float | None = setting(
        'how long the simulated battery lasts at cruise; unset means `endurance`',
        's',
        default=None,
        at_least=1,
    )
    team_dropout: float = setting(
        'chance that a message to or from an agent of a team is lost',
        default=0.0,
        at_least=0,
        at_most=1,
    )

    @cached_property
    def timed_orders(self) -> list[tuple[float, str]]:
        """The `orders`, the earliest first, each with its time in seconds."""
        found = []
        for line in self.orders:
            when, _, words = (each.strip() for each in line.partition(':'))
            if (
                time := convert(when, 's') if when[-1:].isalpha() else convert(f'{when} s', 's')
            ) is None:
                raise InputError(f"{line[:40]!r} must start with a time, as '90 s: hold'")
            split_order(words)
            found.append((time, words))
        return sorted(found, key=lambda each: each[0])

    def check_orders(self) -> None:
        try:
            _ = self.timed_orders
        except InputError as error:
            raise InputError(f"parameter 'orders': {error}") from None


@dataclass(frozen=True, kw_only=True)
class TeamRunSettings(TeamEvents, tier='simulation'):
    """How many agents fly, and how they differ."""

    agents: int = setting(
        'how many agents share the orbit', default=1, at_least=1, at_most=MAX_AGENTS
    )
    turnaround: float = setting(
        'time from a landing until that aircraft can be called again',
        's',
        default=300.0,
        at_least=0,
    )
    team: tuple[str, ...] = setting(
        'parameters that one agent has of its own, each as `{agent: 2, speed: 20}` or '
        '`{agent: 2, profile: quad.yaml}`',
        default=(),
    )


def agent_name(index: int) -> str:
    """Return the name of an agent, which is also the namespace of all but the first."""
    return f'agent_{index + 1}'
