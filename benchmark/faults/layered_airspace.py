"""Random zones with floors, ceilings and hours, and a judge that shares no code with guidance."""

import json
import math
import random
import tempfile
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rasterio
from scipy.ndimage import map_coordinates
from shapely import affinity
from shapely.geometry import LineString, Point

from benchmark.faults.random_airspace import as_geojson, draw_shape
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.formats.tracks.projection import unproject
from convoy_guidance_ros.parameter_file import config_directory
from convoy_guidance_ros.review.metrics import answerable, measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

SEEDS = range(90_000, 90_200)
DATUM, NOON = (44.19, -71.4), datetime(2027, 5, 1, 12, tzinfo=timezone.utc)
ROAD = [
    -250.0,
    -100.0,
    -550.0,
    600.0,
    -450.0,
    1200.0,
    -300.0,
    1800.0,
    -400.0,
    2400.0,
]  # of `hills`
PLAIN = 600.0  # m above the sea, of the flat ground
DURATION, NOTICE = 240.0, 60.0  # s of a mission, and before the first zone can come into force
COPTER = {
    'speed': 8.0,
    'min_speed': 0.0,
    'max_speed': 10.0,
    'max_turn_rate': 0.5,
    'standoff': 25.0,
}
COPTER |= {'max_climb_rate': 2.5, 'convoy_speed': 2.5, 'max_target_speed': 3.0, 'gap': 20.0}
PLANE = {'speed': 20.0, 'max_turn_rate': 0.4, 'convoy_speed': 6.0}
KINDS = 'copter, flat', 'plane, flat', 'copter, hills', 'plane, hills'


class Volume(NamedTuple):
    """A zone to keep out of. Each limit is its metres or flight level, and AGL, AMSL or FL."""

    shape: Any  # m from the datum
    floor: tuple[float, str] = (0.0, 'AGL')
    ceiling: tuple[float, str] = (1e4, 'AGL')
    hours: tuple[float, float] | None = None  # s of the flight
    more: tuple[tuple[str, Any], ...] = ()  # other properties

    @property
    def properties(self) -> dict[str, Any]:
        """Those of its GeoJSON feature."""
        limits = {'floor': self.floor, 'ceiling': self.ceiling}
        found = {
            k: f'FL{n:.0f}' if u == 'FL' else f'{n:.2f} m {u}' for k, (n, u) in limits.items()
        }
        for key, seconds in zip(('start', 'end'), self.hours or (), strict=False):
            found[key] = (NOON + timedelta(seconds=round(seconds))).isoformat()
        return found | dict(self.more)


class Air(NamedTuple):
    """The true weather, and the ground."""

    hills: bool = False
    qnh: float = 1013.25  # hPa
    temperature: float = 288.15  # K at sea level

    def ground(self, points: np.ndarray) -> np.ndarray:
        """Return the metres above the sea."""
        if not self.hills:
            return np.full(len(points), PLAIN)
        latitudes, longitudes = unproject(np.c_[points.real, points.imag], DATUM).T
        with rasterio.open(config_directory() / 'hills.tif') as tile:
            columns = (longitudes - tile.bounds.left) / tile.res[0]
            rows = (tile.bounds.top - latitudes) / tile.res[1]
            return map_coordinates(
                tile.read(1).astype(float), [rows - 0.5, columns - 0.5], order=1
            )

    def altitude(self, limit: tuple[float, str], ground: Any) -> Any:
        """Return the metres above the sea of a limit."""
        number, unit = limit
        if unit != 'FL':
            return number + ground * (unit == 'AGL')
        pressure = 1013.25 * (1 - 0.0065 * number * 30.48 / 288.15) ** 5.25588
        return self.temperature / 0.0065 * (1 - (pressure / self.qnh) ** (1 / 5.25588))


def write_volumes(volumes: list[Volume], path: Path) -> dict[str, Any]:
    """Write a file, and return the parameters that fly by it."""
    document = as_geojson([(False, each.shape) for each in volumes], DATUM)
    for feature, volume in zip(document['features'], volumes, strict=True):
        feature['properties'] |= volume.properties
    path.write_text(json.dumps(document))
    return {'airspace': [str(path)], 'datum': DATUM, 'start_time': NOON.isoformat()}


def encounter(run: Run, volume: Volume, air: Air) -> tuple[float, bool]:
    """Return the least metres from a zone in force, negative in it; and whether the agent crossed
    its outline with no breach: under it, over it, or out of its hours.
    """
    flown = answerable(run)
    points, times = run.positions[flown], run.times[flown]
    altitudes = np.asarray(run.z)[flown] + (run.origin_altitude or PLAIN)
    ground, edge = air.ground(points), volume.shape.boundary
    places = [Point(at.real, at.imag) for at in points]
    across = np.array([edge.distance(at) * (-1) ** volume.shape.contains(at) for at in places])
    floor, ceiling = (air.altitude(each, ground) for each in (volume.floor, volume.ceiling))
    gaps = np.max([across, floor - altitudes, altitudes - ceiling], axis=0)
    start, end = np.round(volume.hours or (-math.inf, math.inf))
    least = float(gaps[(start <= times) & (times < end)].min(initial=math.inf))
    return least, bool(least >= 0 and across.min() < 0)


