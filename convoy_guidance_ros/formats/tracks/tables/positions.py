"""Which columns of a table hold positions: one pair, or a pair for each vehicle."""

from collections.abc import Sequence
from typing import NamedTuple

from convoy_guidance_ros.formats.tracks.tables.numbers import BLANKS, HEMISPHERES
from convoy_guidance_ros.formats.tracks.tables.titles import (
    CELL_WORDS,
    HEMISPHERE_TITLES,
    NAMES,
    OTHER_WORDS,
    PLACE_WORDS,
    SOURCE_WORDS,
    Title,
)
from convoy_guidance_ros.parameters.tracks import POSITIONS


class Pair(NamedTuple):
    """The columns of latitude and longitude, or of x and y. One column may hold both."""

    first: int
    second: int
    geographic: bool
    owner: tuple[str, ...] = ()  # The other words of their titles, as the 2 of Lat2.


def owned_pairs(titles: Sequence[Title]) -> list[Pair]:
    """Find positions under longer titles, such as field.latitude, lead_x or Lat2."""
    for roles in POSITIONS:
        geographic = roles[0] == 'latitude'
        firsts, seconds = (_by_owner(titles, role) for role in roles)
        pairs = [
            Pair(index, seconds[owner], geographic, owner)
            for owner, index in firsts.items()
            if owner in seconds and not _is_other(owner)
        ]
        # A lone pair of x and y may be of anything, unless its title says that it is a place.
        if len(pairs) == 1 and not geographic:
            owner = pairs[0].owner
            if owner and not (PLACE_WORDS | SOURCE_WORDS) & {*owner}:
                continue
        if pairs:
            return sorted(pairs)
    return []


def cell_pairs(titles: Sequence[Title]) -> list[Pair]:
    """Find the columns, such as Position or lead_latlon, whose cells may each be a position."""
    pairs = []
    for index, title in enumerate(titles):
        rest = [word for word in title.words if word not in CELL_WORDS]
        owner = tuple(word for word in rest if word not in NAMES['latitude'] + NAMES['longitude'])
        is_place = len(rest) < len(title.words) or len(owner) == len(rest) - 2
        if is_place and not _is_other(owner) and title.time_unit() is None:
            pairs.append(Pair(index, index, True, owner))
    return pairs


def are_vehicles(pairs: Sequence[Pair]) -> bool:
    """Whether several pairs differ in more than the sensor or the frame that they are from."""
    owners = {frozenset(pair.owner) - SOURCE_WORDS - PLACE_WORDS for pair in pairs}
    return len(owners) == len(pairs)


def vehicle_names(pairs: Sequence[Pair]) -> list[str]:
    """Name each pair by what only its titles say or, failing that, by number."""
    common = set.intersection(*({*pair.owner} for pair in pairs))
    names = [' '.join(word for word in pair.owner if word not in common) for pair in pairs]
    if not all(names) or len(set(names)) < len(names):
        return [str(number) for number in range(1, len(pairs) + 1)]
    return names


class Hemispheres:
    """The columns of N or S and of E or W, known by their titles or by their first cells."""

    def __init__(self, titles: Sequence[Title], rows: Sequence[list[str]]) -> None:
        self._titled: tuple[list[int], list[int]] = [], []  # By axis.
        self._lettered: tuple[list[int], list[int]] = [], []
        for index, title in enumerate(titles):
            cells = {row[index].lower() for row in rows} - BLANKS
            name = ''.join(filter(str.isalpha, title.text.casefold()))
            for axis, letters in enumerate(HEMISPHERES):
                if cells <= letters.keys():
                    if HEMISPHERE_TITLES[axis].fullmatch(name):
                        self._titled[axis].append(index)
                    if cells:
                        self._lettered[axis].append(index)

    def of(self, pair: Pair) -> tuple[int | None, int | None]:
        """Return those nearest to a pair's own columns."""
        if not pair.geographic:
            return None, None
        return self._nearest(0, pair.first), self._nearest(1, pair.second)

    def _nearest(self, axis: int, own: int) -> int | None:
        # One column of such letters alone may be a heading.
        columns = self._titled[axis] or (self._lettered[axis] if all(self._lettered) else [])
        return min(columns, key=lambda index: abs(index - own - 0.1), default=None)


def _by_owner(titles: Sequence[Title], role: str) -> dict[tuple[str, ...], int]:
    owners = [title.owner(role) for title in titles]
    return {owner: index for index, owner in enumerate(owners) if owner is not None}


def _is_other(owner: tuple[str, ...]) -> bool:
    """In v_x the v is a velocity, but in car_a_x and lat_a the a is a vehicle."""
    return any(word in OTHER_WORDS and len(word) > 1 for word in owner) or owner in (
        ('v',),
        ('q',),
    )
