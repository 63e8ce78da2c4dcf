"""The parameters of encirclement and guidance."""

from collections import Counter
from dataclasses import dataclass
from typing import TypeVar

from convoy_guidance_ros.core.belief.settings import BeliefSettings
from convoy_guidance_ros.core.camera.nose_settings import NoseSettings
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_datum
from convoy_guidance_ros.core.geofence import Geofence
from convoy_guidance_ros.core.settings import Settings, setting
from convoy_guidance_ros.core.supervision.settings import SupervisionSettings
from convoy_guidance_ros.core.team.settings import TeamSettings

MAX_TARGETS = 1000

L = TypeVar('L', bound='LoopSettings')


@dataclass(frozen=True, kw_only=True)
class LoopSettings(Settings):
    """What every node in the loop knows."""

    frame_id: str = setting('the frame that guidance works in', default='map')
    rate: float = setting('steps a second', 'Hz', default=20.0, at_least=1, at_most=200)
    max_latency: float = setting(
        "a stamp older than this on arrival is put down to the sender's clock",
        's',
        default=0.5,
        at_least=0,
        at_most=60,
    )
    announce_steps: bool = setting(
        'tell a simulated clock on `next_step` when each step is done; the simulation sets it',
        default=False,
    )

    @property
    def period(self) -> float:
        """Seconds between steps."""
        return 1 / self.rate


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
        "the agent's sensor_msgs/NavSatFix, read with `team_datum`, or with fixes and no `datum`",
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

    def check(self) -> None:
        if self.speed > self.top_speed:
            raise InputError(
                f"parameter 'speed' ({self.speed:g}) is above 'max_speed' ({self.top_speed:g})"
            )


@dataclass(frozen=True, kw_only=True)
class TargetSettings(LoopSettings):
    """Who the targets are."""

    target_topics: tuple[str, ...] = setting(
        f'one topic a target, tail first and leader last; 1 to {MAX_TARGETS}'
    )
    max_target_speed: float = setting(
        'fastest that a target is expected to move', 'm/s', at_least=0, at_most=1000, live=True
    )
    target_type: str = setting(
        'what targets publish: nav_msgs/Odometry or sensor_msgs/NavSatFix',
        default='odometry',
        choices=('odometry', 'navsatfix'),
    )
    datum: tuple[float, ...] = setting(
        "latitude and longitude of the origin of `frame_id`; unset means the agent's `fix` and "
        '`odom` place it',
        'degrees',
        default=(),
    )

    def check(self) -> None:
        if not 1 <= len(self.target_topics) <= MAX_TARGETS:
            raise InputError(
                f"parameter 'target_topics' must name 1 to {MAX_TARGETS} topics, "
                f'not {len(self.target_topics)}'
            )
        topic, count = Counter(self.target_topics).most_common(1)[0]
        if count > 1:
            raise InputError(f"parameter 'target_topics' names {topic!r} {count} times")
        check_datum('datum', self.datum)


@dataclass(frozen=True, kw_only=True)
class EncirclementSettings(BeliefSettings, AgentSettings, TargetSettings):
    """How the ellipse is fitted."""

    standoff: float = setting(
        'distance kept between the orbit and every target', 'm', at_least=0, at_most=1e5, live=True
    )
    fit: str = setting('how the ellipse is chosen', default='tight', choices=('tight', 'paper'))
    max_wind: float = setting(
        'strongest wind that the orbit leaves room to turn in',
        'm/s',
        default=0.0,
        at_least=0,
        at_most=1000,
        live=True,
    )

    @property
    def radius_floor(self) -> float:
        """The paper's bound on the orbit's tightest radius, with wind added, m."""
        return (self.top_speed + self.max_target_speed + self.max_wind) / self.max_turn_rate

    def check(self) -> None:
        AgentSettings.check(self)
        TargetSettings.check(self)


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


@dataclass(frozen=True, kw_only=True)
class GuidanceSettings(NoseSettings, TeamSettings, SupervisionSettings, VehicleSettings):
    """How the agent is steered."""

    enabled: bool = setting('whether guidance starts without a call to `~/enable`', default=True)
    direction: str = setting(
        'way round the orbit, seen from above', default='ccw', choices=('ccw', 'cw'), live=True
    )
    law: str = setting('the steering law', default='feedforward', choices=('feedforward', 'paper'))
    k_gamma: float = setting(
        '`paper` law: pull towards the ellipse', default=5.0, above=0, at_most=1e4, live=True
    )
    k_psi: float = setting(
        '`paper` law: heading gain', '1/s', default=1.0, above=0, at_most=1e3, live=True
    )
    gain_scale: float = setting(
        '`feedforward` law: multiplies the derived gains; lower it if the vehicle weaves',
        default=1.0,
        at_least=0.1,
        at_most=2,
        live=True,
    )
    turn_lag: float = setting(
        'time from a turn command to the turn: delay plus time constant',
        's',
        default=0.0,
        at_least=0,
        at_most=10,
        live=True,
    )
    input_timeout: float = setting(
        'age by which `odom` or `ellipse` has set off its failsafe',
        's',
        default=1.0,
        above=0,
        at_most=60,
    )
    resume_time: float = setting(
        'commands fade in over this time on a start or a resume',
        's',
        default=1.0,
        at_least=0,
        at_most=60,
    )
    geofence: tuple[float, ...] = setting(
        'corners of a convex polygon in `frame_id`: x, y, x, y, ...', 'm', default=()
    )
    command_frame: str = setting(
        '`body`: `linear.x` is forward; `world`: `linear` is in the frame of `odom`',
        default='body',
        choices=('body', 'world'),
    )
    base_frame_id: str = setting('frame named on a stamped `body` command', default='base_link')
    altitude: float | None = setting(
        'height to hold, in the frame of `odom`; unset leaves `linear.z` zero',
        'm',
        default=None,
        at_least=-1e4,
        at_most=1e5,
        live=True,
    )
    max_climb_rate: float = setting(
        'limit on `linear.z`', 'm/s', default=1.0, above=0, at_most=100, live=True
    )

    @property
    def sense(self) -> int:
        """+1 for counter-clockwise, -1 for clockwise."""
        return 1 if self.direction == 'ccw' else -1

    def check(self) -> None:
        super().check()
        self.check_team()
        Geofence(self.geofence)
        if self.nose_on_look_at and not (self.can_stop and self.command_frame == 'world'):
            raise InputError(
                "parameter 'nose_on_look_at' is for a multicopter: it needs "
                "'command_frame: world', and no 'min_speed'"
            )
        if self.input_timeout < 3 * self.period:
            raise InputError(
                f"parameter 'input_timeout' ({self.input_timeout:g} s) must span three steps "
                f"at 'rate' ({self.rate:g} Hz)"
            )