def draw_mission(seed: int) -> tuple[dict[str, Any], list[Volume], Air]:
    """Draw a vehicle's height, the weather, and zones. It starts clear of those in force."""
    draw, kind = random.Random(f'layers {seed}'), KINDS[seed % len(KINDS)]
    air = Air('hills' in kind, draw.uniform(980, 1040), draw.uniform(268, 308))
    values: dict[str, Any] = dict(COPTER if 'copter' in kind else PLANE)
    radius, height = values['speed'] / values['max_turn_rate'], draw.uniform(60, 105)
    wind = draw.uniform(0, 0.25) * values['speed'] * np.exp(1j * draw.uniform(0, math.tau))
    values |= {'wind': [wind.real, wind.imag], 'waypoints': ROAD, 'rate': 5, 'report_rate': 2}
    values |= {'duration': DURATION, 'seed': seed, 'qnh': draw.choice([air.qnh, air.qnh, None])}
    values['start'] = [ROAD[0], ROAD[1] - 4 * radius, math.pi / 2]
    if air.hills:
        values |= {'height_above_ground': height, 'min_clearance': draw.uniform(25, 45)}
    else:
        values |= {'terrain': [], 'height_above_ground': None, 'min_clearance': None}
        values |= {'altitude': height, 'origin_altitude': PLAIN, 'max_relief': 0.0}
        values['start_height'] = height * draw.choice([1, 1, 0.3, 2])  # Handed over low or high.

    road, volumes = LineString(np.reshape(ROAD, (-1, 2))), list[Volume]()
    for _ in range(draw.randint(2, 5)):
        for _ in range(20):
            at = road.interpolate(draw.uniform(0, 100 + values['convoy_speed'] * DURATION))
            shape = draw_shape(draw, radius * draw.choice([1, 2, 4]))
            shape = affinity.translate(
                shape, *(n + draw.gauss(0, 2 * radius) for n in at.coords[0])
            )
            start = draw.uniform(NOTICE, DURATION)
            start += 2.5 * math.sqrt(shape.convex_hull.area) / 2 / values['speed']
            hours = draw.choice([None, None, (start, start + 90), (start, 1e4), (-1e4, start / 2)])
            if (hours and hours[0] > 0) or shape.distance(Point(values['start'][:2])) > 4 * radius:
                ground = float(air.ground(np.array([complex(at.x, at.y)]))[0])
                floor, ceiling = _draw_limits(draw, ground)
                volumes.append(Volume(shape, floor, ceiling, hours))
                break
    return values, volumes, air


def _draw_limits(draw: random.Random, ground: float) -> list[tuple[float, str]]:
    floor = draw.choice([0.0, draw.uniform(30, 150), draw.uniform(60, 400)])
    heights, unit = (
        (floor, floor + 15 * 30 ** draw.random()),
        draw.choice(['AGL', 'AGL', 'AMSL', 'FL']),
    )
    if unit == 'AGL':
        return [(round(each, 2), unit) for each in heights]
    low, high = (round((ground + each) / (30.48 if unit == 'FL' else 1)) for each in heights)
    return [(low, unit) if floor else (0.0, 'AGL'), (high + 1, unit)]


class Outcome(NamedTuple):
    """How one mission went."""

    seed: int
    least: float  # m from a zone in force
    crossed: int  # zones passed under or over, or out of their hours
    verdict_agrees: bool  # on whether there was a breach
    standoff_kept: bool
    clearance_kept: bool


def flown(seed: int) -> tuple[Run, list[Volume], Air]:
    """Fly one mission."""
    values, volumes, air = draw_mission(seed)
    with tempfile.TemporaryDirectory() as folder:
        values |= write_volumes(volumes, Path(folder, 'zones.geojson'))
        return evaluate(load_scenario('hills', values)), volumes, air


def fly(seed: int) -> Outcome:
    """Fly one mission, and judge it."""
    run, volumes, air = flown(seed)
    gaps, crossed = zip(*(encounter(run, each, air) for each in volumes), strict=True)
    said = any(' inside ' in fault for fault in judge(run, measure(run)).faults)
    kept = run.ranges.min() >= run.standoff, not (run.clearances < run.min_clearance).any()
    return Outcome(seed, min(gaps), sum(crossed), said == (min(gaps) < 0), *map(bool, kept))


def table() -> Table:
    """Count the breaches, by vehicle and ground."""
    outcomes, rows = in_parallel(fly, SEEDS), []
    for number, kind in enumerate(KINDS):
        _, least, crossed, *kept = zip(*outcomes[number :: len(KINDS)], strict=True)
        figures = [len(least), sum(crossed), sum(each < 0 for each in least), f'{min(least):.1f}']
        rows.append([kind, *figures, *(each.count(False) for each in kept)])
    zones = ['zones crossed lawfully', 'breaches', 'nearest (m)', 'wrong verdicts']
    return Table(['flight', 'missions', *zones, 'breaches of standoff', 'of clearance'], rows)
