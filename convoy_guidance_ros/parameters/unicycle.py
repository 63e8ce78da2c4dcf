"""The parameters of the simulated agent."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.height_settings import HeightSettings
from convoy_guidance_ros.parameters.agent_faults import AgentFaults
from convoy_guidance_ros.parameters.common import COORDINATE, NONE_BY_DEFAULT, Seeded
from convoy_guidance_ros.parameters.faults import ReceiverSettings


@dataclass(frozen=True, kw_only=True)
class UnicycleSettings(ReceiverSettings, AgentFaults, HeightSettings, Seeded, tier='simulation'):
    """The simulated agent."""

    start: tuple[float, ...] = setting(
        'x, y and heading; unset, the agent starts outside the convoy',
        'm, m, rad',
        default=(),
        parts='x, y, heading',
        **COORDINATE,
    )
    start_height: float = setting(
        'z at the start; at 0, an agent over `terrain` starts at the height to hold',
        'm',
        default=0.0,
        **COORDINATE,
    )
    climb_response_time: float = setting(
        'time constant of the climb; 0 means `climb_lag`', 's', **NONE_BY_DEFAULT
    )
    wind: tuple[float, ...] = setting(
        'velocity of the air, x and y',
        'm/s',
        default=(),
        at_least=-1000,
        at_most=1000,
        parts='x, y',
    )
    gust: float = setting('standard deviation of gusts on each axis', 'm/s', **NONE_BY_DEFAULT)
    gust_time: float = setting('how long a gust lasts', 's', default=10.0, above=0)
    command_delay: float = setting('time before a command has any effect', 's', **NONE_BY_DEFAULT)
    response_time: float = setting('time constant of the turn rate', 's', **NONE_BY_DEFAULT)
    command_timeout: float = setting(
        'with no command for this long, the agent goes straight at `min_speed`',
        's',
        default=0.5,
        above=0,
    )
    odom_noise: float = setting('white noise on the `odom` position', 'm', **NONE_BY_DEFAULT)
    odom_heading_noise: float = setting('white noise on its heading', 'rad', **NONE_BY_DEFAULT)
    odom_twist_noise: float = setting('white noise on its velocity', 'm/s', **NONE_BY_DEFAULT)
    time_scale: float = setting(
        'publish `/clock`, at up to this many times real time; 0 publishes none',
        default=0.0,
        at_least=0,
        at_most=1e6,
    )
    lockstep: tuple[str, ...] = setting(
        'nodes whose every step the clock waits for; the launch file sets it',
        default=(),
        tier='internal',
    )
