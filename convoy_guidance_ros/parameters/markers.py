"""The parameters of the display."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.settings import setting


@dataclass(frozen=True, kw_only=True)
class MarkersSettings(GuidanceSettings):
    """What rviz2 is shown. The law's own settings draw its field."""

    marker_rate: float = setting(
        'pictures a second of real time', 'Hz', default=10.0, above=0, at_most=60
    )
    line_width: float | None = setting(
        'sets the size of every marker; unset, it suits the scenario or the turn radius',
        'm',
        default=None,
        above=0,
    )
    agent_namespaces: tuple[str, ...] = setting(
        "the namespace of each agent to draw; `.` is the node's own", default=('.',)
    )
