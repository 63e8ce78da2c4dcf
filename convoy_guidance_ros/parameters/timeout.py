"""The parameters of the command timeout."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.vehicle_settings import VehicleSettings


@dataclass(frozen=True, kw_only=True)
class TimeoutSettings(VehicleSettings, tier='simulation'):
    """For a base that has no timeout of its own."""

    command_timeout: float = setting(
        'the base is stopped after this long with no command', 's', default=0.5, above=0
    )

    def check_timeout(self) -> None:
        """Refuse a timeout that would stop an aircraft, or a vehicle between two commands."""
        if not self.can_stop:
            raise InputError("a vehicle with a 'min_speed' cannot be stopped by a timeout")
        if self.command_timeout < 2 * self.period:
            raise InputError(
                f"parameter 'command_timeout' ({self.command_timeout:g} s) must span two steps "
                f"at 'rate' ({self.rate:g} Hz)"
            )
