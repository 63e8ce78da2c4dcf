"""ArduCopter and ArduPlane in SITL over the ground of `hills`, judged on their true heights."""

import time
from pathlib import Path

import numpy as np

from benchmark.autopilots import vehicles
from benchmark.table import Table
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.parameter_file import config_directory

HOME = (44.1891, -71.4031)  # on the valley's floor: the simulator's own ground is level with it
# The seconds to fly, the height to take off to, and what each profile gains. The copter's road
# climbs the valley's side, and the aircraft's first leads away from the take-off, and then up
# the valley.
FLIGHTS = {
    'arducopter': (
        200.0,
        30.0,
        {'height_above_ground': 30.0, 'min_clearance': 20.0, 'max_climb_rate': 2.0},
        [0.0, 0.0, 600.0, 500.0],
    ),
    'arduplane': (
        300.0,
        80.0,
        {'height_above_ground': 80.0, 'min_clearance': 50.0, 'max_climb_rate': 3.0},
        [
            0.0,
            0.0,
            250.0,
            -300.0,
            0.0,
            400.0,
            -300.0,
            1000.0,
            -200.0,
            1600.0,
            -50.0,
            2200.0,
            -150.0,
            2900.0,
        ],
    ),
}


def _fly(name: str) -> list[str]:
    from benchmark.autopilots.flight import enabled

    (duration, height, values, road), file = FLIGHTS[name], config_directory() / 'hills.tif'
    terrain, folder = read_terrain([file]), vehicles.emptied(Path('out/hills', name))
    vehicle = vehicles.VEHICLES[name].with_values(
        folder, terrain=[str(file)], waypoints=road, **values
    )
    vehicle = vehicle._replace(
        height=height,
        home=(*HOME, terrain.height(*HOME)),
        parameters=f'TKOFF_ALT {height}\n' * (vehicle.kind == 'plane'),
    )
    with enabled(vehicle, folder) as flight:
        flight.pilot.take_off()
        flight.take_over()
        began = time.time()
        flight.fly(duration)
        drift = flight.pilot.last['GLOBAL_POSITION_INT'].alt / 1e3 - vehicle.home[2]
        _, *place, up = np.array([each for each in flight.pilot.truth if each[0] >= began]).T
        _, agent, targets = flight.positions(began, began + duration - 1)
    ground = terrain.heights(*place)
    over = vehicle.home[2] + up - ground
    return [
        vehicle.title,
        f'{np.ptp(ground):.0f} m',
        f'{drift - up[-1]:+.1f} m',
        f'{over.min():.1f} m of {values["min_clearance"]:g}',
        f'{np.median(over):.0f} m of {values["height_above_ground"]:g}',
        f'{(over > 120).mean():.0%}',
        f'{np.abs(agent[:, None] - targets).min():.1f} m of {flight.mission.standoff:g}',
    ]


def table() -> Table | str:
    """Fly each from the ground, after `check` has compared the map with it."""
    names = [name for name in FLIGHTS if name in vehicles.chosen()]
    for name in names:
        if reason := vehicles.missing(vehicles.VEHICLES[name]):
            return f'skipped: {reason}'
    heights = [
        "the autopilot's error of height at the end",
        'least clearance',
        'median',
        'time over 120 m',
    ]
    return Table(['', 'relief flown over', *heights, 'closest approach'], list(map(_fly, names)))
