"""How the time of a step depends on the corners of the airspace, and on a whole country's."""

import json
import math
import os
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import LineString, Point

from benchmark.cost.timed import STEP_COLUMNS, guidance_times, step_cells
from benchmark.table import Table
from convoy_guidance_ros.core.airspace.areas import on_map
from convoy_guidance_ros.core.airspace.catalogue import Catalogue
from convoy_guidance_ros.core.airspace.zones import Place, Zone
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.formats.airspace import read_airspace
from convoy_guidance_ros.formats.airspace.cataloguing import read_catalogue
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
# Through a country: a level flight that meets the zones which start at the ground.
JOURNEY: dict[str, Any] = {
    'waypoints': [0, 0, 9000, 0],
    'convoy_speed': 8.0,
    'duration': 600,
    'altitude': 100.0,
}
JOURNEY |= {'origin_altitude': 0.0, 'max_relief': 20.0, 'qnh': 1013.0, 'start': [0, -150, 0]}
JOURNEY |= {'start_time': '2027-05-03T12:00Z'}
BESIDE, REPEATS = (
    2000.0,
    3,
)  # m from the route to the few zones; flights, of which the least counts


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


def busiest_start(zones: Sequence[Zone]) -> Place:
    """Return a free place 2 km west of the low prohibited zone that has most others near it."""
    barred = [each for each in zones if each.restriction == 'prohibited' and not each.floor]
    west = np.array([min(each.places, key=lambda place: place[1]) for each in barred])
    crowds = (np.abs(west[:, None] - [each.places[0] for each in zones]).max(axis=-1) < 0.15).sum(
        1
    )
    for index in np.argsort(-crowds, kind='stable'):
        start = LocalFrame(*west[index]).to_degrees(-2000 - barred[index].radius, 0.0)
        if all(a.shape.distance(Point(0, 0)) > 1000 for a in on_map(barred, LocalFrame(*start))):
            return start
    raise ValueError('no place beside a prohibited zone is free')


def country_table() -> Table:
    """Load each file that AIRSPACE names in the environment, and fly where it is busiest."""
    rows = []
    for path in os.environ['AIRSPACE'].split(os.pathsep):
        started = time.process_time()
        read_catalogue([path], ())
        loading, zones = time.process_time() - started, read_airspace([path]).zones
        datum, route = busiest_start(zones), LineString([(0, 0), (8 * JOURNEY['duration'], 0)])
        few = [
            a.zone for a in on_map(zones, LocalFrame(*datum)) if a.shape.distance(route) < BESIDE
        ]
        scenario = load_scenario('road_convoy', JOURNEY | {'airspace': [path], 'datum': datum})
        for kept, seconds in ((zones, f'{loading:.2f}'), (few, '')):
            flown = replace(scenario, airspace=scenario.airspace._replace(zones=Catalogue(kept)))
            steps = np.min([guidance_times(flown) for _ in range(REPEATS)], axis=0)
            rows.append([Path(path).name, f'{len(kept):,}', seconds, *step_cells(steps)])
    return Table(['file', 'zones', 'to load (s)', *STEP_COLUMNS], rows)
