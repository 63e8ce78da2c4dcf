"""The faults that the simulated agent can be given. docs/faults.md shows each one."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.lever_arm_settings import LONGEST_ARM, LeverArmSettings
from convoy_guidance_ros.parameters.common import COORDINATE


@dataclass(frozen=True, kw_only=True)
class AgentFaults(LeverArmSettings, tier='simulation'):
    """Times count from the start of the simulation."""

    turn_share: float = setting(
        'fraction of a commanded turn that the agent achieves; below 0 its steering is reversed',
        default=1.0,
        at_least=-2,
        at_most=2,
        live=True,
    )
    ignores_commands: tuple[float, ...] = setting(
        'from, until: the agent stops or loiters, as in another mode of its autopilot',
        's',
        default=(),
        at_least=0,
        parts='from, until',
    )
    reports_mode: bool = setting(
        'the agent reports on `vehicle_mode` whether it accepts commands, as an autopilot does',
        default=False,
    )
    ignores_turns: tuple[float, ...] = setting(
        'from, until: the agent follows the commanded speed, and goes straight',
        's',
        default=(),
        at_least=0,
        parts='from, until',
    )
    odom_frozen: tuple[float, ...] = setting(
        'from, until: odometry repeats one pose, with fresh stamps',
        's',
        default=(),
        at_least=0,
        parts='from, until',
    )
    odom_jump: tuple[float, ...] = setting(
        'from, until, x, y: odometry is off by this much, as after an estimator reset',
        's, s, m, m',
        default=(),
        parts='from, until, x, y',
        **COORDINATE,
    )
    odom_lever_arm: tuple[float, ...] = setting(
        'the true lever arm (ahead, left) of the reported point, unknown to guidance; unset '
        'means `lever_arm`',
        'm',
        default=(),
        at_least=-LONGEST_ARM,
        at_most=LONGEST_ARM,
        parts='ahead, left',
    )
    yaw_from_north: bool = setting('yaw is reported clockwise from north', default=False)
    yaw_offset: float = setting(
        'added to the reported yaw', 'rad', default=0.0, at_least=-7, at_most=7, live=True
    )
