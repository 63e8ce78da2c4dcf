"""How much of the time each car is in a camera's picture."""

from typing import Any

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

FLIGHT = {
    'duration': 240,
    'field_of_view': [1.0, 0.6],
    'camera_range': 500,
    'camera_height': 120,
    'gimbal_lag': 0.3,
}
CASES: dict[str, dict[str, Any]] = {
    'nothing more': {},
    '`--set look_at=each`': {'look_at': 'each'},
    '`--agents 2`': {'agents': 2},
}


def row(title: str) -> list[str]:
    """Fly one case."""
    metrics = measure(evaluate(load_scenario('road_convoy', FLIGHT | CASES[title])))
    assert metrics.in_picture
    shares = ', '.join(f'{share:.0%}' for share in metrics.in_picture.values())
    return [title, shares, f'{metrics.longest_unseen_s:.0f} s']


def table() -> Table:
    """Fly them all."""
    header = ['with', 'time in the picture, tail first', 'longest unseen']
    return Table(header, in_parallel(row, CASES))
