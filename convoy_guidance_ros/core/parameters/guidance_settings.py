"""The parameters of guidance."""

import math
from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.airspace_settings import AirspaceSettings
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.failsafe_settings import FailsafeSettings
from convoy_guidance_ros.core.parameters.framing_settings import FramingSettings
from convoy_guidance_ros.core.parameters.height_settings import HeightSettings
from convoy_guidance_ros.core.parameters.journey_settings import JourneySettings
from convoy_guidance_ros.core.parameters.lever_arm_settings import LeverArmSettings
from convoy_guidance_ros.core.parameters.nose_settings import NoseSettings
from convoy_guidance_ros.core.parameters.team_settings import TeamSettings


@dataclass(frozen=True, kw_only=True)
class GuidanceSettings(
    LeverArmSettings,
    AirspaceSettings,
    NoseSettings,
    JourneySettings,
    FramingSettings,
    TeamSettings,
    FailsafeSettings,
    HeightSettings,
):
    """How the agent is steered."""

    enabled: bool = setting(
        'whether guidance starts without a call to `~/enable`', default=True, tier='everyday'
    )
    direction: str = setting(
        'direction of travel, from above',
        default='ccw',
        choices=('ccw', 'cw'),
        live=True,
        tier='everyday',
    )
    station: float | None = setting(
        'bearing from the convoy at which to stay on the orbit, in place of circling; 0 is ahead '
        'of it, and left is positive',
        'rad',
        default=None,
        at_least=-math.tau,
        at_most=math.tau,
        live=True,
        tier='camera',
    )
    law: str = setting(
        'the steering law', default='feedforward', choices=('feedforward', 'paper'), or_class=True
    )
    law_parameters: tuple[str, ...] = setting(
        'arguments of your own law: a mapping, or each as `name=value`',
        default=(),
        by_key=True,
    )
    k_gamma: float = setting(
        '`paper` law: convergence gain', default=5.0, above=0, at_most=1e4, live=True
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
    input_timeout: float = setting(
        'age by which a stale `odom` or `ellipse` has triggered its failsafe',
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
    command_frame: str = setting(
        '`body`: `linear.x` is forward; `world`: `linear` is in the frame of `odom`',
        default='body',
        choices=('body', 'world'),
        tier='everyday',
    )
    base_frame_id: str = setting('frame named on a stamped `body` command', default='base_link')

    @property
    def sense(self) -> int:
        """+1 for counter-clockwise, -1 for clockwise."""
        return 1 if self.direction == 'ccw' else -1

    @property
    def map_datum(self) -> tuple[float, ...]:
        """Where on Earth the origin of the working frame is, if that is stated."""
        return self.team_datum or self.datum

    @property
    def needs_map(self) -> bool:
        """Whether anything is given in latitude and longitude, or an autopilot's crew may."""
        places = self.landing_sites or self.route_file or self.route_through
        return bool(self.has_zones or self.terrain or places or self.require_vehicle_mode)

    def check_nose(self) -> None:
        if self.nose_on_look_at and not (self.can_stop and self.command_frame == 'world'):
            raise InputError(
                "parameter 'nose_on_look_at' is for a multicopter: it needs "
                "'command_frame: world', and no 'min_speed'"
            )

    def check_station(self) -> None:
        if self.station is not None and not self.can_stop:
            raise InputError("parameter 'station' is for a vehicle that can stop: no 'min_speed'")

    def check_heights(self) -> None:
        for name in ('altitude', 'height_above_ground', 'height_above_targets'):
            height = getattr(self, name)
            if height is not None and self.min_height is not None and height <= self.min_height:
                raise InputError(
                    f"parameter '{name}' ({height:g} m) must be above 'min_height' "
                    f'({self.min_height:g} m)'
                )

    def check_input_timeout(self) -> None:
        if self.input_timeout < 3 * self.period:
            raise InputError(
                f"parameter 'input_timeout' ({self.input_timeout:g} s) must span three steps "
                f"at 'rate' ({self.rate:g} Hz)"
            )
