"""Settle which columns of a table are read, and in which units."""

from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.recording import log
from convoy_guidance_ros.formats.tracks.source import listing
from convoy_guidance_ros.formats.tracks.tables import positions
from convoy_guidance_ros.formats.tracks.tables.dialects import dialect_of
from convoy_guidance_ros.formats.tracks.tables.header import ADVICE, Header, NoHeaderError
from convoy_guidance_ros.formats.tracks.tables.positions import Pair
from convoy_guidance_ros.formats.tracks.tables.times import DATE, PER_SECOND, split_time
from convoy_guidance_ros.formats.tracks.tables.titles import OF_WEEK
from convoy_guidance_ros.formats.tracks.tables.unread import is_measured
from convoy_guidance_ros.parameters.tracks import POSITIONS, TrackSettings


class SampleColumns(NamedTuple):
    """The columns that give one sample in each row."""

    name: str  # Empty unless each vehicle has its own columns.
    time: int
    first: int
    second: int
    hemispheres: tuple[int | None, int | None]
    reverse: bool  # Whether a cell that holds both has the second first.


class Layout:
    """The meaning of a table's columns, chosen from the titles and the first few rows."""

    def __init__(
        self, header: Header, rows: Sequence[list[str]], settings: TrackSettings, where: str
    ) -> None:
        self._header, self._rows, self._where = header, rows, f'{where}, line {header.line}'
        self.titles = [title.text for title in header.titles]
        self.dialect = dialect_of(header, rows)
        vehicle, self.date, week = map(self._column, ('vehicle', 'date', 'week'))
        if vehicle is not None and 'vehicle' not in header.given and self._names_nothing(vehicle):
            vehicle = None
        pairs = self._pairs(vehicle)
        times = self._times(pairs)
        self.streams = self._streams(pairs, times)
        self.vehicle = vehicle if len(pairs) == 1 else None
        title = header.titles[times[0]]
        is_of_week = OF_WEEK & {*title.words} or title.name in ('seconds', 'sec', 'secs')
        self.week = week if is_of_week or 'week' in header.given else None
        self.split_time = split_time(header.titles, times[0]) if len({*times}) == 1 else None
        self.geographic = pairs[0].geographic  # As the titles have it.
        # Each unit is empty unless something gives one.
        self.time_unit, self.position_unit = settings.track_time_unit, settings.track_position_unit
        if self.time_unit == 'auto':
            self.time_unit = self._titled_time_unit(times) or self.dialect.time_unit
        if self.position_unit == 'auto':
            self.position_unit = self._titled_position_unit(pairs)
        if not (header.given or self.dialect.time_unit):
            self._warn_of_rivals()

    @property
    def used(self) -> list[int]:
        """The columns that are read."""
        columns = {self.vehicle, self.date, self.week}
        columns.update(self.split_time.columns if self.split_time else ())
        for stream in self.streams:
            columns |= {stream.time, stream.first, stream.second, *stream.hemispheres}
        return sorted(column for column in columns if column is not None)

    def _cells(self, column: int) -> list[str]:
        return [row[column] for row in self._rows]

    def _column(self, role: str) -> int | None:
        """Return the column of a role, and refuse two that are titled alike."""
        if role in self._header.given:
            return next(iter(self._header.given[role]), None)
        found = self._header.plain.get(role, [])
        titles = [self._header.titles[column] for column in found]
        if titles[1:] and titles[0].name == titles[1].name:
            raise InputError(
                f'{self._where}: two columns are named {titles[0].text!r}; rename one, or choose '
                f'by number, as in track_columns=[{role}={found[0] + 1}]'
            )
        return next(iter(found), None)

    def _names_nothing(self, column: int) -> bool:
        """Whether a column is measured or, beside a better one, numbers the rows or has blanks."""
        titles = self._header.titles
        if is_measured(titles[column], {*self._cells(column)}):
            return True

        def repeats(index: int) -> bool:
            return len({*self._cells(index)}) < len(self._rows)

        rivals = [index for index, title in enumerate(titles) if title.is_identifier]
        lacks_names = titles[column].name == 'name' and not all(self._cells(column))
        return (lacks_names or not repeats(column)) and any(map(repeats, rivals))

    def _pairs(self, vehicle: int | None) -> list[Pair]:
        """Return the position columns. Check those that the user did not name."""
        pairs = self._header.pairs()
        if any(role in self._header.given for role, _ in POSITIONS):
            return pairs
        # A lone column with the title of a place may hold anything, such as the name of a town.
        pairs = [
            pair
            for pair in pairs
            if pair.first != pair.second or positions.holds_positions(self._cells(pair.first))
        ]
        if not pairs:
            titles = listing([title[:40] for title in self.titles], most=20)
            raise NoHeaderError(f'{self._where}: no position columns among {titles}; {ADVICE}')
        roles = POSITIONS[not pairs[0].geographic]
        for role in roles:
            self._column(role)
        if len(pairs) > 1 and (vehicle is not None or not positions.are_vehicles(pairs)):
            texts = [[self.titles[column] for column in pair[:2]] for pair in pairs]
            found = listing(['/'.join(each) for each in texts])
            raise InputError(
                f'{self._where}: several pairs of columns are positions ({found}); name one for '
                'each vehicle, as in '
                f'track_columns=[{roles[0]}={texts[0][0]}, {roles[1]}={texts[0][1]}]'
            )
        if self.dialect.north_first and not pairs[0].geographic:
            return [pair._replace(first=pair.second, second=pair.first) for pair in pairs]
        return pairs

    def _times(self, pairs: list[Pair]) -> list[int]:
        """Return the time column of each pair."""
        if given := self._header.given.get('time'):
            return given if len(given) == len(pairs) else given[:1] * len(pairs)
        shared = self._header.times()
        own = [time for time in map(self._header.own_time, pairs) if time is not None]
        if len(own) == len(pairs) and (len(pairs) > 1 or not shared):
            return own
        self._column('time')
        with_clock = [time for time in shared if not any(map(DATE.fullmatch, self._cells(time)))]
        best = (with_clock or shared)[0] if self.dialect.time is None else self.dialect.time
        return [best] * len(pairs)

    def _streams(self, pairs: list[Pair], times: list[int]) -> list[SampleColumns]:
        names = positions.vehicle_names(pairs) if len(pairs) > 1 else ['']
        north, east = positions.hemisphere_columns(self._header.titles, self._rows)
        streams = []
        for name, time, pair in zip(names, times, pairs, strict=True):
            nearest = _nearest(north, pair.first), _nearest(east, pair.second)
            hemispheres = nearest if pair.geographic else (None, None)
            reverse = pair.first == pair.second and self._is_reversed(pair)
            streams.append(SampleColumns(name, time, *pair[:2], hemispheres, reverse))
        return streams

    def _is_reversed(self, pair: Pair) -> bool:
        first, second = POSITIONS[not pair.geographic]
        if first in (roles := [*self._header.given]):
            return roles.index(second) < roles.index(first)
        title, cells = self.titles[pair.first], self._cells(pair.first)
        return positions.is_longitude_first(title, cells, self._where)

    def _titled_time_unit(self, times: list[int]) -> str:
        titles = self._header.titles
        unit, *others = {titles[time].time_unit() or titles[time].unit for time in times}
        if not others and unit in ('', 'utc', 'hhmmss', *PER_SECOND):
            return unit
        if 'yy' in unit or ':' in ''.join(self._cells(times[0])):  # A clock needs no unit.
            return ''
        raise InputError(
            f'{self._where}: {self.titles[times[0]]!r} is not in one of '
            f'{"/".join(PER_SECOND)}/utc; give the unit with track_time_unit'
        )

    def _titled_position_unit(self, pairs: list[Pair]) -> str:
        titles = self._header.titles
        allowed = ('deg', 'rad', 'e7') if self.geographic else ('m', 'deg')
        marked = [titles[column] for pair in pairs for column in pair[:2] if titles[column].unit]
        if self.geographic:  # In a unit that is not known, latitudes would be off the Earth.
            marked = [title for title in marked if not title.is_remarked]
        unit = next((title.unit for title in marked if title.unit in allowed), '')
        for title in marked:
            if title.unit != unit:
                raise InputError(
                    f'{self._where}: {title.text!r} is not in {unit or allowed[0]}; '
                    'give the unit with track_position_unit'
                )
        return unit

    def _warn_of_rivals(self) -> None:
        rivals = {column for columns in self._header.plain.values() for column in columns}
        rivals.update(*(pair[:2] for pair in positions.owned_pairs(self._header.titles)))
        if unread := [self.titles[column] for column in sorted(rivals - {*self.used})]:
            used = [self.titles[column] for column in self.used]
            log.warning('%s: reading %s, not %s; track_columns chooses', self._where, used, unread)


def _nearest(columns: list[int], own: int) -> int | None:
    """Return the column nearest to `own`. Of two that are as near, it is the one after."""
    return min(columns, key=lambda index: abs(index - own - 0.1), default=None)
