"""The parameters of the orbiting vehicle: its limits, and how it is commanded."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import if_degrees, setting
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings

GRAVITY = 9.80665  # m/s^2
STEEPEST = 1.2  # rad of bank, which pulls 2.6 g sideways
ROUNDING = 1e-9  # of a turn rate

A = TypeVar('A', bound='AgentSettings')


@dataclass(frozen=True, kw_only=True)
class AgentSettings(LoopSettings, tier='everyday'):
    """What the orbiting vehicle can do."""

    speed: float = setting(
        'cruise speed; airspeed for an aircraft', 'm/s', at_least=1e-3, at_most=1000, live=True
    )
    max_speed: float | None = setting(
        'if above `speed`, guidance chooses between `min_speed` and this; unset means `speed`',
        'm/s',
        default=None,
        above=0,
        at_most=1000,
        live=True,
    )
    max_turn_rate: float = setting(
        'fastest turn that may be commanded; required, unless `max_bank` or '
        '`min_turn_radius` gives it',
        'rad/s',
        default=None,
        at_least=1e-3,
        at_most=100,
        live=True,
    )
    max_bank: float | None = setting(
        'steepest bank that may be commanded; it marks a fixed wing, and starts `fixed_wing_node`',
        'rad',
        default=None,
        above=0,
        at_most=STEEPEST,
    )
    min_turn_radius: float | None = setting(
        'radius of the tightest turn at `speed`', 'm', default=None, above=0, live=True
    )
    turn_lag: float = setting(
        'time from a turn command to the turn: delay plus time constant',
        's',
        default=0.0,
        at_least=0,
        at_most=10,
        live=True,
    )
    odom_topic: str = setting("the agent's nav_msgs/Odometry", default='odom')
    fix_topic: str = setting(
        "the agent's sensor_msgs/NavSatFix, read with `team_datum` or for heights, or with "
        'fixes or zones and no `datum`',
        default='fix',
    )

    @property
    def top_speed(self) -> float:
        """The highest speed that may be commanded, m/s."""
        return self.max_speed or self.speed

    @property
    def turn_radius(self) -> float:
        """The tightest turn at cruise speed in still air, m."""
        return self.speed / self.max_turn_rate

    def circle_radius(self, wind: complex) -> float:
        """Return the radius of the least circle that can be held over the ground, m."""
        return (self.speed + abs(wind)) ** 2 / (self.speed * self.max_turn_rate)

    def _turn_limits(self) -> list[tuple[float, str]]:
        """Return each turn rate that another setting allows, rad/s, and which does."""
        limits = []
        if self.max_bank:
            rate = GRAVITY * math.tan(self.max_bank) / self.top_speed
            limits.append((rate, f"'max_bank' allows at {self.top_speed:.5g} m/s"))
        if self.min_turn_radius:
            rate = self.speed / self.min_turn_radius
            limits.append((rate, f"'min_turn_radius' allows at {self.speed:.5g} m/s"))
        return sorted(limits)

    @property
    def derives_turn_rate(self) -> bool:
        """Whether `max_turn_rate` is just what `max_bank` or `min_turn_radius` gives."""
        return any(rate == self.max_turn_rate for rate, _ in self._turn_limits())

    def derive(self) -> None:
        super().derive()
        if self.max_turn_rate is None:
            if not (limits := self._turn_limits()):
                raise InputError(
                    "parameter 'max_turn_rate' is required, or else 'max_bank' or "
                    "'min_turn_radius': how tightly the vehicle may turn"
                )
            (rate, source), rule = limits[0], self.definitions()['max_turn_rate'].rule
            if not rule.admits(rate):
                raise InputError(f'the {rate:.3g} rad/s that {source} must be {rule.allowed}')
            object.__setattr__(self, 'max_turn_rate', rate)

    def check_top_speed(self) -> None:
        if self.speed > self.top_speed:
            raise InputError(
                f"parameter 'speed' ({self.speed:.5g}) is above 'max_speed' ({self.top_speed:.5g})"
            )

    def check_turn_rate(self) -> None:
        for rate, source in self._turn_limits():
            if self.max_turn_rate > rate * (1 + ROUNDING):
                raise InputError(
                    f"parameter 'max_turn_rate' ({self.max_turn_rate:.5g}) is more than the "
                    f'{rate:.3f} rad/s that {source}; leave it unset to have that'
                )

    def doubts(self) -> dict[str, list[str]]:
        doubts, rate = super().doubts(), self.max_turn_rate
        pull = self.speed * rate / GRAVITY
        if self.derives_turn_rate:
            doubts['max_turn_rate'] = []
        if pull > math.tan(STEEPEST) * (1 + ROUNDING):
            turn = (
                f'{rate:.3g} rad/s at {self.speed:.5g} m/s is {pull:.{0 if pull >= 10 else 1}f} g'
            )
            doubts['max_turn_rate'] = [
                f"parameter 'min_turn_radius' is very tight: {turn}"
                if self.derives_turn_rate
                else f"parameter 'max_turn_rate': {turn}; {if_degrees(rate, 'rad/s')}"
            ]
        return doubts

    def values(self) -> dict[str, Any]:
        values = super().values()
        if self.derives_turn_rate:
            del values['max_turn_rate']
        return values

    def changed(self: A, changes: Mapping[str, Any]) -> A:
        afresh = {'max_turn_rate': None} if self.derives_turn_rate else {}
        return super().changed({**afresh, **changes})


@dataclass(frozen=True, kw_only=True)
class VehicleSettings(AgentSettings, tier='everyday'):
    """What guidance and the vehicle that it commands must agree on."""

    min_speed: float = setting(
        'minimum speed in level flight, which guidance raises for the bank; above 0 the vehicle '
        'cannot stop, which changes the failsafes',
        'm/s',
        default=0.0,
        at_least=0,
    )
    speed_lag: float = setting(
        'time constant with which the speed follows its command',
        's',
        default=0.0,
        at_least=0,
        at_most=30,
    )
    cmd_vel_topic: str = setting("the agent's velocity command", default='cmd_vel')
    enable_stamped_cmd_vel: bool = setting('`cmd_vel` is TwistStamped, not Twist', default=False)

    @property
    def can_stop(self) -> bool:
        """Whether zero speed is a safe command."""
        return self.min_speed == 0

    def check_fixed_wing(self) -> None:
        if self.can_stop and self.max_bank is not None:
            raise InputError(
                "parameter 'min_speed' must be above 0 for a fixed-wing aircraft, which "
                "'max_bank' says that this is"
            )

    def check_min_speed(self) -> None:
        if self.speed < self.min_speed:
            raise InputError(
                f"parameter 'speed' ({self.speed:.5g}) is below 'min_speed' ({self.min_speed:.5g})"
            )
