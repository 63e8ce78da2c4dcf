"""How well each car is in the picture, worked out afresh from the exported CSV of true angles."""

import csv
import math
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import minimize

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.review.export import export_run
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.run import stretches
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

HEIGHT, PIXELS = 120, 1920
FIXED = {'field_of_view': [1.0, 0.6], 'narrowest_field_of_view': None, 'camera_range': 500}
WIND = {'wind': [3.0, -4.0], 'max_wind': 5, 'gust': 1, 'seed': 30}
PHONES = {'report_rate': 1, 'report_noise': 3, 'seed': 31}
CASES: dict[str, dict[str, Any]] = {
    '`filming`': {},
    'in 5 m/s of wind': WIND,
    'cars at 1 Hz, 3 m off': PHONES,
    'two axes': {'gimbal_stabilised': False},
    '`--agents 2`': {'agents': 2},
    'fixed lens': FIXED,
    'fixed lens, in the wind': FIXED | WIND,
    'fixed lens, `look_at: centre`': FIXED | {'look_at': 'centre'},
}
HEADER = [
    '',
    'all in the picture',
    'least for a car',
    'longest unseen',
    'worst car (px/m)',
    'of the best',
]


def _image(sight: np.ndarray, pan: Any, tilt: Any, roll: Any, aspect: float) -> np.ndarray:
    """Return the tangent of half the field of view that holds each of (3, ...) east, north, up."""
    flat = (sight[0] + 1j * sight[1]) * np.exp(-1j * pan)
    side = (flat.real + 1j * sight[2]) * np.exp(1j * tilt)
    image = (flat.imag + 1j * side.imag) * np.exp(-1j * roll) * (1 / np.maximum(side.real, 1e-9))
    return np.maximum(np.abs(image.real), np.abs(image.imag) / aspect)


def _best(sight: np.ndarray, start: np.ndarray, aspect: float, narrowest: float) -> float:
    """Return the pixels a metre on the worst car, with the best aim and zoom of a level camera."""
    sight = sight[:, ~np.isnan(sight[0])]

    def needed(aim: np.ndarray) -> float:
        return _image(sight, aim[0], aim[1], 0, aspect).max()

    found = minimize(needed, start, method='Nelder-Mead')
    width = max(found.fun, math.tan(narrowest / 2))
    return PIXELS / 2 / width / np.linalg.norm(sight, axis=0).max()


def _read(path: Path) -> tuple[np.ndarray, list[np.ndarray], np.ndarray]:
    """Return the times, each agent's (6, T) x, y, pan, tilt, hfov and roll, and (2, T, n) cars."""
    _, *rows = csv.reader(path.read_text('utf-8').splitlines())
    times = np.unique([float(row[0]) for row in rows])
    vehicles: dict[str, np.ndarray] = {}
    for time, name, *cells in rows:
        values = vehicles.setdefault(name, np.full((6, len(times)), np.nan))
        values[:, times.searchsorted(float(time))] = [float(c or 'nan') for c in [*cells, '0'][:6]]
    agents = [each for name, each in vehicles.items() if name.startswith('agent')]
    cars = [each[:2] for name, each in vehicles.items() if not name.startswith('agent')]
    return times, agents, np.stack(cars, axis=-1)


def row(case: tuple[str, dict[str, Any]]) -> list[str]:
    """Fly one case."""
    scenario = load_scenario('filming', case[1])
    run, lens = evaluate(scenario), scenario.camera
    assert lens
    assert lens.camera_range
    with tempfile.TemporaryDirectory() as folder:
        export_run(run, path := Path(folder, 'run.csv'), None)
        times, agents, cars = _read(path)
    there = (times >= measure(run).measured_from_s)[:, None] & ~np.isnan(cars[0])
    detail = np.zeros(there.shape)
    for agent in agents:
        x, y, pan, tilt, hfov, roll = agent[..., None]
        sight = np.array([cars[0] - x, cars[1] - y, np.full(there.shape, -HEIGHT)])
        ranges, width = np.linalg.norm(sight, axis=0), np.tan(hfov / 2)
        seen = (_image(sight, pan, tilt, roll, lens.aspect) <= width) & (
            ranges <= lens.camera_range
        )
        detail = np.maximum(detail, np.where(seen, PIXELS / 2 / width / ranges, 0))
    rows, unseen = np.flatnonzero(there.any(axis=1)), there & (detail == 0)
    worst = np.where(there, detail, np.inf).min(axis=1)
    best = [_best(sight[:, i], agent[2:4, i], lens.aspect, lens.zoom_range[0]) for i in rows[::40]]
    gaps = [times[part][-1] - times[part][0] for car in unseen.T for part in stretches(car)]
    zooms_alone = len(agents) == 1 and lens.narrowest_field_of_view
    return [
        case[0],
        f'{(worst[rows] > 0).mean():.1%}',
        f'{1 - (unseen.sum(axis=0) / there.sum(axis=0)).max():.1%}',
        f'{max(gaps, default=0):.1f} s',
        f'{np.median(worst[rows]):.1f}',
        f'{np.median(worst[rows[::40]] / best):.2f}' if zooms_alone else '',
    ]


def table() -> Table:
    """Fly them all."""
    return Table(HEADER, in_parallel(row, CASES.items()))


def recorded(files: Sequence[str]) -> Table:
    """Film recorded convoys, with an aircraft that is told of their top speed."""
    cases = []
    for file in files:
        given = {'tracks': [file], 'max_speed': 35, 'max_target_speed': 25}
        cases += [(Path(file).stem, given), (f'{Path(file).stem}, fixed lens', given | FIXED)]
    return Table(HEADER, in_parallel(row, cases))
