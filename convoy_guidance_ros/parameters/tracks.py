"""How recorded tracks are read."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting

ROLES = ('time', 'date', 'week', 'vehicle', 'latitude', 'longitude', 'x', 'y')
OPTIONAL = ('date', 'week', 'vehicle')  # With no title, these say that no column has the role.
POSITIONS = (('latitude', 'longitude'), ('x', 'y'))


@dataclass(frozen=True, kw_only=True)
class TrackSettings(Settings, tier='simulation'):
    """The files to replay, and what they leave unsaid."""

    tracks: tuple[str, ...] = setting(
        'recordings to replay: tables, GPX, logs or bags', default=()
    )
    track_columns: tuple[str, ...] = setting(
        f"a table's columns, each as ROLE=TITLE or ROLE=NUMBER; the roles are {', '.join(ROLES)}",
        default=(),
    )
    track_time_unit: str = setting(
        "the unit of a table's times, where they are numbers",
        default='auto',
        choices=('auto', 's', 'ms', 'us', 'ns', 'min', 'h', 'day', 'hhmmss'),
    )
    track_position_unit: str = setting(
        "the unit of a table's positions",
        default='auto',
        choices=('auto', 'm', 'mm', 'cm', 'km', 'ft', 'deg', 'rad', 'e6', 'e7', 'ddmm'),
    )
    track_date_order: str = setting(
        'whether 01/02/2024 has its day or its month first',
        default='auto',
        choices=('auto', 'dmy', 'mdy'),
    )
    track_utc_offset: float | None = setting(
        'how far ahead of UTC the recorded times without a zone are',
        'h',
        default=None,
        at_least=-24,
        at_most=24,
    )
    track_span: tuple[float, ...] = setting(
        'start and end of the part to replay, from the earliest sample; unset means all',
        's',
        default=(),
        at_least=0,
    )
    track_max_gap: float | None = setting(
        "longest time between samples that is not a dropout; unset, it follows each logger's rate",
        's',
        default=None,
        above=0,
    )
    track_allow_jumps: bool = setting(
        'take a track for one vehicle even if it keeps jumping or repeats its times', default=False
    )

    @property
    def named_columns(self) -> dict[str, list[str]]:
        """The titles or numbers in `track_columns`, by role."""
        named: dict[str, list[str]] = {}
        for entry in self.track_columns:
            role, equals, title = (part.strip() for part in entry.partition('='))
            role = {'lat': 'latitude', 'lon': 'longitude'}.get(role, role)
            if role not in ROLES or not (title or (equals and role in OPTIONAL)):
                raise InputError(
                    f"parameter 'track_columns' needs ROLE=TITLE, not {entry!r}; "
                    f'the roles are {", ".join(ROLES)}'
                )
            named.setdefault(role, []).append(title)
        return named

    def check(self) -> None:
        super().check()
        counts = {role: len(titles) for role, titles in self.named_columns.items()}
        pairs = [(counts.pop(first, 0), counts.pop(second, 0)) for first, second in POSITIONS]
        if any(first != second for first, second in pairs) or all(map(any, pairs)):
            raise InputError(
                "parameter 'track_columns' must name positions in pairs: "
                'either latitude and longitude, or x and y'
            )
        for role, count in counts.items():
            if count > 1 and (role != 'time' or count != max(max(pairs))):
                raise InputError(f"parameter 'track_columns' names {count} columns for the {role}")
        span = self.track_span
        if span and (len(span) != 2 or span[0] >= span[1]):
            raise InputError("parameter 'track_span' must be [start, end], with the end later")
