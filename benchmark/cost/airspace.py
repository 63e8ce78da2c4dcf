"""How the time of a step depends on the corners of the airspace."""

import json
import math
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.cost.timed import STEP_COLUMNS, guidance_times, step_cells
from benchmark.table import Table
from convoy_guidance_ros.formats.tracks.projection import unproject
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario

DATUM = 47.0, 8.0
CORNERS = (0, 10, 10_000)
FLIGHT: dict[str, Any] = {
    'waypoints': [-300, 0, 2000, 0],
    'convoy_speed': 5.0,
    'start': [0, -150, 0],
    'datum': DATUM,
    'duration': 150,
}


def star(corners: int) -> dict[str, Any]:
    """Return a star beside the road, as GeoJSON. Corners beyond its ten ripple its edges."""
    tips = 300 + 230j + np.tile([260, 170], 6)[:11] * np.exp(1j * math.tau * np.arange(11) / 10)
    along = np.linspace(0, 10, corners, endpoint=False)
    ring = np.interp(along, np.arange(11), tips)
    ring += (ring - tips[:10].mean()) * 0.004 * np.sin(37 * math.tau * along)
    places = unproject(np.column_stack([ring.real, ring.imag]), DATUM)[:, ::-1].tolist()
    return {'type': 'Polygon', 'coordinates': [[*places, places[0]]]}


def mission(corners: int) -> Scenario:
    """Return `road_convoy` on a straight road past the star, or with no corners past nothing."""
    if not corners:
        return load_scenario('road_convoy', FLIGHT)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, 'star.geojson')
        path.write_text(json.dumps(star(corners)))
        return load_scenario('road_convoy', FLIGHT | {'airspace': [str(path)]})


def table() -> Table:
    """Time an aircraft whose orbit a zone cuts for most of the run."""
    rows = [[f'{each:,}', *step_cells(guidance_times(mission(each)))] for each in CORNERS]
    return Table(['corners', *STEP_COLUMNS], rows)
