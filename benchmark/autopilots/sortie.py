"""The steps of a sortie before and after the orbit. Each returns what was seen, in words."""

import itertools
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmark.autopilots import vehicles
from benchmark.autopilots.flight import Flight, launched
from benchmark.autopilots.pilot import SWITCH
from convoy_guidance_ros.nodes.mavros.status_text import PREFIX

FAILSAFE_MODES = {'copter': 'RTL', 'rover': 'HOLD', 'plane': 'LOITER'}


def equipped(vehicle: vehicles.Vehicle, folder: Path) -> vehicles.Vehicle:
    """Return the vehicle with a failsafe mode and, on ArduPilot, a switch."""
    mode = 'LOITER' if vehicle.px4 else FAILSAFE_MODES[vehicle.kind]
    return vehicle.with_values(
        folder, failsafe_mode=mode, enable_channel=SWITCH * (not vehicle.px4)
    )


def _climb(flight: Flight, start: float) -> str:
    """Describe a take-off, up to now. Guidance takes over after it."""
    pilot = flight.pilot
    _, path = flight.mission.place([each for each in pilot.truth if each[0] >= start])
    moved = f', {np.abs(path - path[0]).max():.2f} m sideways' * (pilot.vehicle.kind == 'copter')
    states = ' > '.join(flight.seen('guidance_node', start))
    flight.take_over()
    flight.fly(5)
    own = pilot.last['GLOBAL_POSITION_INT'].relative_alt / 1e3
    height = f'{pilot.height:.1f} m ({own:.1f} by its own) of {pilot.vehicle.height:g} m'
    return f'{states}{moved}; then orbiting' + f' at {height}' * bool(pilot.vehicle.height)


def take_off(flight: Flight) -> str:
    """Arm and take off, with guidance enabled already."""
    start = time.time()
    flight.pilot.take_off()
    return _climb(flight, start)


def rest(flight: Flight) -> Iterator[tuple[str, str]]:
    """Yield each step that follows the orbit, with what was seen."""
    vehicle = flight.pilot.vehicle
    if not vehicle.px4:
        yield 'switch', switch(flight)
    if vehicle.kind == 'plane' and not vehicle.px4:
        yield from fence(flight)
    if vehicle.kind == 'copter' and not vehicle.px4:
        yield 'a second launch', launch_again(flight, Path(vehicle.profile).parent)
    yield 'guidance killed', kill_guidance(flight)
    yield 'return and landing', land(flight)
    if vehicle.kind == 'copter':
        yield 'take-off, enabled at 0.5 m', take_off_again(flight)
    yield 'texts', texts(flight)
    if vehicle.kind != 'plane':
        flight.enable()
        flight.pilot.take_off()  # A rover is armed again.
        flight.take_over()
        flight.fly(10)
        yield 'launcher killed', kill_launcher(flight)


def switch(flight: Flight) -> str:
    """Move the switch on and off again, and then on."""
    pilot, taken = flight.pilot, []
    pilot.switch = True
    flight.fly(2)
    for pilot.switch in False, True:
        start = time.time()
        flight.until('the switch', lambda: (flight.state != 'disabled') == pilot.switch, 20)
        taken.append(time.time() - start)
    flight.take_over()
    return 'disabled in {:.1f} s, enabled in {:.1f} s'.format(*taken)


def fence(flight: Flight) -> Iterator[tuple[str, str]]:
    """Breach ArduPlane's fence: led out by guidance, then by the pilot with and without it."""
    pilot = flight.pilot

    def breach(radius: float) -> str:
        settings = {'TYPE': 2, 'RADIUS': radius, 'ACTION': 6, 'RET_ALT': 60, 'ENABLE': 1}
        for name, value in settings.items():
            pilot.set_parameter(f'FENCE_{name}', value)
        flight.until('the breach', lambda: flight.from_home() > radius)
        start = time.time()
        flight.until('the return', lambda: flight.from_home() < 150)
        taken, farthest = time.time() - start, flight.from_home_since(start).max()
        flight.fly(15)
        seen = f'{flight.state}, {flight.from_home():.0f} m from home'
        pilot.set_mode('LOITER')
        pilot.set_parameter('FENCE_ENABLE', 0)
        return (
            f'{farthest - radius:.0f} m beyond {radius:.0f} m, back in {taken:.0f} s; then {seen}'
        )

    def outbound() -> bool:
        path = flight.from_home_since(time.time() - 1)
        return path[-1] > 300 and path[-1] - path[0] > 15

    flight.until('it to fly away from home', outbound)
    radius = flight.from_home() + 40
    yield 'fence, breached by guidance', breach(radius)
    for enabled in (True, False):
        flight.enable(enabled)
        pilot.set_mode('CRUISE')
        yield f'fence, breached by the pilot, {"en" if enabled else "dis"}abled', breach(radius)
    flight.enable()
    flight.take_over()


