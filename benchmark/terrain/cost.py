"""The time of a step over terrain, and the memory that a large map takes."""

import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.table import Table
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

SIDE, ROWS = 16_384, 256  # pixels of 1 m, and the rows written at a time: 1.07 GB of float32
CORNER = 300_000, 4_903_000  # m in UTM zone 19 north, so that the map holds the road of `hills`
FLAT: dict[str, Any] = {'terrain': [], 'height_above_ground': None, 'min_clearance': None}


class Timed(Guidance):
    """Notes the CPU time of each step."""

    spent: list[float]

    def step(self, now: float) -> Any:
        started, command = time.process_time(), super().step(now)
        self.spent.append(time.process_time() - started)
        return command


def write_lidar(path: Path, tiled: bool) -> None:
    """Write rolling ground as a national survey would give it."""
    import rasterio

    east, transform = np.arange(SIDE), rasterio.Affine(1, 0, CORNER[0], 0, -1, CORNER[1])
    shape = {'width': SIDE, 'height': SIDE, 'count': 1, 'dtype': 'float32', 'tiled': tiled}
    with rasterio.open(path, 'w', 'GTiff', crs='EPSG:32619', transform=transform, **shape) as file:
        for row in range(0, SIDE, ROWS):
            heights = 600 + 50 * np.sin(east / 300) * np.cos((row + east[:ROWS, None]) / 400)
            file.write(heights.astype('float32'), 1, window=((row, row + ROWS), (0, SIDE)))


def _fly(changes: dict[str, Any]) -> tuple[np.ndarray, float]:
    """Return the seconds of each step of `hills`, and the process's peak memory, MB."""
    scenario = load_scenario('hills', changes)
    guidance = Timed(scenario.guidance)
    guidance.spent = []
    evaluate(scenario, guidance=guidance)
    return np.array(guidance.spent), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _apart(function: Any, *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context('spawn')) as pool:
        return pool.submit(function, *arguments).result()


def table() -> Table:
    """Fly each in a process of its own."""
    found = {'none': _apart(_fly, FLAT), 'SRTM, 90 m': _apart(_fly, {})}
    with tempfile.TemporaryDirectory() as folder:
        for layout, tiled in (('tiles', True), ('rows', False)):
            _apart(write_lidar, path := Path(folder, 'lidar.tif'), tiled)
            found[f'1 m, 1.07 GB, in {layout}'] = _apart(_fly, {'terrain': [str(path)]})
    rows = [
        [
            name,
            *(f'{1e3 * each:.2f}' for each in (spent.mean(), np.percentile(spent, 99))),
            f'{1e3 * spent.max():.0f}',
            f'{memory - found["none"][1]:.0f}',
        ]
        for name, (spent, memory) in found.items()
    ]
    return Table(['map', 'mean step, ms', 'p99', 'worst', 'more memory, MB'], rows)
