"""The parameters of the node that watches an autopilot."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.airspace_settings import AutopilotFenceSettings
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.journey_settings import EnduranceSettings
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings
from convoy_guidance_ros.core.parameters.team_settings import SharedOrbitSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import STEEPEST

FAILSAFE_MODES = (
    *('LOITER', 'RTL', 'LAND', 'HOLD', 'BRAKE', 'POSHOLD', 'CIRCLE', 'SMART_RTL', 'AUTO'),
    *('QLOITER', 'QRTL', 'QLAND'),
    *('AUTO.LOITER', 'AUTO.RTL', 'AUTO.LAND', 'AUTO.MISSION', 'POSCTL'),
)
STICKS = 4  # RC channels


@dataclass(frozen=True, kw_only=True)
class MavrosSettings(SharedOrbitSettings, LoopSettings, tier='autopilot'):
    """Where MAVROS is."""

    mavros_namespace: str = setting(
        "MAVROS's namespace; a profile that sets it gets `autopilot_node`", default='mavros'
    )


@dataclass(frozen=True, kw_only=True)
class StreamSettings(MavrosSettings, tier='autopilot'):
    """How fast the autopilot is to report."""

    stream_rate: float = setting(
        'rate of position and attitude requested from the autopilot; 0 requests nothing',
        'Hz',
        default=20.0,
        at_least=0,
        at_most=50,
    )


@dataclass(frozen=True, kw_only=True)
class AutopilotSettings(
    EnduranceSettings, AutopilotFenceSettings, StreamSettings, tier='autopilot'
):
    """What to ask of the autopilot."""

    max_bank: float | None = setting(
        'steepest bank that may be commanded; it marks a fixed wing, and starts `fixed_wing_node`',
        'rad',
        default=None,
        above=0,
        at_most=STEEPEST,
        tier='everyday',
    )
    failsafe_mode: str = setting(
        'autopilot mode to request, once, if commands stop while guidance is in control',
        default='',
    )
    enable_channel: int = setting(
        'RC channel whose switch enables guidance when it goes high, and disables it when it goes '
        'low; 0 means none',
        default=0,
        at_least=0,
        at_most=18,
    )
    landing_mode: str = setting(
        'autopilot mode to request, once, on arrival at a landing site, as LAND or QLAND; unset, '
        'the pilot takes over',
        default='',
        tier='journey',
    )
    move_home: bool = setting(
        "keep the autopilot's home where guidance would land, at the take-off's height",
        default=False,
        tier='journey',
    )

    @property
    def modes(self) -> dict[str, str]:
        """Those that may be requested, by parameter."""
        named = {'failsafe_mode': self.failsafe_mode, 'landing_mode': self.landing_mode}
        return {name: mode for name, mode in named.items() if mode}

    def check_modes(self) -> None:
        for name, mode in self.modes.items():
            if mode not in FAILSAFE_MODES:
                raise InputError(
                    f"parameter '{name}' must be one of {', '.join(FAILSAFE_MODES)}, not {mode!r}"
                )

    def check_move_home(self) -> None:
        if self.move_home and not self.endurance:
            raise InputError("parameter 'move_home' needs 'endurance'")

    def check_enable_channel(self) -> None:
        if 0 < self.enable_channel <= STICKS:
            raise InputError(
                f"parameter 'enable_channel' must be above {STICKS}: those are the sticks"
            )
