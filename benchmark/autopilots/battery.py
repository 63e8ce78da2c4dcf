"""A multicopter flies out its simulated battery and lands, and then returns to its moved home."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from benchmark.autopilots import each_vehicle
from benchmark.autopilots.vehicles import HOME, Vehicle
from convoy_guidance_ros.sim.gnss import Globe

if TYPE_CHECKING:
    from benchmark.autopilots.flight import Flight

ENDURANCE = 805.0  # s, as stated: 15% more than either battery lasts
BATTERIES = {False: 'BATT_CAPACITY 5500', True: 'SIM_BAT_DRAIN 700\nSIM_BAT_MIN_PCT 0'}  # by `px4`
SITE = Globe(HOME[:2]).fix(-60 + 0j)
ORDERS = 5
CHANGED = 0.5  # m/s, by which a command must be slower than any of the second before the order


def _at(flight: 'Flight', latitude: float, longitude: float) -> complex:
    return complex(flight.mission.place([(0.0, latitude, longitude)])[1][0])


def _here(flight: 'Flight') -> complex:
    return _at(flight, *flight.pilot.truth[-1][1:3])


def _home(flight: 'Flight') -> tuple[complex, float]:
    """Return the autopilot's home, and its height above the sea."""
    home = flight.pilot.last['HOME_POSITION']
    return _at(flight, home.latitude / 1e7, home.longitude / 1e7), home.altitude / 1e3


def _charge(flight: 'Flight') -> int:
    return flight.pilot.last['SYS_STATUS'].battery_remaining


def _orders(flight: 'Flight') -> str:
    """Time `hold`, from its publication to the stamp of the first command that slows down."""
    from geometry_msgs.msg import TwistStamped
    from std_msgs.msg import String

    from convoy_guidance_ros.core.timing import seconds

    commands = flight.listen(TwistStamped, 'mavros/setpoint_velocity/cmd_vel')
    publisher, delays = flight.node.create_publisher(String, 'order', 1), []
    for _ in range(ORDERS):
        flight.fly(9)
        sent = time.time()
        publisher.publish(String(data='hold'))
        flight.fly(2)
        publisher.publish(String(data='resume'))
        times = np.array([seconds(each.header.stamp) for each in commands]) - sent
        speeds = np.array(
            [abs(each.twist.linear.x + 1j * each.twist.linear.y) for each in commands]
        )
        slower = speeds < speeds[(times > -1) & (times < 0)].min() - CHANGED
        delays.append(times[slower & (times > 0)].min(initial=np.inf))
    return ', '.join(f'{each:.2f}' for each in delays) + ' s'


def _last_the_battery(flight: 'Flight', say: Callable[[str, str], None]) -> None:
    """The carrier never stops, so the agent must give it up for the fixed site."""
    pilot, start, full = flight.pilot, time.time(), _charge(flight)
    flight.fly(20)
    say('from `hold` to a changed command', _orders(flight))
    flight.until('it to leave', lambda: flight.state == 'returning', ENDURANCE)
    left, lasts = time.time(), (time.time() - start) * 100 / (full - _charge(flight))
    say('battery', f'lasts {lasts:.0f} s, stated {ENDURANCE:.0f} s; left at {_charge(flight)}%')
    flight.until('it to arrive', lambda: flight.state == 'arrived')
    arrived, site = time.time(), _at(flight, *SITE)
    say('arrived', f'{abs(_here(flight) - site):.1f} m from the site, with {_charge(flight)}%')
    flight.until('the landing mode', lambda: 'LAND' in pilot.mode, 20)
    asked, charges = time.time() - arrived, list[int]()
    pilot.listeners.append(lambda _: charges.append(_charge(flight)))  # PX4's fills when disarmed.
    flight.until('the disarm', lambda: not pilot.armed)
    landed = f'landed {abs(_here(flight) - site):.1f} m from the site, with {min(charges)}%'
    say('handed over', f'LAND after {asked:.1f} s; {landed}')
    for at, text in pilot.texts:
        if any(word in text for word in ('on station', 'returning', 'arrived')):
            say(f'text, at {at - left:+.0f} s from leaving', text)
    _, agent, targets = flight.positions(start, time.time())
    closest = np.abs(agent[:, None] - targets).min()
    say('closest approach', f'{closest:.1f} m of {flight.mission.standoff:g} m')


def _return_home(flight: 'Flight', say: Callable[[str, str], None]) -> None:
    """Take off with a new battery, and have the autopilot return from the orbit."""
    from benchmark.autopilots.pilot import mav

    pilot, take_off = flight.pilot, _here(flight)
    pilot.command(mav.MAV_CMD_BATTERY_RESET, 1, 100)
    flight.fly(5)
    flight.enable()
    pilot.take_off(until=3)
    home, height = _home(flight)
    say('home, armed again', f'{abs(home - take_off):.1f} m from the vehicle')
    pilot.take_off()
    flight.take_over()
    gaps = []
    for _ in range(80):
        flight.fly(1)
        gaps.append(min(abs(_home(flight)[0] - _at(flight, *f[-1][1:])) for f in flight.fixes))
    pilot.return_home()
    flight.fly(3)
    home, now = _home(flight)
    kept = f'{min(gaps):.0f} m or more from the vehicles, at last {gaps[-1]:.0f} m'
    say('home, in the orbit', f'{kept}; its height changed by {now - height:.2f} m')
    flight.until('the disarm', lambda: not pilot.armed)
    here = _here(flight)
    say(
        'RTL',
        f'landed {abs(here - home):.1f} m from home, {abs(here - take_off):.0f} m from take-off',
    )


def _fly(vehicle: Vehicle, folder: Path, add: Callable[..., None]) -> None:
    if vehicle.kind != 'copter':
        add('skipped', 'it is no multicopter')
        return
    from benchmark.autopilots.flight import airborne

    def say(step: str, seen: str) -> None:
        add('journeys', step, seen)

    journey = {'endurance': ENDURANCE, 'landing_sites': list(SITE), 'carrier': 'target_1'}
    vehicle = vehicle._replace(parameters=BATTERIES[vehicle.px4])
    vehicle = vehicle.with_values(folder, **journey, landing_mode='LAND', move_home=True)
    with airborne(vehicle, folder) as flight:
        for name in ('SYS_STATUS', 'HOME_POSITION'):
            flight.pilot.stream(name, 2)
        _last_the_battery(flight, say)
        _return_home(flight, say)


def table() -> str:
    """Fly the multicopters that VEHICLES names in the environment, or else both."""
    return each_vehicle({'journeys': ['vehicle', 'step', 'seen']}, Path('out/battery'), _fly)
