"""Random vehicles along random roads, judged by a reader of the tile that is not the product's."""

import math
import os
import random
import re
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pyproj import Geod
from scipy.ndimage import map_coordinates

from benchmark.faults.missions import sensor_noise
from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario, numbered_topics

SEEDS = range(30_000, 30_200)
DURATION, LEG = 300.0, 100.0  # s, and m of road between bends
HILLY = 150.0  # m of relief within a kilometre of a start
NO_TILE = 'skipped: set TILE to the path of an SRTM .hgt tile, such as N44W072.hgt'


class Srtm:
    """An .hgt tile, interpolated bilinearly."""

    def __init__(self, path: Path) -> None:
        north, latitude, east, longitude = re.findall(r'[NSEW]|\d+', path.name.upper())[:4]
        self.south = int(latitude) * (1 if north == 'N' else -1)
        self.west = int(longitude) * (1 if east == 'E' else -1)
        values = np.fromfile(path, '>i2')
        self._heights = np.where(values == -32768, np.nan, values).reshape(
            math.isqrt(len(values)), -1
        )

    def heights(self, latitudes: Any, longitudes: Any) -> np.ndarray:
        """Return the metres above the sea."""
        shares = np.array([self.south + 1 - latitudes, longitudes - self.west])
        return map_coordinates(
            self._heights, shares * (len(self._heights) - 1), order=1, cval=np.nan
        )

    def at(self, datum: Any, points: np.ndarray) -> np.ndarray:
        """Return the same for metres east and north of a datum."""
        start = np.full(len(points), datum[1]), np.full(len(points), datum[0])
        bearings = np.degrees(np.arctan2(points.real, points.imag))
        longitudes, latitudes, _ = Geod(ellps='WGS84').fwd(*start, bearings, np.abs(points))
        return self.heights(latitudes, longitudes)


class Outcome(NamedTuple):
    """How one flight went, on true positions."""

    seed: int
    clearance_kept: float  # the least, over `min_clearance`
    standoff_kept: float
    over_ceiling: float  # share of the time
    turned_away: float  # share of the time


def tile_path() -> Path | None:
    """Return the tile that the environment names."""
    return Path(os.environ['TILE']).absolute() if os.environ.get('TILE') else None


def _road(draw: random.Random, tile: Srtm, length: float) -> tuple[list[float], list[complex]]:
    """Return a datum among hills, and a road that bends to keep under a grade of its own."""
    while True:
        datum = [tile.south + draw.uniform(0.1, 0.9), tile.west + draw.uniform(0.1, 0.9)]
        if np.ptp(tile.at(datum, 1000 * np.exp(1j * np.arange(7)))) > HILLY:
            break
    points, heading, grade = [0j], draw.uniform(0, math.tau), draw.uniform(0.05, 0.2)
    for _ in range(math.ceil(length / LEG)):
        headings = heading + np.array([draw.gauss(0, 0.15 * n) for n in range(1, 9)])
        ground = tile.at(datum, points[-1] + np.append(0, LEG * np.exp(1j * headings)))
        heading = headings[
            np.nan_to_num(np.abs(ground[1:] - ground[0]) / LEG).clip(grade).argmin()
        ]
        points.append(points[-1] + LEG * unit(heading))
    return datum, points


def mission_values(seed: int, path: Path) -> dict[str, Any]:
    """Draw a multicopter or a fixed wing, which climbs up to a third later than it is said to."""
    draw = random.Random(seed)
    wing = draw.random() < 0.5
    speed = draw.uniform(15, 35) if wing else draw.uniform(5, 15)
    turn_rate = 9.8 * draw.uniform(0.4, 1) / speed if wing else draw.uniform(0.3, 0.6)
    radius, convoy_speed = speed / turn_rate, speed * draw.uniform(0.1, 0.4)
    wind = speed * draw.uniform(0, 0.15) * unit(draw.uniform(0, math.tau))
    count, gap, height = draw.randint(1, 5), draw.uniform(15, 90), draw.uniform(40, 100)
    lag = draw.uniform(1.5, 4) if wing else draw.uniform(0.5, 1.5)
    datum, road = _road(draw, Srtm(path), count * gap + convoy_speed * DURATION)
    return sensor_noise(speed, turn_rate) | {
        'speed': speed,
        'min_speed': 0.75 * speed * wing,
        'max_speed': 1.25 * speed,
        'max_turn_rate': turn_rate,
        'turn_lag': 0.2 / turn_rate,
        'direction': draw.choice(['cw', 'ccw']),
        'wind': [wind.real, wind.imag],
        'gust': 0.02 * speed,
        'target_topics': numbered_topics(count),
        'standoff': draw.uniform(0.5, 1.5) * radius,
        'max_target_speed': convoy_speed,
        'convoy_speed': convoy_speed,
        'gap': gap,
        'report_rate': draw.choice([1.0, 5.0]),
        'datum': datum,
        'waypoints': np.array(road).view(float).tolist(),
        'terrain': [str(path)],
        'height_above_ground': height,
        'min_clearance': height * draw.uniform(0.5, 0.9),
        'max_climb_rate': draw.uniform(1.5, 5),
        'climb_lag': lag,
        'climb_response_time': lag * draw.uniform(0.7, 1.33),
        'rate': 10,
        'duration': DURATION,
        'seed': seed,
    }


def fly(seed: int, path: Path) -> Outcome:
    """Fly one."""
    values = mission_values(seed, path)
    run = evaluate(load_scenario('road_convoy', values))
    clearances = run.altitudes - Srtm(path).at(values['datum'], run.positions)
    return Outcome(
        seed,
        float(np.nanmin(clearances)) / values['min_clearance'],
        float(run.ranges.min()) / run.standoff,
        float((clearances > run.ceiling).mean()),
        float((run.statuses == 'detouring').mean()),
    )


def table() -> Table | str:
    """Fly them all."""
    if not (path := tile_path()):
        return NO_TILE
    seeds, kept, standoff, over, turned = np.transpose(in_parallel(partial(fly, path=path), SEEDS))
    rows = [
        ['under `min_clearance`', f'{(kept < 1).sum()}; {kept.min():.3f} of it at the least'],
        ['inside the standoff', f'{(standoff < 1).sum()}; {standoff.min():.3f} at the least'],
        ['time over the ceiling: median, mean', f'{np.median(over):.1%}, {over.mean():.1%}'],
        [
            'turned away from the ground',
            f'{(turned > 0).sum()}, for {turned.mean():.1%} of all time',
        ],
        [
            'seeds that breached',
            seeds[np.minimum(kept, standoff) < 1].astype(int).tolist() or 'none',
        ],
    ]
    return Table(['', f'{len(seeds)} roads'], rows)
