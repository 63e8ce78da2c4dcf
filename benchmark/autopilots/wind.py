"""ArduPlane in wind, beside its own loiter. The core steers it over MAVLink, with no ROS."""

import contextlib
import math
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.autopilots import rival, vehicles
from benchmark.autopilots.pilot import Pilot, mav
from benchmark.autopilots.track import END, SETTLED, Mission, Ranges
from benchmark.table import Table
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.core.vehicle.bank import roll_for
from convoy_guidance_ros.core.vehicle.state_observer import lagged
from convoy_guidance_ros.sim.scenario import load_scenario

SPEEDUP = 3
REPORT_PERIOD, SLOW_PERIOD = 0.2, 0.5  # s: of the fixes; of the airspeed and the ability
ROLL_ALONE, GUIDED_CHANGE_SPEED = 198, 43000  # as nodes/mavros/arduplane.py sends them
SETTINGS: dict[str, dict[str, Any]] = {
    '`tight`': {'fit': 'tight'},
    '`racetrack`': {'fit': 'racetrack'},
    '`racetrack`, `max_wait: 120`': {'fit': 'racetrack', 'max_wait': 120.0},
}


class Loop:
    """Both cores, on the autopilot's clock and its own estimate of the pose."""

    def __init__(self, pilot: Pilot, mission: Mission, changes: dict[str, Any]) -> None:
        scenario = load_scenario(pilot.vehicle.profile, changes, mission.route)
        self._pilot, self._mission, self._limits = pilot, mission, scenario.guidance
        self._fit, self._guidance = Encirclement(scenario.encirclement), Guidance(self._limits)
        self.start, self._airspeed, self._asked = pilot.uptime, mission.speed, mission.speed
        self._stepped = self._reported = self._slow = 0.0

    def step(self) -> None:
        """Step both, if a new attitude has come."""
        pilot, fit, guidance = self._pilot, self._fit, self._guidance
        now, place = pilot.uptime - self.start, pilot.last['GLOBAL_POSITION_INT']
        if now <= self._stepped:
            return
        _, (position,) = self._mission.place([(0, place.lat / 1e7, place.lon / 1e7)])
        position += complex(place.vy, place.vx) / 100 * (pilot.uptime - place.time_boot_ms / 1e3)
        if now - self._reported >= REPORT_PERIOD - 1e-3:
            self._reported = now
            for index, at in enumerate(self._mission.route.positions(np.array([now]))[0]):
                fit.take_report(index, Report(now, at), now)
        if orbit := fit.step(now):
            guidance.take_orbit(orbit, now, now)
        guidance.take_discs(fit.discs, now, now)
        guidance.take_odometry(Pose(position, math.pi / 2 - pilot.last['ATTITUDE'].yaw), now, now)
        dt, self._stepped = now - self._stepped, now
        if not (command := guidance.step(now)):
            return
        self._airspeed, _ = lagged(self._airspeed, command.speed, self._limits.speed_lag, dt)
        roll = roll_for(command._replace(speed=self._airspeed), self._limits.max_bank or 0.0)
        attitude = [math.cos(roll / 2), math.sin(roll / 2), 0, 0]
        pilot.mav.set_attitude_target_send(0, 1, 1, ROLL_ALONE, attitude, 0, 0, 0, 0)
        if now - self._slow >= SLOW_PERIOD:
            fit.take_ability(guidance.ability, now)
            ramp = max(abs(command.speed - self._asked) / SLOW_PERIOD, 0.2)
            self._slow, self._asked = now, command.speed
            change = GUIDED_CHANGE_SPEED, 0, 0, 0, command.speed, ramp, 0, 0, 0, 0
            pilot.mav.command_int_send(1, 1, mav.MAV_FRAME_GLOBAL, *change)


def guided(vehicle: vehicles.Vehicle, changes: dict[str, Any], folder: Path) -> Ranges:
    """Take off, orbit the rehearsal's convoy, and judge the true positions."""
    mission = Mission.of(vehicle)
    with contextlib.closing(Pilot(vehicle)) as pilot, vehicles.simulator(vehicle, folder, SPEEDUP):
        pilot.connect()
        pilot.stream('GLOBAL_POSITION_INT', 20)
        pilot.take_off()
        pilot.hand_over()
        loop = Loop(pilot, mission, changes)
        pilot.meanwhile = loop.step
        pilot.wait('the end', lambda: pilot.uptime > loop.start + END, patience=2 * END)
        times, agent = mission.place([t for t in pilot.truth if t[0] >= loop.start + SETTLED])
    return Ranges.of(agent, mission.route.positions(times - loop.start))


def table() -> Table | str:
    """Fly each of SETTINGS, and then the least loiter that keeps the standoff."""
    vehicle, folder = vehicles.VEHICLES['arduplane_wind'], vehicles.emptied(Path('out/wind'))
    if not vehicle.program.is_file():
        return f'skipped: {vehicles.missing(vehicle)}'
    vehicle = rival.convoys(vehicle, folder)['rehearsal']
    flown = {
        title: guided(vehicle, changes, vehicles.emptied(folder / str(number)))
        for number, (title, changes) in enumerate(SETTINGS.items())
    }
    radius, ranges = rival.least_circle(vehicle, folder)
    flown[f'loiter, {radius} m'] = ranges
    rows = [[title, *(f'{each:.1f}' for each in found)] for title, found in flown.items()]
    return Table(['flown by', 'mean range (m)', 'closest (m)', 'laps'], rows)
