"""The faults that the simulated agent can be given. docs/faults.md shows each one."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.lever_arm_settings import LONGEST_ARM, LeverArmSettings
from convoy_guidance_ros.parameters.common import COORDINATE, check_length

SPANS = ('ignores_commands', 'ignores_turns', 'odom_frozen')


@dataclass(frozen=True, kw_only=True)
class AgentFaults(LeverArmSettings):
    """Times count from the start of the simulation."""

    turn_share: float = setting(
        'share of a commanded turn that it makes; below 0 its steering is reversed',
        default=1.0,
        at_least=-2,
        at_most=2,
        live=True,
    )
    ignores_commands: tuple[float, ...] = setting(
        'from, until: it stands or, if it cannot, loiters, as in another mode of its autopilot',
        's',
        default=(),
        at_least=0,
    )
    reports_mode: bool = setting(
        "it says on `vehicle_mode` whether it takes commands, as an autopilot's adapter does",
        default=False,
    )
    ignores_turns: tuple[float, ...] = setting(
        'from, until: it takes the speed of a command, and goes straight',
        's',
        default=(),
        at_least=0,
    )
    odom_frozen: tuple[float, ...] = setting(
        'from, until: its odometry repeats one pose, with fresh stamps',
        's',
        default=(),
        at_least=0,
    )
    odom_jump: tuple[float, ...] = setting(
        'from, until, x, y: its odometry is off by this much, as after an estimator reset',
        's, s, m, m',
        default=(),
        **COORDINATE,
    )
    odom_lever_arm: tuple[float, ...] = setting(
        'the point that it reports is this far ahead of its axle, and to the left, and guidance '
        'is not told; unset means `lever_arm`',
        'm',
        default=(),
        at_least=-LONGEST_ARM,
        at_most=LONGEST_ARM,
    )
    yaw_from_north: bool = setting('it reports its yaw clockwise from north', default=False)
    yaw_offset: float = setting(
        'added to the yaw that it reports', 'rad', default=0.0, at_least=-7, at_most=7, live=True
    )

    def check(self) -> None:
        super().check()
        for name in SPANS:
            check_length(self, name, 'from, until')
        check_length(self, 'odom_lever_arm', 'ahead, left')
        check_length(self, 'odom_jump', 'from, until, x, y')
        for name in (*SPANS, 'odom_jump'):
            if (span := getattr(self, name)) and span[1] <= span[0]:
                raise InputError(f"parameter '{name}' must end after it starts, not {list(span)}")
