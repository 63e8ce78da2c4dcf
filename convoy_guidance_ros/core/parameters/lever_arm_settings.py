"""Where on the vehicle its pose is measured, which guidance and the simulator both inherit."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import Settings, setting

LONGEST_ARM = 30.0  # m


@dataclass(frozen=True, kw_only=True)
class LeverArmSettings(Settings):
    """The axle is the point that never slides sideways: a car's rear one."""

    lever_arm: tuple[float, ...] = setting(
        'how far the point that `odom` reports is ahead of the axle, and to its left; unset, it '
        'is estimated on a ground vehicle',
        'm',
        default=(),
        at_least=-LONGEST_ARM,
        at_most=LONGEST_ARM,
        parts='ahead, left',
    )
