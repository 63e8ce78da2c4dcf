"""The parameters of the simulated agent, the simulated convoy and a run."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import GuidanceSettings, TargetSettings, VehicleSettings
from convoy_guidance_ros.core.planar import MAX_COORDINATE
from convoy_guidance_ros.core.settings import Settings, setting

COORDINATE = {'at_least': -MAX_COORDINATE, 'at_most': MAX_COORDINATE}
NONE_BY_DEFAULT = {'default': 0.0, 'at_least': 0, 'at_most': 1000}


def _check_length(settings: Settings, name: str, parts: str) -> None:
    if len(getattr(settings, name)) not in (0, len(parts.split(','))):
        raise InputError(f"parameter '{name}' must be [{parts}]")


@dataclass(frozen=True, kw_only=True)
class Seeded(Settings):
    """Whatever draws random numbers."""

    seed: int = setting('seeds all noise, gusts and dropouts', default=0, at_least=0)


@dataclass(frozen=True, kw_only=True)
class UnicycleSettings(VehicleSettings, Seeded):
    """The simulated agent."""

    start: tuple[float, ...] = setting(
        'x, y and heading; unset, a scenario starts it outside the convoy',
        'm, m, rad',
        default=(),
        **COORDINATE,
    )
    wind: tuple[float, ...] = setting(
        'velocity of the air, x and y', 'm/s', default=(), at_least=-1000, at_most=1000
    )
    gust: float = setting('standard deviation of gusts on each axis', 'm/s', **NONE_BY_DEFAULT)
    gust_time: float = setting('how long a gust lasts', 's', default=10.0, above=0)
    command_delay: float = setting('time before a command has any effect', 's', **NONE_BY_DEFAULT)
    response_time: float = setting('time constant of the turn rate', 's', **NONE_BY_DEFAULT)
    command_timeout: float = setting(
        'with no command for this long, it goes straight at `min_speed`', 's', default=0.5, above=0
    )
    odom_noise: float = setting('white noise on its position', 'm', **NONE_BY_DEFAULT)
    odom_heading_noise: float = setting('white noise on its heading', 'rad', **NONE_BY_DEFAULT)
    odom_twist_noise: float = setting('white noise on its velocity', 'm/s', **NONE_BY_DEFAULT)
    time_scale: float = setting(
        'publish `/clock`, at up to this many times real time; 0 publishes none',
        default=0.0,
        at_least=0,
        at_most=1e6,
    )
    lockstep: tuple[str, ...] = setting(
        'nodes whose every step the clock waits for; the launch file sets it', default=()
    )

    def check(self) -> None:
        super().check()
        _check_length(self, 'start', 'x, y, heading')
        _check_length(self, 'wind', 'x, y')


@dataclass(frozen=True, kw_only=True)
class ConvoySettings(TargetSettings, Seeded):
    """The simulated convoy."""

    route: str = setting(
        'what the convoy does when there are no `tracks`',
        default='waypoints',
        choices=('waypoints', 'lissajous', 'parked'),
    )
    waypoints: tuple[float, ...] = setting(
        'x, y, x, y, ...: a line, which loops if it ends where it starts; for `parked`, a point '
        'for each target',
        'm',
        default=(),
        **COORDINATE,
    )
    route_file: str = setting('a GPX line to drive instead of `waypoints`', default='')
    gap: float | None = setting(
        'distance between vehicles on a line; unset means 5 s at `convoy_speed`',
        'm',
        default=None,
        at_least=0,
        at_most=1e5,
    )
    convoy_speed: float | None = setting(
        'speed along a line; unset means `max_target_speed`',
        'm/s',
        default=None,
        above=0,
        at_most=1000,
    )
    corner_time: float = setting(
        'time over which a vehicle rounds a corner', 's', default=8.0, at_least=0, at_most=1000
    )
    lissajous: tuple[float, ...] = setting(
        'A, B, rate and spacing of x = A cos p, y = B sin 2p',
        'm, m, rad/s, rad',
        default=(1500.0, 1000.0, 0.0012, 0.157079633),
        above=0,
        at_most=MAX_COORDINATE,
    )
    tracks: tuple[str, ...] = setting('recorded tracks to replay: CSV, GPX or bags', default=())
    report_rate: float = setting(
        'reports a second from each target', 'Hz', default=10.0, at_least=0.1, at_most=200
    )
    report_noise: float = setting("white noise on a target's position", 'm', **NONE_BY_DEFAULT)
    report_twist_noise: float = setting('white noise on its velocity', 'm/s', **NONE_BY_DEFAULT)
    report_delay: float = setting('age of a report when it is sent', 's', **NONE_BY_DEFAULT)
    dropout: float = setting('chance that a report is lost', default=0.0, at_least=0, at_most=1)

    def check(self) -> None:
        super().check()
        if len(self.lissajous) != 4:
            raise InputError("parameter 'lissajous' must be [A, B, rate, spacing]")
        if len(self.waypoints) % 2:
            raise InputError("parameter 'waypoints' must hold an x and a y for each point")


@dataclass(frozen=True, kw_only=True)
class RunSettings(Settings):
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


@dataclass(frozen=True, kw_only=True)
class MarkersSettings(GuidanceSettings):
    """What rviz2 is shown. The law's own settings draw its field."""

    marker_rate: float = setting(
        'pictures a second of real time', 'Hz', default=10.0, above=0, at_most=60
    )
    line_width: float | None = setting(
        'sets the size of every marker; unset, it suits the scenario or the turn radius',
        'm',
        default=None,
        above=0,
    )
