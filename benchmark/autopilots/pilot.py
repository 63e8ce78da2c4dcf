"""Plays the pilot on a MAVLink link of its own, and records the simulator's true position."""

import math
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from pymavlink import mavutil
from pymavlink.dialects.v20 import ardupilotmega as mav

from benchmark.autopilots.vehicles import HOME, Vehicle
from convoy_guidance_ros.sim.gnss import Globe

PX4_MODES = {
    'OFFBOARD': (6, 0),
    'AUTO.TAKEOFF': (4, 2),
    'AUTO.LOITER': (4, 3),
    'AUTO.RTL': (4, 5),
    'AUTO.LAND': (4, 6),
}
SWITCH = 6  # the RC channel that enables guidance
APPROACH = 600.0  # m south of home, where an aircraft starts its descent
PATIENCE = 240.0  # s of real time for any one condition


class Pilot:
    """Nothing is read from the link but in `wait` and `poll`."""

    def __init__(
        self,
        vehicle: Vehicle,
        clock: Callable[[], float] | None = None,
        port: int = 14550,
    ) -> None:
        """`clock` stamps the true positions. Without one, the autopilot's own does."""
        self.uptime = 0.0  # s, by the autopilot
        self.vehicle, self.clock = vehicle, clock or (lambda: self.uptime)
        self.truth: list[tuple[float, float, float, float]] = []  # time, latitude, longitude, m up
        self.last: dict[str, Any] = {}  # message, by type
        self.meanwhile: Callable[[], object] = bool  # called at every poll
        self.listeners: list[Callable[[Any], None]] = []  # called with every message
        self.switch = False
        self.texts: list[tuple[float, str]] = []  # guidance's, as they came
        self.said: deque[str] = deque(maxlen=8)
        self._link = mavutil.mavlink_connection(f'udpin:127.0.0.1:{port}', source_system=255)
        self._link.mav = self.mav = mav.MAVLink(self._link, srcSystem=255)
        self.mav.robust_parsing = True  # ArduPilot greets in plain text.
        self._system, self._beat = vehicle.system, -math.inf

    def close(self) -> None:
        """Free the port."""
        self._link.close()

    def poll(self) -> None:
        """Take in what has come, and keep a ground station's heartbeat and sticks going."""
        self._link.select(0.02)
        self.meanwhile()
        while data := self._link.recv():
            for message in self.mav.parse_buffer(data) or ():
                for listener in self.listeners:
                    listener(message)
                if message.get_srcComponent() == 1:  # The autopilot also passes on MAVROS's.
                    self._take(message)
                elif message.get_type() == 'STATUSTEXT':
                    self.texts.append((self.clock(), message.text))
        if self.last and self.uptime - self._beat > 0.2:
            self._beat = self.uptime
            self.mav.heartbeat_send(mav.MAV_TYPE_GCS, mav.MAV_AUTOPILOT_INVALID, 0, 0, 0)
            if not self.vehicle.px4:
                sticks = [0] * 8
                sticks[2] = 1500 * (self.height > 1)  # mid throttle
                sticks[SWITCH - 1] = 2000 if self.switch else 1000
                self.mav.rc_channels_override_send(self._system, 1, *sticks)

    def _take(self, message: Any) -> None:
        kind = message.get_type()
        self.last[kind] = message
        if kind == 'ATTITUDE':
            self.uptime = message.time_boot_ms / 1e3
        elif kind == 'STATUSTEXT':
            self.said.append(message.text)
        elif kind == 'SIM_STATE':
            place = (
                message.lat_int / 1e7,
                message.lon_int / 1e7,
                message.alt - self.vehicle.home[2],
            )
            self.truth.append((self.clock(), *place))
        elif kind == 'HIL_STATE_QUATERNION':
            place = (
                message.lat / 1e7,
                message.lon / 1e7,
                message.alt / 1e3 - self.vehicle.home[2],
            )
            self.truth.append((self.clock(), *place))

    def wait(
        self,
        what: str,
        done: Callable[[], Any],
        ask: Callable[[], Any] = bool,
        patience: float = PATIENCE,
    ) -> None:
        """Ask once a second until it is done."""
        asked, deadline = -math.inf, time.monotonic() + patience
        while not done():
            if time.monotonic() > deadline:
                raise TimeoutError(f'gave up waiting for {what}; last said: {list(self.said)}')
            if time.monotonic() - asked > 1:
                asked = time.monotonic()
                ask()
            self.poll()

    def command(self, number: int, *parameters: float) -> None:
        """Send a COMMAND_LONG."""
        self.mav.command_long_send(
            self._system, 1, number, 0, *parameters, *[0] * (7 - len(parameters))
        )

    @property
    def height(self) -> float:
        """The true height above home, m."""
        return self.truth[-1][3] if self.truth else 0.0

    @property
    def armed(self) -> bool:
        """Whether the autopilot is armed."""
        return bool(self.last['HEARTBEAT'].base_mode & mav.MAV_MODE_FLAG_SAFETY_ARMED)

    def set_parameter(self, name: str, value: float) -> None:
        """Set one of the autopilot's parameters, and wait for its echo."""
        self.last.pop('PARAM_VALUE', None)
        self.wait(
            name,
            lambda: getattr(self.last.get('PARAM_VALUE'), 'param_id', '') == name,
            lambda: self.mav.param_set_send(
                self._system, 1, name.encode(), value, mav.MAV_PARAM_TYPE_REAL32
            ),
        )

    @property
    def mode(self) -> str:
        """The autopilot's mode."""
        return mavutil.mode_string_v10(self.last['HEARTBEAT'])

    def set_mode(self, name: str) -> None:
        """Change mode, and wait until the autopilot is in it."""
        if self.vehicle.px4:
            main, sub = words = PX4_MODES[name]
            number = main << 16 | sub << 24
        else:
            names = mavutil.mode_mapping_byname(self.last['HEARTBEAT'].type)
            number, words = names[name], (names[name], 0)
        self.wait(
            name,
            lambda: self.last['HEARTBEAT'].custom_mode == number,
            lambda: self.command(mav.MAV_CMD_DO_SET_MODE, 1, *words),
        )

    def hold(self) -> None:
        """Enter the mode that a pilot would, to hold the vehicle where it is."""
        ardupilot = 'HOLD' if self.vehicle.kind == 'rover' else 'LOITER'
        self.set_mode('AUTO.LOITER' if self.vehicle.px4 else ardupilot)

    def hand_over(self) -> None:
        """Enter the mode in which the autopilot obeys."""
        self.set_mode('OFFBOARD' if self.vehicle.px4 else 'GUIDED')

    def connect(self) -> None:
        """Wait for the autopilot, and ask for the truth."""
        self.wait('a heartbeat', lambda: 'HEARTBEAT' in self.last)
        truth = 'HIL_STATE_QUATERNION' if self.vehicle.px4 else 'SIM_STATE'
        for name, rate in (
            ('ATTITUDE', 20),
            (truth, 20),
            ('VFR_HUD', 5),
            ('GLOBAL_POSITION_INT', 2),
            ('GPS_RAW_INT', 1),
        ):
            self.stream(name, rate)
        if self.vehicle.px4 and self.vehicle.kind == 'plane':
            # TECS's height reference starts at sea level, and rises at only 3 m/s. An aircraft
            # that takes off before that has reached the ground dives after it.
            self.wait('TECS', lambda: self.uptime > self.vehicle.home[2] / 2.5)

    def stream(self, name: str, rate: float) -> None:
        number = getattr(mav, f'MAVLINK_MSG_ID_{name}')
        self.last.pop('COMMAND_ACK', None)
        self.wait(
            name,
            lambda: name in self.last and 'COMMAND_ACK' in self.last,
            lambda: self.command(mav.MAV_CMD_SET_MESSAGE_INTERVAL, number, 1e6 / rate),
        )

    def take_off(self, until: float | None = None) -> None:
        """Arm, and climb towards the vehicle's height. Return at `until` m, or nearly there."""
        vehicle = self.vehicle

        def go() -> None:
            self.command(mav.MAV_CMD_COMPONENT_ARM_DISARM, 1)
            if vehicle.kind == 'copter' and not vehicle.px4:
                self.command(mav.MAV_CMD_NAV_TAKEOFF, 0, 0, 0, 0, 0, 0, vehicle.height)

        def climbed(height: float) -> bool:
            return self.armed and (not vehicle.height or self.height > height)

        if not self.armed:
            self.origin()
            if vehicle.px4:
                self.set_parameter('MIS_TAKEOFF_ALT', vehicle.height)
                self.set_mode('AUTO.TAKEOFF')
            else:
                self.set_mode('TAKEOFF' if vehicle.kind == 'plane' else 'GUIDED')
            self.wait('lift-off', lambda: climbed(0.5), go)
        self.wait('the climb', lambda: climbed(until or 0.9 * vehicle.height))
        if not until and (vehicle.px4 or vehicle.kind == 'plane'):  # The pilot must hand over.
            self.wait('it to level off', lambda: abs(self.last['VFR_HUD'].climb) < 0.1)

    def go_to(self, latitude: float, longitude: float) -> None:
        """Send a rover in GUIDED to a place."""
        place, only_position = (round(latitude * 1e7), round(longitude * 1e7), 0), 0b110111111100
        frame = mav.MAV_FRAME_GLOBAL_RELATIVE_ALT_INT
        self.mav.set_position_target_global_int_send(
            0, self._system, 1, frame, only_position, *place, *[0] * 8
        )

    def return_home(self) -> None:
        """Enter the autopilot's own return."""
        self.set_mode('AUTO.RTL' if self.vehicle.px4 else 'RTL')

    def land(self) -> None:
        """Land an aircraft, or disarm a rover."""
        if self.vehicle.kind == 'rover':
            self.hold()
            self.wait(
                'the disarm',
                lambda: not self.armed,
                lambda: self.command(mav.MAV_CMD_COMPONENT_ARM_DISARM, 0),
            )
        elif self.vehicle.px4:
            self.set_mode('AUTO.LAND')
        else:
            items = [(0, 0), (APPROACH, 50), (APPROACH * 2 / 3, 30), (0, 0)]  # The first is home.
            self.mav.mission_count_send(1, 1, len(items))
            for number, (south, height) in enumerate(items):
                command = mav.MAV_CMD_NAV_LAND if number == 3 else mav.MAV_CMD_NAV_WAYPOINT
                latitude, longitude = Globe(HOME[:2]).fix(-1j * south)
                place = round(latitude * 1e7), round(longitude * 1e7), height
                frame = mav.MAV_FRAME_GLOBAL_RELATIVE_ALT
                self.mav.mission_item_int_send(
                    1, 1, number, frame, command, 0, 1, 0, 0, 0, 0, *place
                )
            self.set_mode('AUTO')

    def origin(self) -> tuple[float, float]:
        """Return the latitude and longitude of the autopilot's local origin."""
        self.last.pop('GPS_GLOBAL_ORIGIN', None)
        self.wait(
            'an origin',
            lambda: getattr(self.last.get('GPS_GLOBAL_ORIGIN'), 'latitude', 0),
            lambda: self.command(
                mav.MAV_CMD_REQUEST_MESSAGE, mav.MAVLINK_MSG_ID_GPS_GLOBAL_ORIGIN
            ),
        )
        origin = self.last['GPS_GLOBAL_ORIGIN']
        return origin.latitude / 1e7, origin.longitude / 1e7