def launch_again(flight: Flight, folder: Path) -> str:
    """Launch the same profile in the orbit, check, and disable five times from a terminal."""
    call = (
        'ros2',
        'service',
        'call',
        '/guidance_node/enable',
        'std_srvs/srv/SetBool',
        'data: false',
    )
    log, stopped = folder / 'second.log', 0
    with launched(flight.pilot.vehicle, flight.mission, log):
        flight.until('it to stand by', lambda: 'guidance_node]: standing by' in log.read_text())
        passed = flight.check(folder / 'second_check.log')
        for _ in range(5):
            flight.enable()
            flight.until('it to fly', lambda: flight.speed > 2)
            flight.run(folder / 'call.log', *call)
            flight.fly(4)
            stopped += flight.speed < 0.3
    flight.fly(2)
    flight.enable()
    flight.take_over()
    return f'stood by; check {"passed" if passed else "failed"}; stopped by {stopped} of 5 calls'


def kill_guidance(flight: Flight) -> str:
    """Kill it in the orbit. The mode is timed by the pilot's own link."""
    pilot = flight.pilot
    flight.fly(10)
    before, start = pilot.last['HEARTBEAT'].custom_mode, time.time()
    flight.process('guidance_node').kill()
    flight.until('a failsafe', lambda: pilot.last['HEARTBEAT'].custom_mode != before, 30)
    seen = f'{pilot.mode} after {time.time() - start:.1f} s'
    flight.until('a restart', lambda: any('restarted' in text for _, text in pilot.texts))
    flight.fly(3)
    return f'{seen}; guidance came back {flight.state}'


def land(flight: Flight) -> str:
    """Take over again, and have the autopilot return and land."""
    pilot = flight.pilot
    flight.enable()
    flight.take_over()
    flight.fly(5)
    start = time.time()
    pilot.return_home()
    if pilot.vehicle.kind != 'copter':  # A multicopter lands by itself.
        flight.until('the return', lambda: flight.from_home() < (200 if pilot.height > 1 else 5))
        pilot.land()
    flight.until('the disarm', lambda: not pilot.armed)
    flight.fly(3)
    states = ' > '.join(flight.seen('guidance_node', start))
    return f'{states}; disarmed {flight.from_home():.0f} m from home'


def take_off_again(flight: Flight) -> str:
    """Take off after the landing, and enable guidance early in the climb."""
    start = time.time()
    flight.pilot.take_off(until=0.5)
    flight.enable()
    flight.pilot.take_off()
    return _climb(flight, start)


def texts(flight: Flight) -> str:
    """Hold the texts that reached the pilot's own link against guidance's states."""
    flight.fly(5)
    times, said = zip(*flight.pilot.texts, strict=True)
    heard = [text.removeprefix(PREFIX).split(':')[0] for text in said]
    states = flight.seen('guidance_node', times[0])
    common = [0] * (len(heard) + 1)  # The longest common subsequence, a row at a time.
    for state in states:
        matched = (before + (state == text) for before, text in zip(common, heard, strict=False))
        common = list(itertools.accumulate(map(max, common, [0, *matched]), max))
    arrived = common[-1]
    busiest = max(sum(0 <= other - each < 10 for other in times) for each in times)
    return f'{arrived} of {len(states)} states; {len(said)} texts, at most {busiest} in 10 s'


def kill_launcher(flight: Flight) -> str:
    """SIGKILL `ros2 launch` in the orbit."""
    pilot, start = flight.pilot, time.time()
    before, nodes = pilot.last['HEARTBEAT'].custom_mode, flight.launcher.children()
    flight.launcher.kill()
    flight.until('a failsafe', lambda: pilot.last['HEARTBEAT'].custom_mode != before, 30)
    seen = f'{pilot.mode} after {time.time() - start:.1f} s'
    flight.until('the nodes to end', lambda: all(map(vehicles.has_ended, nodes)), 30)
    return f'{seen}; all {len(nodes)} nodes ended in {time.time() - start:.1f} s'
