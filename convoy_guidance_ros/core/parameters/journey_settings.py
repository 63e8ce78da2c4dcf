"""The parameters of the battery, the landing sites and the route, which guidance inherits."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.parameters.naming_settings import NamingSettings


@dataclass(frozen=True, kw_only=True)
class EnduranceSettings(Settings, tier='journey'):
    """Whether the battery is watched, which `autopilot_node` must know too."""

    endurance: float | None = setting(
        'flight time from a full battery to an empty one, by the data sheet; unset, the agent '
        'never leaves by itself',
        's',
        default=None,
        at_least=60,
        at_most=1e6,
    )


@dataclass(frozen=True, kw_only=True)
class JourneySettings(EnduranceSettings, NamingSettings, tier='journey'):
    """How long the agent can stay, where it can land, and where the convoy will drive."""

    reserve: float = setting(
        'share of the battery that is left on arrival, for the landing',
        default=0.2,
        at_least=0,
        at_most=0.9,
        live=True,
    )
    battery_topic: str = setting("the agent's sensor_msgs/BatteryState", default='battery')
    landing_sites: tuple[float, ...] = setting(
        'places to land: latitude, longitude, latitude, longitude, ...; with no site and no '
        '`carrier`, where the flight began',
        'degrees',
        default=(),
    )
    landing_points: tuple[float, ...] = setting(
        'more of them, in `frame_id`: x, y, x, y, ...',
        'm',
        default=(),
        at_least=-1e8,
        at_most=1e8,
        live=True,
    )
    carrier: str = setting(
        'the target that the agent can land at, once it stops', default='', live=True
    )
    on_station: int = setting(
        'agents to keep with the convoy, by calling for relief; 0 calls for none',
        default=0,
        at_least=0,
        at_most=50,
        live=True,
    )
    launch_time: float = setting(
        'time from a call for relief until guidance has that aircraft',
        's',
        default=60.0,
        at_least=0,
        at_most=1e4,
        live=True,
    )
    stay_with: str = setting(
        'if the convoy splits, the target whose part comes first; unset, the orbit holds them all',
        default='',
        live=True,
    )
    # They are a rehearsal's too, and are described with it.
    route_file: str = setting("the convoy's route", default='', tier='simulation')
    route_through: tuple[float, ...] = setting(
        'or its places', 'degrees', default=(), tier='simulation'
    )
    waypoints: tuple[float, ...] = setting('or its points', 'm', default=(), tier='simulation')

    def check_landing_points(self) -> None:
        if len(self.landing_points) % 2:
            raise InputError("parameter 'landing_points' must be [x, y, x, y, ...]")

    def check_named_targets(self) -> None:
        for name in ('carrier', 'stay_with'):
            try:
                if target := getattr(self, name):
                    self.index_of(target)
            except InputError as error:
                raise InputError(f"parameter '{name}': {error}") from None

    def check_relief(self) -> None:
        if self.on_station and not self.endurance:
            raise InputError("parameter 'on_station' needs 'endurance'")
