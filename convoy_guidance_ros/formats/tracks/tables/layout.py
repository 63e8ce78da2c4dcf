"""Settle which columns of a table are read, and in which units."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.recording import log
from convoy_guidance_ros.formats.tracks.source import listing
from convoy_guidance_ros.formats.tracks.tables.dialects import Dialect, dialect_of
from convoy_guidance_ros.formats.tracks.tables.header import ADVICE, Header, NoHeaderError
from convoy_guidance_ros.formats.tracks.tables.measurements import is_measured
from convoy_guidance_ros.formats.tracks.tables.one_cell import holds_positions, is_longitude_first
from convoy_guidance_ros.formats.tracks.tables.positions import (
    Hemispheres,
    Pair,
    are_vehicles,
    owned_pairs,
    vehicle_names,
)
from convoy_guidance_ros.formats.tracks.tables.split_times import SplitTime, split_time
from convoy_guidance_ros.formats.tracks.tables.times import DATE, PER_SECOND
from convoy_guidance_ros.formats.tracks.tables.titles import OF_WEEK, SERIAL, TRACK, Title
from convoy_guidance_ros.parameters.tracks import POSITIONS, TrackSettings


class SampleColumns(NamedTuple):
    """The columns that give one sample in each row."""

    name: str  # Empty unless each vehicle has its own columns.
    time: int
    first: int
    second: int
    hemispheres: tuple[int | None, int | None]
    reverse: bool  # Whether a cell that holds both has the second first.


@dataclass(frozen=True)
class Layout:
    """The meaning of a table's columns."""

    titles: list[str]
    streams: list[SampleColumns]
    vehicle: int | None
    date: int | None
    week: int | None
    split_time: SplitTime | None
    geographic: bool  # As the titles have it.
    time_unit: str  # Empty unless something gives one.
    position_unit: str
    dialect: Dialect

    @property
    def used(self) -> list[int]:
        """The columns that are read."""
        columns = {self.vehicle, self.date, self.week}
        columns.update(self.split_time.columns if self.split_time else ())
        for stream in self.streams:
            columns |= {stream.time, stream.first, stream.second, *stream.hemispheres}
        return sorted(column for column in columns if column is not None)


def lay_out(
    header: Header, rows: Sequence[list[str]], settings: TrackSettings, where: str
) -> Layout:
    """Choose the columns, from the titles and the first few rows."""
    where = f'{where}, line {header.line}'
    titles, pairs = header.titles, header.pairs()
    dialect = dialect_of(header, rows)
    vehicle, date, week = (_column(header, role, where) for role in ('vehicle', 'date', 'week'))
    if vehicle is not None and 'vehicle' not in header.given and _gives_way(vehicle, titles, rows):
        vehicle = None
    is_named = any(role in header.given for role, _ in POSITIONS)
    if not is_named:
        pairs = _with_positions(header, pairs, rows, where)
        _check_pairs(header, pairs, vehicle, where)
        if dialect.north_first and not pairs[0].geographic:
            pairs = [pair._replace(first=pair.second, second=pair.first) for pair in pairs]

    times = _times(header, pairs, rows, dialect, where)
    names = vehicle_names(pairs) if len(pairs) > 1 else ['']
    hemispheres = Hemispheres(titles, rows)
    streams = [
        SampleColumns(
            name, time, *pair[:2], hemispheres.of(pair), _is_reversed(header, pair, rows, where)
        )
        for name, time, pair in zip(names, times, pairs, strict=True)
    ]
    if 'week' not in header.given and not OF_WEEK & {*titles[times[0]].words}:
        week = week if titles[times[0]].name in ('seconds', 'sec', 'secs') else None
    layout = Layout(
        titles=[title.text for title in titles],
        streams=streams,
        vehicle=vehicle if len(pairs) == 1 else None,
        date=date,
        week=week,
        split_time=split_time(titles, times[0]) if len({*times}) == 1 else None,
        geographic=pairs[0].geographic,
        time_unit=_time_unit(titles, times, rows, settings, where) or dialect.time_unit,
        position_unit=_position_unit(titles, pairs, settings, where),
        dialect=dialect,
    )
    _warn_of_rivals(header, layout, where)
    return layout


def _column(header: Header, role: str, where: str) -> int | None:
    if role in header.given:
        return next(iter(header.given[role]), None)
    found = header.plain.get(role, [])
    titles = [header.titles[column] for column in found]
    if titles[1:] and titles[0].name == titles[1].name:
        raise InputError(
            f'{where}: two columns are named {titles[0].text!r}; rename one, or choose by number, '
            f'as in track_columns=[{role}={found[0] + 1}]'
        )
    return next(iter(found), None)


