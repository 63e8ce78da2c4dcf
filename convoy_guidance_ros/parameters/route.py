"""Where a simulated convoy goes."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.encirclement_settings import TargetSettings
from convoy_guidance_ros.core.parameters.places import refuse_a_place, refuse_degrees
from convoy_guidance_ros.core.planar import MAX_COORDINATE
from convoy_guidance_ros.parameters.common import COORDINATE, Seeded

BRIEFEST = 2.0  # s in which a line that is truly in metres could be driven


@dataclass(frozen=True, kw_only=True)
class RouteSettings(TargetSettings, Seeded, tier='simulation'):
    """A route that is made up, not recorded."""

    route: str = setting(
        'what the convoy does when there are no `tracks`',
        default='waypoints',
        choices=('waypoints', 'lissajous', 'parked'),
    )
    waypoints: tuple[float, ...] = setting(
        'x, y, x, y, ...: a line, which loops if it ends where it starts; for `parked`, a point '
        'for each target',
        'm',
        default=(),
        **COORDINATE,
    )
    route_through: tuple[float, ...] = setting(
        'places to drive through in straight lines, instead of `waypoints`: latitude, longitude, '
        'latitude, longitude, ...',
        'degrees',
        default=(),
    )
    route_file: str = setting(
        'a line to drive instead of either: a map, mission or router file', default=''
    )
    gap: float | None = setting(
        'distance between vehicles on a line; unset means 5 s at `convoy_speed`',
        'm',
        default=None,
        at_least=0,
        at_most=1e5,
    )
    convoy_speed: float | None = setting(
        'speed along a line; unset means `max_target_speed`',
        'm/s',
        default=None,
        above=0,
        at_most=1000,
    )
    halts: tuple[float, ...] = setting(
        'distance along a line at which the leader halts, and for how long, in pairs',
        'm, s',
        default=(),
        at_least=0,
        at_most=1e7,
    )
    speed_changes: tuple[float, ...] = setting(
        'distance along a line, and the speed from there on, in pairs',
        'm, m/s',
        default=(),
        at_least=0,
        at_most=1e7,
    )
    corner_time: float = setting(
        'time over which a vehicle rounds a corner', 's', default=8.0, at_least=0, at_most=1000
    )
    traffic: tuple[float, ...] = setting(
        'fractions of `convoy_speed` that are driven on a line, in an order set by `seed`; unset '
        'means a steady speed',
        default=(),
        at_least=0,
        at_most=1,
    )
    traffic_time: float = setting(
        'mean time for which a speed of `traffic` is held',
        's',
        default=20.0,
        at_least=0.1,
        at_most=1e5,
    )
    traffic_acceleration: float = setting(
        'how fast the convoy brakes and pulls away',
        'm/s²',
        default=1.5,
        at_least=1e-3,
        at_most=100,
    )
    headway: float = setting(
        'how long after the vehicle ahead each one acts; in `traffic`, its travel adds to `gap`',
        's',
        default=1.5,
        at_least=0,
        at_most=1000,
    )
    lissajous: tuple[float, ...] = setting(
        'A, B, rate and spacing of x = A cos p, y = B sin 2p',
        'm, m, rad/s, rad',
        default=(1500.0, 1000.0, 0.0012, 0.157079633),
        above=0,
        at_most=MAX_COORDINATE,
        parts='A, B, rate, spacing',
    )

    def _shortest_line(self) -> float:
        speed = 0.0 if self.route == 'parked' else self.convoy_speed or self.max_target_speed
        return BRIEFEST * speed

    def check_traffic(self) -> None:
        if self.traffic and max(self.traffic) < 0.01:
            raise InputError("parameter 'traffic' needs a share of at least 0.01, to get anywhere")

    def check_halts(self) -> None:
        if len(self.halts) % 2:
            raise InputError("parameter 'halts' must hold pairs, as in [12 km, 5 min]")

    def check_speed_changes(self) -> None:
        if len(self.speed_changes) % 2:
            raise InputError("parameter 'speed_changes' must hold pairs, as in [12 km, 30 km/h]")
        if not all(1e-3 <= speed <= 1000 for speed in self.speed_changes[1::2]):
            raise InputError(
                "parameter 'speed_changes' needs speeds of 0.001 to 1000 m/s; to stop, see 'halts'"
            )

    def check_waypoints(self) -> None:
        if len(self.waypoints) % 2:
            raise InputError("parameter 'waypoints' must hold an x and a y for each point")
        instead = "give places with --route-through, or as 'route_through'"
        refuse_degrees('waypoints', self.waypoints, self._shortest_line, instead)
        if len(self.waypoints) == 2:
            refuse_a_place('waypoints', self.waypoints, self.datum)

    def check_route_through(self) -> None:
        if len(set(map(complex, self.route_through[::2], self.route_through[1::2]))) == 1:
            raise InputError("parameter 'route_through' needs two different places, or more")
