"""The parameters of airspace, which `GuidanceSettings` inherits."""

from dataclasses import dataclass
from datetime import datetime, timezone

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.parameters.places import refuse_degrees
from convoy_guidance_ros.core.parameters.vehicle_settings import AgentSettings
from convoy_guidance_ros.core.planar import is_bounded


@dataclass(frozen=True, kw_only=True)
class DatumSettings(Settings, tier='everyday'):
    """Where on Earth the working frame is."""

    datum: tuple[float, ...] = setting(
        'latitude and longitude of the origin of `frame_id`; unset, it is estimated from the '
        "agent's `fix` and `odom`",
        'degrees',
        default=(),
        parts='latitude, longitude',
    )


@dataclass(frozen=True, kw_only=True)
class AutopilotFenceSettings(Settings, tier='airspace'):
    """What guidance and the node that watches the autopilot must agree on."""

    use_autopilot_fence: bool = setting(
        "keep to the polygons and circles of the autopilot's fence, and wait to receive them",
        default=False,
    )


@dataclass(frozen=True, kw_only=True)
class AirspaceSettings(AutopilotFenceSettings, DatumSettings, AgentSettings, tier='airspace'):
    """Where the agent may be."""

    geofence: tuple[float, ...] = setting(
        'corners of a convex stay-in zone in `frame_id`: x, y, x, y, ...', 'm', default=()
    )
    airspace: tuple[str, ...] = setting(
        'files of fences and no-fly zones: .plan, GeoJSON, KML, .fen or .waypoints', default=()
    )
    airspace_margin: float = setting(
        "clearance from every zone, to cover the error of the agent's GNSS position",
        'm',
        default=2.0,
        at_least=0,
        at_most=1e4,
    )
    airspace_height_margin: float = setting(
        "clearance under a zone's floor and over its ceiling, to cover errors of height",
        'm',
        default=10.0,
        at_least=1,
        at_most=1e4,
    )
    prohibit: tuple[str, ...] = setting(
        'more zones to keep out of, by kind, restriction or name: `CTR`, `permission`, `Bern*`',
        default=(),
    )
    qnh: float | None = setting(
        "the day's pressure at sea level, for flight levels; unset means 930 to 1070",
        'hPa',
        default=None,
        at_least=850,
        at_most=1100,
        live=True,
    )
    max_relief: float | None = setting(
        'the most that the ground lies above or below z = 0, where there is no `terrain`',
        'm',
        default=None,
        at_least=0,
        at_most=1e4,
    )
    start_time: str = setting(
        'date and time at which a simulated clock reads 0, as `2027-05-01T09:30+02:00`; in UTC '
        "with no offset; unset means a recorded track's",
        default='',
    )

    @property
    def epoch(self) -> float | None:
        """The `start_time`, in seconds since 1970."""
        if not self.start_time:
            return None
        date = datetime.fromisoformat(self.start_time.removesuffix('Z'))
        return date.replace(tzinfo=date.tzinfo or timezone.utc).timestamp()

    @property
    def has_zones(self) -> bool:
        """Whether any airspace is given in latitude and longitude."""
        return bool(self.airspace) or self.use_autopilot_fence

    def check_start_time(self) -> None:
        try:
            _ = self.epoch
        except (ValueError, OverflowError):
            raise InputError(
                "parameter 'start_time' must be a date and time, as 2027-05-01T09:30Z, not "
                f'{self.start_time[:40]!r}'
            ) from None

    def doubts(self) -> dict[str, list[str]]:
        idle = ["parameter 'prohibit' does nothing with no 'airspace'"]
        return super().doubts() | {'prohibit': idle if self.prohibit and not self.airspace else []}

    def check_geofence_unit(self) -> None:
        instead = "give a fence in degrees as a file, in 'airspace'"
        refuse_degrees('geofence', self.geofence, lambda: 2 * self.turn_radius, instead)

    def check_geofence(self) -> None:
        if not (fence := self.geofence):
            return
        if len(fence) % 2 or len(fence) < 6 or not all(map(is_bounded, fence)):
            raise InputError("parameter 'geofence' needs the x and y of three corners or more")
        corners = np.array(fence).view(complex)
        edges = np.roll(corners, -1) - corners
        # The metres from the line of each edge to each corner, which must all be on one side.
        sides = ((corners[:, None] - corners) * np.exp(-1j * np.angle(edges))).imag[:, edges != 0]
        if (sides > 1e-6).any() == (sides < -1e-6).any():
            raise InputError("parameter 'geofence' must be a convex polygon, corners in order")
