"""The comparison of `orbits` on a recorded convoy, for a small aircraft and a faster one."""

from collections.abc import Sequence
from typing import Any

from benchmark.orbits.ranges import compare, side_by_side
from benchmark.table import Table

AIRCRAFT: dict[str, dict[str, Any]] = {
    '22 m/s': {},
    '35 m/s': {'speed': 35.0, 'max_speed': 40.0, 'max_target_speed': 25.0},
}


def table(tracks: Sequence[str]) -> Table:
    """Fly `road_convoy` on the tracks."""
    missions = {
        title: ('road_convoy', changes | {'tracks': tracks}) for title, changes in AIRCRAFT.items()
    }
    return side_by_side(compare(missions))
