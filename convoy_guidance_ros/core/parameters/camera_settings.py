"""The parameters of the camera."""

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.framing_settings import (
    CENTRE,
    EACH,
    FRAME,
    FramingSettings,
)
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings
from convoy_guidance_ros.core.parameters.naming_settings import NamingSettings
from convoy_guidance_ros.core.parameters.nose_settings import NoseSettings
from convoy_guidance_ros.core.parameters.team_settings import SharedOrbitSettings

INPUT_TIMEOUT = 1.0  # s after which a pose, the discs or a point to look at are too old to use
ENDLESS = 1e6  # rad: as a pan limit, a slip ring
MOST_NAMED = 8  # targets in an error


@dataclass(frozen=True, kw_only=True)
class _Own(FramingSettings, tier='camera'):
    """A profile that sets any of these has a camera."""

    look_dwell: float = setting(
        'time on a target with `look_at: each`, or on a part of a convoy that does not fit',
        's',
        default=5.0,
        above=0,
        at_most=1e5,
        live=True,
    )
    gimbal_lag: float = setting(
        'time from a command to the camera pointing there: delay plus time constant',
        's',
        default=0.0,
        at_least=0,
        at_most=10,
        live=True,
    )
    gimbal_rate: float | None = setting(
        'fastest pan or tilt of the gimbal', 'rad/s', default=None, above=0, at_most=100
    )
    gimbal_stabilised: bool | None = setting(
        'whether it has a third axis, which keeps the picture level; pan and tilt are then those '
        'of a level body. Unset means `send_gimbal`',
        default=None,
    )
    gimbal_topic: str = setting('the sensor_msgs/JointState of pan and tilt', default='gimbal')
    gimbal_joints: tuple[str, ...] = setting('the pan and tilt joints', default=('pan', 'tilt'))
    pan_limits: tuple[float, ...] = setting(
        'minimum, maximum; 0 is ahead, and left is positive',
        'rad',
        default=(-math.pi, math.pi),
        at_least=-ENDLESS,
        at_most=ENDLESS,
    )
    tilt_limits: tuple[float, ...] = setting(
        'minimum, maximum; 0 is level with the body, and down is positive',
        'rad',
        default=(-math.pi / 2, math.pi / 2),
        at_least=-3.2,
        at_most=3.2,
    )
    camera_height: float | None = setting(
        'height above the targets in a flat simulation, if not `altitude` less `ground_height`',
        'm',
        default=None,
        at_least=0,
        at_most=1e5,
        tier='simulation',
    )
    send_roi: bool = setting(
        "send `look_at` to the autopilot's own gimbal, by starting `roi_node`", default=False
    )
    send_gimbal: bool = setting(
        "send attitude and zoom to the autopilot's own gimbal, by starting `gimbal_node`",
        default=False,
    )


@dataclass(frozen=True, kw_only=True)
class CameraSettings(
    _Own, NoseSettings, NamingSettings, SharedOrbitSettings, LoopSettings, tier='everyday'
):
    """What to look at, and with what."""

    odom_topic: str = setting("the agent's nav_msgs/Odometry", default='odom')
    standoff: float = setting(
        "encirclement's, which tells a disc's size from a position's uncertainty",
        'm',
        default=0.0,
        at_least=0,
        at_most=1e5,
        live=True,
    )

    def derive(self) -> None:
        if self.gimbal_stabilised is None:
            object.__setattr__(self, 'gimbal_stabilised', self.send_gimbal or None)

    @property
    def chosen(self) -> int | None:
        """The index of the target that `look_at` names, if it names one."""
        if self.look_at in (CENTRE, EACH, FRAME):
            return None
        for known in (self.names, self.target_topics):
            if self.look_at in known:
                return known.index(self.look_at)
        choices = [CENTRE, EACH, *self.names[:MOST_NAMED]]
        if len(self.names) > MOST_NAMED:
            choices.append('...')
        raise InputError(
            f"parameter 'look_at' must be one of {', '.join(choices)}, or {FRAME}, "
            f'not {self.look_at!r}'
        )

    def simulated(self) -> 'CameraSettings':
        """Return the same camera on the simulated agent, which cannot slip."""
        return dataclasses.replace(
            self,
            odom_topic='odom',
            gimbal_topic='gimbal',
            ground_height=-(self.camera_height or 0.0),
            pan_limits=(-ENDLESS, ENDLESS) if self.nose_on_look_at else self.pan_limits,
            nose_on_look_at=False,
            send_roi=False,
            send_gimbal=False,
            encirclement_namespace='',
            team_datum=(),
        )

    def check_look_at(self) -> None:
        _ = self.chosen

    def check_limits(self) -> None:
        for name in ('pan_limits', 'tilt_limits'):
            if len(limits := getattr(self, name)) != 2 or limits[0] > limits[1]:
                raise InputError(f"parameter '{name}' must be [least, most], not {list(limits)}")

    def check_joints(self) -> None:
        if not len(self.gimbal_joints) == len(set(self.gimbal_joints)) == 2:
            raise InputError("parameter 'gimbal_joints' must be two names, pan first")

    def check_senders(self) -> None:
        if self.send_roi and self.send_gimbal:
            raise InputError("parameters 'send_roi' and 'send_gimbal' would fight: choose one")


def has_camera(values: Mapping[str, Any]) -> bool:
    """Tell whether a profile or a scenario asks for a camera."""
    switches = ('send_roi', 'send_gimbal', 'nose_on_look_at')
    named = values.keys() & _Own.definitions().keys() - {*switches}
    return bool(named) or any(values.get(name) for name in switches)
