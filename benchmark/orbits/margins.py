"""The range that a weak turn costs, and that room for a sudden wind does."""

from typing import Any

from benchmark.orbits.ranges import fly
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.review.summary import figure

WEAK = {'turn_share': 0.69}  # about what ArduPlane's simulated airframe achieves
CASES: dict[str, dict[str, Any]] = {
    'as shipped': {},
    '`turn_share: 0.69`': WEAK,
    'that, and `max_wind: 5`': WEAK | {'max_wind': 5.0},
}


def table() -> Table:
    """Fly the `arduplane` profile in calm air."""
    flown = in_parallel(fly, [(('arduplane', changes), 'tight') for changes in CASES.values()])
    rows = [
        [title, figure(each.mean_range_m or 0), figure(each.closest_approach_m or 0)]
        for title, each in zip(CASES, flown, strict=True)
    ]
    return Table(['`arduplane`', 'mean range (m)', 'closest (m)'], rows)
