"""The parameters of the failsafe, which `GuidanceSettings` inherits."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.airspace_settings import DatumSettings
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.places import doubt_a_place, refuse_a_place
from convoy_guidance_ros.core.parameters.tracking_settings import DriverSettings


@dataclass(frozen=True, kw_only=True)
class FailsafeSettings(DriverSettings, DatumSettings, tier='everyday'):
    """When guidance may command, and how it treats a vehicle that does not respond to commands."""

    answer_timeout: float = setting(
        'how long the motion may disagree with the commands, beyond twice `turn_lag`',
        's',
        default=5.0,
        at_least=2,
        at_most=1e6,
        live=True,
        tier='advanced',
    )
    keep_trying: bool = setting(
        'probe an unresponsive vehicle with small commands, and take over when it responds; '
        'false sends nothing until guidance is enabled again',
        default=True,
        live=True,
        tier='advanced',
    )
    keep_streaming: bool = setting(
        'send zeros for as long as a failsafe lasts, as PX4 needs to stay in OFFBOARD',
        default=False,
        tier='autopilot',
    )
    require_vehicle_mode: bool = setting(
        'take over only while `vehicle_mode` says that the vehicle accepts commands; the launch '
        'sets it for a profile with `mavros_namespace`',
        default=False,
        tier='autopilot',
    )
    min_height: float | None = setting(
        'nothing is commanded below this height over the origin of `odom`, or any lower ground',
        'm',
        default=None,
        at_least=-1e4,
        at_most=1e5,
    )
    max_target_speed: float | None = setting(
        'fastest that a target is expected to move',
        'm/s',
        default=None,
        at_least=0,
        at_most=1000,
        live=True,
    )
    lost_time: float = setting(
        'with every target timed out, the agent avoids their reachable sets for this long',
        's',
        default=90.0,
        at_least=0,
        at_most=1e5,
        live=True,
    )
    on_lost: str = setting(
        'after `lost_time`: keep station, go to `lost_place`, or hand over to the autopilot',
        default='keep_station',
        choices=('keep_station', 'go_to', 'hand_over'),
        live=True,
    )
    lost_place: tuple[float, ...] = setting(
        'x and y in `frame_id`, for `on_lost: go_to`',
        'm',
        default=(0.0, 0.0),
        at_least=-1e8,
        at_most=1e8,
        live=True,
        parts='x, y',
    )
    restarted: bool = setting(
        'report that guidance is disabled after a crash; the launch sets it',
        default=False,
        tier='internal',
    )

    def check_lost_place_unit(self) -> None:
        refuse_a_place('lost_place', self.lost_place, self.datum)

    def doubts(self) -> dict[str, list[str]]:
        return super().doubts() | {'lost_place': doubt_a_place('lost_place', self.lost_place)}