def _gives_way(column: int, titles: list[Title], rows: Sequence[list[str]]) -> bool:
    """Whether a column is measured or, beside a better one, numbers the rows or has blanks."""
    if is_measured(titles[column], {row[column] for row in rows}):
        return True

    def repeats(index: int) -> bool:
        return len({row[index] for row in rows}) < len(rows)

    names = (title.name for title in titles)
    rivals = [i for i, name in enumerate(names) if SERIAL.fullmatch(name) or TRACK.fullmatch(name)]
    lacks_names = titles[column].name == 'name' and not all(row[column] for row in rows)
    return (lacks_names or not repeats(column)) and any(map(repeats, rivals))


def _with_positions(
    header: Header, pairs: list[Pair], rows: Sequence[list[str]], where: str
) -> list[Pair]:
    """A lone column with the title of a place may hold anything, such as the name of a town."""
    found = [
        pair
        for pair in pairs
        if pair.first != pair.second or holds_positions([row[pair.first] for row in rows])
    ]
    if not found:
        titles = listing([title.text[:40] for title in header.titles], most=20)
        raise NoHeaderError(f'{where}: no position columns among {titles}; {ADVICE}')
    return found


def _is_reversed(header: Header, pair: Pair, rows: Sequence[list[str]], where: str) -> bool:
    if pair.first != pair.second:
        return False
    first, second = POSITIONS[not pair.geographic]
    if first in (roles := [*header.given]):
        return roles.index(second) < roles.index(first)
    return is_longitude_first(header.titles[pair.first], [row[pair.first] for row in rows], where)


def _check_pairs(header: Header, pairs: list[Pair], vehicle: int | None, where: str) -> None:
    roles = POSITIONS[not pairs[0].geographic]
    for role in roles:
        _column(header, role, where)
    if len(pairs) > 1 and (vehicle is not None or not are_vehicles(pairs)):
        texts = [[header.titles[column].text for column in pair[:2]] for pair in pairs]
        found = listing(['/'.join(each) for each in texts])
        raise InputError(
            f'{where}: several pairs of columns are positions ({found}); name one for each '
            f'vehicle, as in track_columns=[{roles[0]}={texts[0][0]}, {roles[1]}={texts[0][1]}]'
        )


def _times(
    header: Header, pairs: list[Pair], rows: Sequence[list[str]], dialect: Dialect, where: str
) -> list[int]:
    """Return the time column of each pair."""
    if given := header.given.get('time'):
        return given if len(given) == len(pairs) else given[:1] * len(pairs)
    shared = header.times()
    own = [time for time in map(header.own_time, pairs) if time is not None]
    if len(own) == len(pairs) and (len(pairs) > 1 or not shared):
        return own
    _column(header, 'time', where)
    with_clock = [time for time in shared if not any(DATE.fullmatch(row[time]) for row in rows)]
    return [(with_clock or shared)[0] if dialect.time is None else dialect.time] * len(pairs)


def _time_unit(
    titles: list[Title],
    times: list[int],
    rows: Sequence[list[str]],
    settings: TrackSettings,
    where: str,
) -> str:
    if settings.track_time_unit != 'auto':
        return settings.track_time_unit
    unit, *others = {titles[time].time_unit() or titles[time].unit for time in times}
    if others or unit not in ('', 'utc', 'hhmmss', *PER_SECOND):
        if 'yy' in unit or any(':' in row[times[0]] for row in rows):  # A clock needs no unit.
            return ''
        raise InputError(
            f'{where}: {titles[times[0]].text!r} is not in one of {"/".join(PER_SECOND)}/utc; '
            'give the unit with track_time_unit'
        )
    return unit


def _position_unit(
    titles: list[Title], pairs: list[Pair], settings: TrackSettings, where: str
) -> str:
    if settings.track_position_unit != 'auto':
        return settings.track_position_unit
    allowed = ('deg', 'rad', 'e7') if pairs[0].geographic else ('m', 'deg')
    marked = [titles[column] for pair in pairs for column in pair[:2] if titles[column].unit]
    if pairs[0].geographic:  # In a unit that is not known, latitudes would be off the Earth.
        marked = [title for title in marked if not title.is_remarked]
    unit = next((title.unit for title in marked if title.unit in allowed), '')
    for title in marked:
        if title.unit != unit:
            raise InputError(
                f'{where}: {title.text!r} is not in {unit or allowed[0]}; '
                'give the unit with track_position_unit'
            )
    return unit


def _warn_of_rivals(header: Header, layout: Layout, where: str) -> None:
    if header.given or layout.dialect.time_unit:
        return
    rivals = {column for columns in header.plain.values() for column in columns}
    rivals |= {column for pair in owned_pairs(header.titles) for column in pair[:2]}
    if passed_over := [layout.titles[column] for column in sorted(rivals - {*layout.used})]:
        used = [layout.titles[column] for column in layout.used]
        log.warning('%s: reading %s, not %s; track_columns chooses', where, used, passed_over)
