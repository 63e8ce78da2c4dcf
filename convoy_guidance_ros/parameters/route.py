"""Where a simulated convoy goes."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import TargetSettings
from convoy_guidance_ros.core.planar import MAX_COORDINATE
from convoy_guidance_ros.core.settings import setting
from convoy_guidance_ros.parameters.common import COORDINATE, Seeded


@dataclass(frozen=True, kw_only=True)
class RouteSettings(TargetSettings, Seeded):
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
    route_file: str = setting(
        'a line to drive instead of `waypoints`: GPX, KML, GeoJSON or a mission', default=''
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
    corner_time: float = setting(
        'time over which a vehicle rounds a corner', 's', default=8.0, at_least=0, at_most=1000
    )
    lissajous: tuple[float, ...] = setting(
        'A, B, rate and spacing of x = A cos p, y = B sin 2p',
        'm, m, rad/s, rad',
        default=(1500.0, 1000.0, 0.0012, 0.157079633),
        above=0,
        at_most=MAX_COORDINATE,
    )

    def check(self) -> None:
        super().check()
        if len(self.lissajous) != 4:
            raise InputError("parameter 'lissajous' must be [A, B, rate, spacing]")
        if len(self.waypoints) % 2:
            raise InputError("parameter 'waypoints' must hold an x and a y for each point")
