"""True positions, and the figures that are taken from them."""

import functools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from pyproj import Proj

from benchmark.autopilots.vehicles import Vehicle
from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.sim.gnss import Globe
from convoy_guidance_ros.sim.routes import Route, make_route

SETTLED, END = 120.0, 300.0  # s along the convoy's route between which a flight is judged
PX4_EARTH = 6_371_000.0  # m: the radius of the sphere that its local frame is drawn on
ARDUPILOT_DEGREE = 111_318.845  # m

_frame = functools.cache(LocalFrame)


class Mission(NamedTuple):
    """A shipped profile's own rehearsal: two vehicles at its top convoy speed, round a block."""

    datum: tuple[float, float]  # where the convoy starts
    standoff: float
    speed: float
    top_speed: float
    route: Route
    rehearsed: bool = True  # whether the launch simulates the convoy

    @classmethod
    def of(cls, vehicle: Vehicle) -> 'Mission':
        """Start the convoy four standoffs from home, and behind an aircraft's take-off."""
        nodes = plan.vehicle(vehicle.profile, 'all', False, False)
        settings = nodes['encirclement_node']
        side = -1j if vehicle.kind == 'plane' else 1j
        datum = Globe(vehicle.home[:2]).fix(4 * side * settings['standoff'])
        convoy = plan.rehearsal(nodes, vehicle.profile, f'{datum[0]},{datum[1]}')['convoy_node']
        route = make_route(ConvoySettings.from_values(convoy))
        speed = settings['speed']
        return cls(datum, settings['standoff'], speed, settings.get('max_speed') or speed, route)

    @property
    def start(self) -> str:
        """The datum, as `convoy_at` takes it."""
        return f'{self.datum[0]},{self.datum[1]}'

    def place(self, samples: Sequence[Sequence[float]]) -> tuple[np.ndarray, np.ndarray]:
        """Return the times and complex positions of rows of time, latitude and longitude."""
        times, latitudes, longitudes = np.array(samples).T[:3]
        east, north = _frame(*self.datum).to_xy(latitudes, longitudes)
        return times, east + 1j * north


class Ranges(NamedTuple):
    """How an agent stood to the convoy."""

    mean: float  # m, over time and targets
    closest: float  # m
    laps: float

    @classmethod
    def of(cls, agent: np.ndarray, targets: np.ndarray) -> 'Ranges':
        """Measure (T,) positions against (T, n)."""
        ranges = np.abs(agent[:, None] - targets)
        bearings = np.unwrap(np.angle(agent - targets.mean(axis=1)))
        return cls(ranges.mean(), ranges.min(), abs(bearings[-1] - bearings[0]) / math.tau)


def in_autopilot_frame(
    vehicle: Vehicle, origin: tuple[float, float], latitude: Any, longitude: Any
) -> np.ndarray:
    """Return true fixes in the frame of the autopilot's odometry, by its own projection."""
    if vehicle.px4:
        project = Proj(proj='aeqd', lat_0=origin[0], lon_0=origin[1], R=PX4_EARTH)
        east, north = project(longitude, latitude)
        return east + 1j * north
    shrink = np.cos(np.radians((latitude + origin[0]) / 2))
    return ARDUPILOT_DEGREE * ((longitude - origin[1]) * shrink + 1j * (latitude - origin[0]))
