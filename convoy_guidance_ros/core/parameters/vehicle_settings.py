"""The parameters of the orbiting vehicle: its limits, and how it is commanded."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings


@dataclass(frozen=True, kw_only=True)
class AgentSettings(LoopSettings):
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
        'fastest turn that may be commanded', 'rad/s', at_least=1e-3, at_most=100, live=True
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

    def check(self) -> None:
        if self.speed > self.top_speed:
            raise InputError(
                f"parameter 'speed' ({self.speed:g}) is above 'max_speed' ({self.top_speed:g})"
            )


@dataclass(frozen=True, kw_only=True)
class VehicleSettings(AgentSettings):
    """What guidance and the vehicle that it commands must agree on."""

    min_speed: float = setting(
        'above 0 the vehicle cannot stop, which changes the failsafes',
        'm/s',
        default=0.0,
        at_least=0,
    )
    cmd_vel_topic: str = setting("the agent's velocity command", default='cmd_vel')
    enable_stamped_cmd_vel: bool = setting('`cmd_vel` is TwistStamped, not Twist', default=False)

    @property
    def can_stop(self) -> bool:
        """Whether zero speed is a safe command."""
        return self.min_speed == 0

    def check(self) -> None:
        super().check()
        if self.speed < self.min_speed:
            raise InputError(
                f"parameter 'speed' ({self.speed:g}) is below 'min_speed' ({self.min_speed:g})"
            )
