"""The parameters of the display, and the tf frames that it owns."""

import posixpath
import re
from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.planar import MAX_COORDINATE

NAMESPACE = re.compile(r'[./]|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*', re.ASCII)


def view_frames(namespace: str) -> list[str]:
    """Return the frames of the following view and of the whole route's."""
    return [posixpath.join(namespace.strip('/'), name) for name in ('convoy_view', 'route_view')]


@dataclass(frozen=True, kw_only=True)
class MarkersSettings(GuidanceSettings, tier='display'):
    """What rviz2 is shown. The law's own settings draw its field."""

    marker_rate: float = setting(
        'marker updates a second of real time', 'Hz', default=10.0, above=0, at_most=60
    )
    line_width: float | None = setting(
        'sets the size of every marker; unset, it suits the following view',
        'm',
        default=None,
        above=0,
    )
    agent_namespaces: tuple[str, ...] = setting(
        "the namespace of each agent to draw; `.` is the node's own", default=('.',)
    )
    drawn_route: tuple[float, ...] = setting(
        "the convoy's route to draw: x, y, x, y, ...; unset, the trail of its leader",
        'm',
        default=(),
        at_least=-MAX_COORDINATE,
        at_most=MAX_COORDINATE,
    )

    def check(self) -> None:
        super().check()
        self.check_names()
        if len(self.drawn_route) % 2:
            raise InputError("parameter 'drawn_route' needs the x and y of each point")
        given = self.agent_namespaces
        if not given or len(set(given)) < len(given) or not all(map(NAMESPACE.fullmatch, given)):
            raise InputError(
                f"parameter 'agent_namespaces' must hold different namespaces, not {list(given)}"
            )
