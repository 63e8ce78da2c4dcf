"""ArduCopter round an ArduRover that is heard over MAVLink, and a phone that follows it."""

import contextlib
import itertools
import math
import secrets
import subprocess
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from benchmark.autopilots import vehicles
from benchmark.autopilots.vehicles import HOME, VEHICLES
from benchmark.table import Table
from convoy_guidance_ros.sim.gnss import Globe

if TYPE_CHECKING:
    from benchmark.autopilots.flight import Flight
    from benchmark.autopilots.track import Mission

SYSTEM, DRIVER_PORT, MAVLINK_PORT, PHONE_PORT = 7, 14551, 14560, 5055
# The rover sends its position at 4 Hz and its receiver's state at 2 Hz, unasked.
ROVER = f'SYSID_THISMAV {SYSTEM}\nSR1_POSITION 4\nSR1_EXT_STAT 2\nWP_SPEED 1.8\n'
CORNERS = (90, 90 + 70j, 70j, 0j)  # m east and north of its start
BEHIND, BESIDE = 15.0, -6j  # s after the rover, and m from its track, that the phone drives
INTERVAL, DELAY = 2, 0.4  # s between the phone's fixes, and from each to its request
ACCURACY, WANDER = 3.0, 30.0  # m that the phone states and errs by; s over which the error changes
STAGES = {'both orbited': 150.0, 'the phone excluded': 60.0, 'both again': 40.0}  # s


class Convoy:
    """Drives the rover, and plays the phone with curl. Call `run` on a thread of its own."""

    def __init__(self, mission: 'Mission', secret: str) -> None:
        from benchmark.autopilots.pilot import Pilot

        self.rover = Pilot(VEHICLES['ardurover']._replace(system=SYSTEM), time.time, DRIVER_PORT)
        self.driving, self.ending = threading.Event(), threading.Event()
        self._mission, self._globe, self._secret = mission, Globe(mission.datum), secret
        self._random, self._error = np.random.default_rng(0), 0j

    def positions(self, times: np.ndarray) -> np.ndarray:
        """Return the (T, 2) true positions of the phone and the rover."""
        track = self._mission.place(self.rover.truth[:])
        return np.stack([np.interp(times - BEHIND, *track) + BESIDE, np.interp(times, *track)], 1)

    def run(self) -> None:
        """Report from the start, and drive round the corners once `driving` is set."""
        corners, corner, measured = itertools.cycle(CORNERS), None, math.ceil(time.time())
        while not self.ending.is_set():
            self.rover.poll()
            if time.time() < measured + DELAY:
                continue
            phone, rover = self.positions(np.array([measured]))[0]
            self._report(phone, measured)
            measured += INTERVAL
            if self.driving.is_set() and (corner is None or abs(rover - corner) < 5):
                corner = next(corners)
                self.rover.go_to(*self._globe.fix(corner))

    def _report(self, position: complex, measured: int) -> None:
        kept = math.exp(-INTERVAL / WANDER)
        fresh = complex(*self._random.normal(0, ACCURACY / math.sqrt(2), 2))
        self._error = kept * self._error + math.sqrt(1 - kept**2) * fresh
        latitude, longitude = self._globe.fix(position + self._error)
        query = f'id=tail&timestamp={measured}&lat={latitude}&lon={longitude}&accuracy={ACCURACY}'
        url = f'http://127.0.0.1:{PHONE_PORT}/{self._secret}?{query}'
        subprocess.run(['curl', '-s', '--noproxy', '*', '-m', '1', '-X', 'POST', url])


@contextlib.contextmanager
def _on_the_road(mission: 'Mission', folder: Path, secret: str) -> Iterator[Convoy]:
    convoy, rover = Convoy(mission, secret), VEHICLES['ardurover']._replace(parameters=ROVER)
    ports, home = (DRIVER_PORT, MAVLINK_PORT), (*mission.datum, HOME[2])
    with (
        contextlib.closing(convoy.rover),
        vehicles.simulator(
            rover._replace(home=home), vehicles.emptied(folder / 'rover'), 1, ports, 1
        ),
    ):
        convoy.rover.connect()
        convoy.rover.take_off()
        thread = threading.Thread(target=convoy.run)
        thread.start()
        try:
            yield convoy
        finally:
            convoy.ending.set()
            thread.join()


def _stage(name: str, flight: 'Flight', convoy: Convoy, folder: Path) -> list[object]:
    from benchmark.autopilots.track import Ranges

    began, excluded = time.time(), '[tail]' if 'excluded' in name else '[]'
    words = 'ros2', 'param', 'set', '--no-daemon', '--spin-time', '3', '/encirclement_node'
    flight.run(log := folder / 'param.log', *words, 'excluded_targets', excluded)
    if 'successful' not in log.read_text():
        raise RuntimeError(log.read_text())
    flight.fly(began + STAGES[name] - time.time())
    times, agent = flight.mission.place([each for each in flight.pilot.truth if each[0] >= began])
    targets = convoy.positions(times)
    closest = np.abs(agent[:, None] - targets).min(axis=0)
    return [
        name,
        *(f'{each:.1f}' for each in (*closest, flight.mission.standoff)),
        f'{np.abs(np.diff(targets[::20, 1])).sum():.0f}',
        f'{Ranges.of(agent, targets).laps:.1f}',
        f'{flight.orbits[-1][1].ellipse.a:.0f}',
        ' > '.join(flight.seen('guidance_node', began)),
    ]


def table() -> Table | str:
    """Fly once, and judge on both simulators' true positions."""
    if reason := vehicles.missing(VEHICLES['arducopter']) or vehicles.missing(
        VEHICLES['ardurover']
    ):
        return f'skipped: {reason}'
    from benchmark.autopilots.flight import enabled
    from benchmark.autopilots.track import Mission

    folder, secret = vehicles.emptied(Path('out/real_convoy')), secrets.token_hex(16)
    (folder / 'secret').write_text(secret)
    copter = VEHICLES['arducopter'].with_values(
        folder,
        target_topics=['tail/fix', 'lead/fix'],
        target_sources=['phone:tail', f'mavlink:{SYSTEM}'],
        mavlink_listen=f'127.0.0.1:{MAVLINK_PORT}',
        phone_listen=f'127.0.0.1:{PHONE_PORT}',
        feed_secret_file='secret',
    )
    mission = Mission.of(copter)._replace(rehearsed=False)
    with (
        _on_the_road(mission, folder, secret) as convoy,
        enabled(copter, folder, mission=mission) as flight,
    ):
        flight.pilot.take_off()
        flight.take_over()
        convoy.driving.set()
        rows = [_stage(name, flight, convoy, folder) for name in STAGES]
    header = ['', 'closest to the phone (m)', 'to the rover (m)', 'standoff (m)', 'driven (m)']
    return Table([*header, 'laps', 'semi-major axis at the end (m)', 'guidance'], rows)
