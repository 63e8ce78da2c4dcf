"""The parameters of encirclement: who the targets are, and how the orbit is fitted."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.airspace_settings import DatumSettings
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings
from convoy_guidance_ros.core.parameters.naming_settings import NamingSettings, short_names
from convoy_guidance_ros.core.parameters.tracking_settings import DriverSettings, TrackingSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import AgentSettings
from convoy_guidance_ros.core.wording import first_few

MAX_TARGETS = 1000
MAX_TRACKS = 2 * MAX_TARGETS + 1  # Two vehicles may share a topic. The last is the camera's.


@dataclass(frozen=True, kw_only=True)
class TargetSettings(DatumSettings, LoopSettings, tier='everyday'):
    """Who the targets are."""

    target_topics: tuple[str, ...] = setting(
        f'one topic a target, tail first and leader last; 1 to {MAX_TARGETS}'
    )
    max_target_speed: float = setting(
        'fastest that a target is expected to move', 'm/s', at_least=0, at_most=1000, live=True
    )
    target_type: str = setting(
        'what targets publish: nav_msgs/Odometry or sensor_msgs/NavSatFix',
        default='odometry',
        choices=('odometry', 'navsatfix'),
    )

    def check_target_topics(self) -> None:
        if not 1 <= len(self.target_topics) <= MAX_TARGETS:
            raise InputError(
                f"parameter 'target_topics' must name 1 to {MAX_TARGETS} topics, "
                f'not {len(self.target_topics)}'
            )
        topic, count = Counter(self.target_topics).most_common(1)[0]
        if count > 1:
            raise InputError(f"parameter 'target_topics' names {topic!r} {count} times")


@dataclass(frozen=True, kw_only=True)
class EncirclementSettings(
    TrackingSettings,
    AgentSettings,
    DriverSettings,
    TargetSettings,
    NamingSettings,
    tier='everyday',
):
    """How the orbit is fitted."""

    standoff: float = setting(
        'distance kept between the orbit and every target', 'm', at_least=0, at_most=1e5, live=True
    )
    fit: str = setting(
        'how the orbit is fitted',
        default='tight',
        choices=('tight', 'racetrack', 'paper'),
        or_class=True,
    )
    fit_parameters: tuple[str, ...] = setting(
        'arguments of your own fit: a mapping, or each as `name=value`',
        default=(),
        by_key=True,
        tier='advanced',
    )
    max_wait: float | None = setting(
        "limit on the revisit time of each target; unset means a lap at `speed`, or the paper's "
        'lap if that is quicker',
        's',
        default=None,
        above=0,
        at_most=1e6,
        live=True,
    )
    max_wind: float = setting(
        'strongest wind for which the orbit keeps a turn margin',
        'm/s',
        default=0.0,
        at_least=0,
        at_most=1000,
        live=True,
    )
    excluded_targets: tuple[str, ...] = setting(
        'targets that are not orbited, but are still kept clear of; each by its topic or its name',
        default=(),
        live=True,
    )

    @cached_property
    def excluded(self) -> frozenset[int]:
        """The indices of `excluded_targets`."""
        if not (wanted := list(filter(None, self.excluded_targets))):
            return frozenset()
        self.check_names()
        indices = {
            name.strip('/'): index
            for names in (short_names(self.target_topics), self.names, self.target_topics)
            for index, name in enumerate(names)
        }
        for name in wanted:
            if name.strip('/') not in indices:
                raise InputError(
                    f"parameter 'excluded_targets': no target is {name!r}; "
                    f'they are {first_few(self.names, 10)}'
                )
        return frozenset(indices[name.strip('/')] for name in wanted)

    @property
    def radius_floor(self) -> float:
        """The paper's bound on the orbit's tightest radius, with wind added, m."""
        return (self.top_speed + self.max_target_speed + self.max_wind) / self.max_turn_rate

    def check_excluded_targets(self) -> None:
        if self.excluded and len(self.excluded) == len(self.target_topics):
            raise InputError("parameter 'excluded_targets' must leave a target to orbit")
