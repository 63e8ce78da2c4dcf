"""What is done to a vehicle in flight. Each returns a row of what was seen."""

import math
import os
import threading
import time
from collections.abc import Iterator

import numpy as np
import psutil
from mavros_msgs.srv import MessageInterval
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

from benchmark.autopilots.flight import Flight
from benchmark.autopilots.track import END, SETTLED, Ranges

OUTAGE = 15.0  # s
RECOVERY = 25.0  # s
LOCAL_POSITION_NED = 32
STARVED = 0.03  # of the time in which MAVROS may run
SLICE = 0.1  # s


def orbit(flight: Flight) -> tuple[float, float, Ranges]:
    """Return the RMS and the worst error, and the ranges. The closest counts from the start."""
    began, start = time.time(), flight.fixes[0][0][0]
    flight.fly(start + END - began)
    errors = flight.errors(start + SETTLED, start + END)
    ranges = Ranges.of(*flight.positions(start + SETTLED, start + END)[1:])
    closest = Ranges.of(*flight.positions(began, start + END)[1:]).closest
    return math.sqrt(np.mean(errors**2)), np.abs(errors).max(), ranges._replace(closest=closest)


def _during(flight: Flight, duration: float) -> list[str]:
    """Fly on, and describe it."""
    start = time.time()
    flight.fly(duration)
    times, agent, targets = flight.positions(start, time.time())
    last = np.searchsorted(times, times[-1] - 1)
    speed = abs(agent[-1] - agent[last]) / (times[-1] - times[last])
    motion = f'{abs(agent[-1] - agent[0]):.0f} m away, at {speed:.1f} m/s'
    states = [' > '.join(flight.seen(node, start)) for node in ('guidance_node', 'autopilot_node')]
    return [*states, motion, f'{Ranges.of(agent, targets).closest:.1f}']


def _recovery(flight: Flight) -> str:
    """Fly on, and say whether the orbit came back by itself."""
    start = time.time()
    flight.fly(RECOVERY)
    now, state = time.time(), flight.seen('guidance_node', start)[-1]
    errors = flight.errors(now - 1, now)
    off = f', {np.abs(errors).max():.1f} m off' if len(errors) else ''
    closest = Ranges.of(*flight.positions(start, now)[1:]).closest
    return f'{state}{off}, closest {closest:.1f} m'


def faults(flight: Flight) -> Iterator[list[str]]:
    """Cause each fault in turn."""
    pilot = flight.pilot
    pilot.hold()
    seen = _during(flight, OUTAGE)
    pilot.hand_over()
    yield ['pilot takes over', *seen, _recovery(flight)]

    convoy = flight.process('convoy_node')  # Paused, the convoy stands still and says nothing.
    convoy.suspend()
    seen = _during(flight, OUTAGE)
    convoy.resume()
    yield ['targets lost', *seen, _recovery(flight)]

    request = MessageInterval.Request(message_id=LOCAL_POSITION_NED, message_rate=-1.0)
    flight.call(MessageInterval, 'mavros/set_message_interval', request)
    seen = _during(flight, OUTAGE)
    pilot.hand_over()
    yield ['odometry switched off', *seen, _recovery(flight)]

    yield starve(flight)


def starve(flight: Flight, share: float = STARVED) -> list[str]:
    """Let MAVROS run for only a `share` of the time."""
    every = psutil.Process().children(recursive=True)
    mavros, over = next(each for each in every if each.name() == 'mavros_node'), threading.Event()

    def throttle() -> None:
        if priority := os.sched_getparam(0).sched_priority:  # Under chrt, pre-empt MAVROS.
            os.sched_setparam(0, os.sched_param(priority + 1))
        while not over.is_set():
            mavros.suspend()
            time.sleep((1 - share) * SLICE)
            mavros.resume()
            time.sleep(share * SLICE)

    thread, start = threading.Thread(target=throttle), time.time()
    thread.start()
    try:
        flight.until('guidance to let go', lambda: flight.state != 'orbiting', 120)
        noticed = f'after {time.time() - start:.1f} s, '
        closest = Ranges.of(*flight.positions(start, time.time())[1:]).closest
        flight.fly(0.5)
        noticed += f'{flight.cause}: '
        states, *seen, later = _during(flight, OUTAGE)
    finally:
        over.set()
        thread.join()
    flight.until('MAVROS to catch up', lambda: flight.state != 'no odometry')
    flight.take_over()
    return [
        'MAVROS starved',
        noticed + states,
        *seen,
        f'{closest:.1f}, then {later}',
        _recovery(flight),
    ]


def climb(flight: Flight) -> str:
    """Set `altitude` 20 m higher and, if the profile has room, `speed` to `max_speed`."""
    pilot, changes = flight.pilot, {'altitude': flight.pilot.height + 20}
    if flight.mission.top_speed > flight.mission.speed:
        changes['speed'] = flight.mission.top_speed

    def change(values: dict[str, float]) -> None:
        parameters = [Parameter(n, value=float(v)).to_parameter_msg() for n, v in values.items()]
        request = SetParameters.Request(parameters=parameters)
        flight.call(SetParameters, 'guidance_node/set_parameters', request)

    change(changes)
    flight.fly(40)
    asked = f'{changes["altitude"]:.1f} m, {changes.get("speed", flight.mission.speed):g} m/s'
    own = pilot.last['VFR_HUD']
    height = own.alt - pilot.vehicle.home[2]
    flown = f'{pilot.height:.1f} m ({height:.1f} by its own), {own.airspeed:.1f} m/s'
    change({'speed': flight.mission.speed})
    return f'asked for {asked}; flew {flown}'
