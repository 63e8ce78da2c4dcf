"""The parameters of height and terrain, which `GuidanceSettings` inherits."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.parameters.vehicle_settings import VehicleSettings

LOWEST, HIGHEST = -500.0, 9000.0  # m above the sea, of any land
QUICK, SLOW = 1.0, 3.0  # s: the climb lag of a multicopter, and of a fixed wing
DAMPING = 0.5  # the gain times the lag, at which the height barely overshoots

H = TypeVar('H', bound='HeightSettings')


def _height(meaning: str, default: float | None = None) -> Any:
    return setting(meaning, 'm', default=default, above=0, at_most=1e4, live=True)


@dataclass(frozen=True, kw_only=True)
class TerrainSettings(Settings, tier='terrain'):
    """The map of the ground."""

    terrain: tuple[str, ...] = setting(
        'elevation maps: SRTM .hgt, zipped or not, or GeoTIFF', default=()
    )
    origin_altitude: float | None = setting(
        "height above sea level of z = 0 in `odom`; unset means the agent's `fix` gives it",
        'm',
        default=None,
        at_least=-1e4,
        at_most=1e4,
    )


@dataclass(frozen=True, kw_only=True)
class HeightSettings(TerrainSettings, VehicleSettings, tier='terrain'):
    """How high the agent flies."""

    altitude: float | None = setting(
        'height to hold, in the frame of `odom`, unless a `height_above_...` is set; with '
        'neither, `linear.z` is zero',
        'm',
        default=None,
        at_least=-1e4,
        at_most=1e5,
        live=True,
        tier='everyday',
    )
    height_above_ground: float | None = _height('height to hold over the `terrain`')
    height_above_targets: float | None = _height(
        'height to hold over the highest reported target; it needs no map'
    )
    min_clearance: float | None = _height(
        'minimum height over the `terrain`; unset means half of `height_above_ground`'
    )
    max_height_above_ground: float = _height(
        'ceiling over the `terrain`, which yields to `min_clearance`', 120.0
    )
    standoff_distance: str = setting(
        '`horizontal` never overflies a target; `slant` is the true distance, so height counts',
        default='horizontal',
        choices=('horizontal', 'slant'),
        live=True,
    )
    gnss_topic: str = setting(
        "the receiver's own sensor_msgs/NavSatFix, if the altitude in `fix` follows a barometer",
        default='',
    )
    max_climb_rate: float = setting(
        'limit on `linear.z`', 'm/s', default=1.0, above=0, at_most=100, live=True, tier='everyday'
    )
    climb_lag: float | None = setting(
        'time from a climb command to the climb; unset means 1, or 3 for an aircraft that cannot '
        'stop and follows the ground',
        's',
        default=None,
        at_least=0,
        at_most=30,
    )

    @property
    def knows_ground(self) -> bool:
        """Whether the ground's height comes from a map, or from the targets."""
        return bool(self.terrain) or self.height_above_targets is not None

    @property
    def clearance(self) -> float | None:
        """The least height over the map that guidance keeps, m, if it keeps any."""
        return self.min_clearance or (self.height_above_ground and self.height_above_ground / 2)

    @property
    def follows_ground(self) -> bool:
        """Whether the height that is commanded depends on the ground's."""
        return bool(self.clearance or self.height_above_targets)

    @property
    def slant(self) -> bool:
        """Whether the standoff is a true distance."""
        return self.standoff_distance == 'slant'

    @property
    def vertical_lag(self) -> float:
        """The `climb_lag` in force, s."""
        usual = SLOW if self.follows_ground and not self.can_stop else QUICK
        return usual if self.climb_lag is None else self.climb_lag

    @property
    def climb_gain(self) -> float:
        """The commanded climb rate for each metre of height error, 1/s."""
        return DAMPING / max(self.vertical_lag, QUICK)

    def changed(self: H, changes: Mapping[str, Any]) -> H:
        changed = super().changed(changes)
        if changed.height_above_targets and not self.height_above_targets:
            raise InputError("parameter 'height_above_targets' must first be set before the start")
        return changed

    def check_ground(self) -> None:
        height, least = self.height_above_ground, self.min_clearance
        for name, value in (('height_above_ground', height), ('min_clearance', least)):
            if value and not self.terrain:
                raise InputError(
                    f"parameter '{name}' needs 'terrain'; with no map, use 'height_above_targets'"
                )
            if value and value > self.max_height_above_ground:
                raise InputError(
                    f"parameter '{name}' ({value:g} m) is above 'max_height_above_ground' "
                    f'({self.max_height_above_ground:g} m)'
                )

    def check_slant(self) -> None:
        if self.slant and self.altitude is None and not self.follows_ground:
            raise InputError(
                "'standoff_distance: slant' needs a height to hold: set 'altitude', "
                "'height_above_ground' or 'height_above_targets'"
            )

    def check_one_height(self) -> None:
        if self.height_above_ground and self.height_above_targets:
            raise InputError("set 'height_above_ground' or 'height_above_targets', not both")

    def check_clearance(self) -> None:
        height, least = self.height_above_ground, self.min_clearance
        if height and least and least > height:
            raise InputError(
                f"parameter 'min_clearance' ({least:g} m) is above 'height_above_ground' "
                f'({height:g} m)'
            )
