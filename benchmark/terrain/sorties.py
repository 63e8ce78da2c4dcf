"""Aircraft in SITL over the ground of `hills`, judged on their true heights."""

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmark.autopilots import each_vehicle
from benchmark.autopilots.vehicles import Vehicle
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.parameter_file import config_directory

HOME = (44.1891, -71.4031)  # on the valley's floor: the simulator's own ground is level with it
LOW = {'height_above_ground': 30.0, 'min_clearance': 20.0, 'max_climb_rate': 2.0}
HIGH = {'height_above_ground': 80.0, 'min_clearance': 50.0}
SLOPE, AWAY = 600 + 500j, 250 - 300j  # up the valley's side, and clear of an aircraft's take-off
VALLEY = [400j, -300 + 1000j, -200 + 1600j, -50 + 2200j, -150 + 2900j]
# By profile: the seconds to fly, what it gains, and the road in metres east and north.
FLIGHTS = {
    'mavros_copter': (200.0, LOW, [0, SLOPE]),
    'px4_copter': (200.0, LOW, [0, SLOPE]),
    'arduplane': (300.0, HIGH | {'max_climb_rate': 3.0}, [0, AWAY, *VALLEY]),
    'px4_plane': (300.0, HIGH, [0, AWAY, SLOPE]),
}
HEADER = [
    *('vehicle', 'relief flown over', "the autopilot's error of height at the end"),
    *('least clearance', 'median', 'time over 120 m', 'closest approach', 'guidance'),
]


def _fly(vehicle: Vehicle, folder: Path, add: Callable[..., None]) -> None:
    if vehicle.profile not in FLIGHTS or vehicle.wind:
        return
    from benchmark.autopilots.flight import airborne

    (duration, values, road), file = FLIGHTS[vehicle.profile], config_directory() / 'hills.tif'
    terrain, height = read_terrain([file]), values['height_above_ground']
    waypoints = np.array(road, complex).view(float).tolist()
    vehicle = vehicle.with_values(folder, terrain=[str(file)], waypoints=waypoints, **values)
    vehicle = vehicle._replace(
        height=height,
        home=(*HOME, terrain.height(*HOME)),
        parameters=f'TKOFF_ALT {height}\n' * (vehicle.kind == 'plane' and not vehicle.px4),
    )
    with airborne(vehicle, folder) as flight:
        began = time.time()
        flight.fly(duration)
        drift = flight.pilot.last['GLOBAL_POSITION_INT'].alt / 1e3 - vehicle.home[2]
        _, *place, up = np.array([each for each in flight.pilot.truth if each[0] >= began]).T
        _, agent, targets = flight.positions(began, began + duration - 1)
    ground = terrain.heights(*place)
    over = vehicle.home[2] + up - ground
    add(
        'hills',
        f'{np.ptp(ground):.0f} m',
        f'{drift - up[-1]:+.1f} m',
        f'{over.min():.1f} m of {values["min_clearance"]:g}',
        f'{np.median(over):.0f} m of {height:g}',
        f'{(over > 120).mean():.0%}',
        f'{np.abs(agent[:, None] - targets).min():.1f} m of {flight.mission.standoff:g}',
        ' > '.join(flight.seen('guidance_node', began)),
    )


def table() -> str:
    """Fly each from the ground, after `check` has compared the map with it."""
    return each_vehicle({'hills': HEADER}, Path('out/hills'), _fly)
