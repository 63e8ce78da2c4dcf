"""Both our fits beside ArduPilot's own circle, which is moved to the convoy once a second."""

import contextlib
import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmark.autopilots import each_vehicle, vehicles
from benchmark.autopilots.pilot import Pilot, mav
from benchmark.autopilots.track import END, SETTLED, Mission, Ranges
from convoy_guidance_ros.parameter_file import ParameterFile
from convoy_guidance_ros.sim.gnss import Globe

SPEEDUP = 8  # No ROS node takes part, so the simulator's clock will do.
TRIES = 6


def _recentre(pilot: Pilot, fix: tuple[float, float], radius: int) -> None:
    """Move the circle, anticlockwise as ours is."""
    place = round(fix[0] * 1e7), round(fix[1] * 1e7), pilot.vehicle.height
    frame = mav.MAV_FRAME_GLOBAL_RELATIVE_ALT
    if pilot.vehicle.kind == 'plane':
        command = mav.MAV_CMD_DO_REPOSITION
        pilot.mav.command_int_send(1, 1, frame, command, 0, 0, -1, 0, radius, 1, *place)
        return
    # Copter and Rover take a circle's centre only as a mission item. The first item is home.
    pilot.mav.mission_count_send(1, 1, 2)
    for item in (0, 1):
        command = mav.MAV_CMD_NAV_LOITER_TURNS if item else mav.MAV_CMD_NAV_WAYPOINT
        pilot.mav.mission_item_int_send(
            1, 1, item, frame, command, 0, 1, 99, 0, -radius, 0, *place
        )
    pilot.mav.mission_set_current_send(1, 1, 1)


def _circle(vehicle: vehicles.Vehicle, mission: Mission, radius: int, folder: Path) -> Ranges:
    globe = Globe(mission.datum)
    with (
        contextlib.closing(Pilot(vehicle)) as pilot,
        vehicles.simulator(vehicle, folder, SPEEDUP),
    ):
        pilot.connect()
        pilot.take_off()
        pilot.hold()
        for name, value in _same_speed(vehicle, mission.speed, radius).items():
            pilot.set_parameter(name, value)
        _recentre(pilot, mission.datum, radius)
        pilot.set_mode('GUIDED' if vehicle.kind == 'plane' else 'AUTO')
        start = pilot.uptime
        for second in range(math.ceil(END) + 1):
            pilot.wait('time to pass', lambda due=start + second: pilot.uptime >= due)  # type: ignore[misc]
            centre = mission.route.positions(np.array([pilot.uptime - start])).mean()
            _recentre(pilot, globe.fix(complex(centre)), radius)
        times, agent = mission.place([t for t in pilot.truth if t[0] >= start + SETTLED])
    return Ranges.of(agent, mission.route.positions(times - start))


def _same_speed(vehicle: vehicles.Vehicle, speed: float, radius: float) -> dict[str, float]:
    return {
        'copter': {'CIRCLE_RATE': math.degrees(speed / radius), 'WPNAV_SPEED': 100 * speed},
        'rover': {'CIRC_SPEED': speed},
        'plane': {'AIRSPEED_CRUISE': speed},
    }[vehicle.kind]


def least_circle(vehicle: vehicles.Vehicle, folder: Path) -> tuple[int, Ranges]:
    """Search for the least radius, in whole metres, that keeps the standoff.

    If none that was tried does, return the largest.
    """
    mission = Mission.of(vehicle)
    tried: dict[int, Ranges] = {}
    radius = round(perfect_circle(mission)[0])
    while radius not in tried and len(tried) < TRIES:
        tried[radius] = _circle(vehicle, mission, radius, folder)
        if tried[radius].laps < 1:  # Left behind, its distance says nothing of the radius.
            return radius, tried[radius]
        radius = max(1, radius + math.ceil(mission.standoff - tried[radius].closest))
    kept = [radius for radius, ranges in tried.items() if ranges.closest >= mission.standoff]
    best = min(kept) if kept else max(tried)
    return best, tried[best]


def perfect_circle(mission: Mission) -> tuple[float, float]:
    """Return the radius and mean range of the least circle, were it flown with no error or lag."""
    targets = mission.route.positions(np.arange(SETTLED, END))
    offsets = (targets - targets.mean(axis=1, keepdims=True)).ravel()
    radius = mission.standoff + np.abs(offsets).max()
    rim = radius * np.exp(1j * np.linspace(0, math.tau, 360, endpoint=False))
    return radius, np.abs(rim[:, None] - offsets).mean()


def convoys(vehicle: vehicles.Vehicle, folder: Path) -> dict[str, vehicles.Vehicle]:
    """Return the vehicle as set up for each convoy. An aircraft gets the profile's bank limit."""
    if vehicle.kind != 'plane':
        return {'rehearsal': vehicle}
    bank = math.degrees(ParameterFile(vehicle.profile).values('guidance_node')['max_bank'])
    vehicle = vehicle._replace(parameters=f'ROLL_LIMIT_DEG {bank:.0f}\n')
    four = {'target_topics': [f'/target_{n + 1}/fix' for n in range(4)], 'gap': 90.0}
    return {'rehearsal': vehicle, 'four': vehicle.with_values(folder, **four)}


def guided(vehicle: vehicles.Vehicle, fit: str, folder: Path) -> tuple[float, Ranges]:
    """Fly our own orbit, and return its RMS error and its ranges."""
    from benchmark.autopilots import flight, trials

    with flight.airborne(vehicle.with_values(folder, fit=fit), folder) as flown:
        rms, _, ranges = trials.orbit(flown)
    return rms, ranges


def _compare(vehicle: vehicles.Vehicle, folder: Path, add: Callable[..., None]) -> None:
    if vehicle.px4:
        add('skipped', "only ArduPilot's circle is flown")
        return
    for convoy, each in convoys(vehicle, folder).items():
        for fit in ('tight', 'racetrack'):
            rms, ranges = guided(each, fit, vehicles.emptied(folder / convoy / fit))
            add('circles', convoy, f'`{fit}`', *ranges, f'{rms:.2f}')
        radius, ranges = least_circle(each, folder / convoy)
        add('circles', convoy, f'its own circle, {radius} m', *ranges, '')
        mission = Mission.of(each)
        least, mean = perfect_circle(mission)
        add('circles', convoy, f'a perfect circle, {least:.1f} m', mean, mission.standoff, '', '')


def table() -> str:
    """Fly the vehicles that VEHICLES names in the environment, or else all."""
    figures = ['mean range (m)', 'closest approach (m)', 'laps', 'RMS error (m)']
    headers = {'circles': ['vehicle', 'convoy', 'flown by', *figures]}
    return each_vehicle(headers, Path('out/circles'), _compare)
