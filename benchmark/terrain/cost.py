"""The time of a step over terrain, and the memory that a large map takes."""

import resource
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.cost.timed import STEP_COLUMNS, guidance_times, step_cells
from benchmark.table import Table, in_own_process
from convoy_guidance_ros.sim.scenario import load_scenario

SIDE, ROWS = 16_384, 256  # pixels of 1 m, and the rows written at a time: 1.07 GB of float32
CORNER = 300_000, 4_903_000  # m in UTM zone 19 north, so that the map holds the road of `hills`
FLAT: dict[str, Any] = {'terrain': [], 'height_above_ground': None, 'min_clearance': None}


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
    spent = guidance_times(load_scenario('hills', changes))
    return spent, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def table() -> Table:
    """Fly each in a process of its own."""
    apart = partial(in_own_process, start='spawn')
    found: dict[str, Any] = {'none': apart(_fly, FLAT), 'SRTM, 90 m': apart(_fly, {})}
    with tempfile.TemporaryDirectory() as folder:
        for layout, tiled in (('tiles', True), ('rows', False)):
            apart(write_lidar, path := Path(folder, 'lidar.tif'), tiled)
            found[f'1 m, 1.07 GB, in {layout}'] = apart(_fly, {'terrain': [str(path)]})
    rows = [
        [name, *step_cells(spent), f'{memory - found["none"][1]:.0f}']
        for name, (spent, memory) in found.items()
    ]
    return Table(['map', *STEP_COLUMNS, 'more memory (MB)'], rows)
