"""The parameters of the simulated convoy."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.height_settings import TerrainSettings
from convoy_guidance_ros.parameters.common import NONE_BY_DEFAULT
from convoy_guidance_ros.parameters.faults import ReceiverSettings, parse_faults
from convoy_guidance_ros.parameters.feeds import SourceSettings
from convoy_guidance_ros.parameters.route import RouteSettings
from convoy_guidance_ros.parameters.tracks import TrackSettings


@dataclass(frozen=True, kw_only=True)
class ConvoySettings(
    ReceiverSettings,
    TrackSettings,
    RouteSettings,
    SourceSettings,
    TerrainSettings,
    tier='simulation',
):
    """The simulated convoy, and how it reports."""

    report_rate: float = setting(
        'reports a second from each target', 'Hz', default=10.0, at_least=0.016, at_most=200
    )
    report_noise: float = setting("white noise on a target's position", 'm', **NONE_BY_DEFAULT)
    report_twist_noise: float = setting('white noise on its velocity', 'm/s', **NONE_BY_DEFAULT)
    report_delay: float = setting('age of a report when it is sent', 's', **NONE_BY_DEFAULT)
    dropout: float = setting('chance of losing a report', default=0.0, at_least=0, at_most=1)
    target_faults: tuple[str, ...] = setting(
        'faults of the reports, such as `quiet target=1 from=50 to=80`', default=()
    )
    clock_step: tuple[float, ...] = setting(
        "time and size of a step in the clock of encirclement's computer; below 0 is backwards",
        's',
        default=(),
        at_least=-2e9,
        at_most=2e9,
        parts='time, step',
    )
    send_to_feeds: bool = setting(
        'send each target that has a source to `feed_node`, in its protocol; a rehearsal sets it',
        default=False,
        tier='internal',
    )

    def check_target_faults(self) -> None:
        parse_faults('target_faults', self.target_faults)
