"""The targets on a pilot's map. Both stations draw them as traffic, which no autopilot may avoid.

They cannot share a message. QGroundControl reads ADSB_VEHICLE only under the aircraft's own system
id, and takes any such message for a sign of life, so it would not report a lost link. Mission
Planner uploads what it reads as SBS-1 to the autopilot, as air traffic.
"""

import contextlib
import re
import socket
import unicodedata

from convoy_guidance_ros.feeds import sockets
from convoy_guidance_ros.feeds.libraries import needing_libraries
from convoy_guidance_ros.parameters.feeds import Endpoint
from convoy_guidance_ros.screens.datagrams import Datagrams
from convoy_guidance_ros.screens.scene import Scene, Vehicle, course

FIRST_ADDRESS = 0x1C00000  # No aircraft's has over 24 bits, and ArduPilot drops such a one.
SYSTEM, COMPONENT = 249, 156  # an id that no aircraft should have, and MAV_COMP_ID_ADSB
# ArduPilot and PX4 avoid only what has its position flagged as valid. Mission Planner draws all.
FLAGS = 0x10  # ADSB_FLAGS_VALID_CALLSIGN alone
SURFACE_VEHICLE = 18  # ADSB_EMITTER_TYPE_SERVICE_SURFACE
CALLSIGN = 8  # characters
MOST_CLIENTS = 8
SBS_FIELDS = 22


def callsign(number: int, target: Vehicle) -> str:
    """Return a name that fits, and that can be neither markup nor a separator.

    The end of a long name is kept, as that is where a convoy's names differ.
    """
    plain = re.sub('[^A-Za-z0-9_-]', '', unicodedata.normalize('NFKD', target.name))
    name = '?' * target.doubted + (plain or str(number + 1))
    return name if len(name) <= CALLSIGN else name[: CALLSIGN - 3] + name[-3:]


class MissionPlanner:
    """A `Screen`, which sends ADSB_VEHICLE."""

    def __init__(self, address: str) -> None:
        with needing_libraries('mavlink', 'mission_planner_address'):
            from pymavlink.dialects.v20.common import MAVLink
        self._mavlink = MAVLink(None, SYSTEM, COMPONENT)
        self._link = Datagrams('mission_planner_address', address)

    @property
    def problem(self) -> str:
        return self._link.problem

    def show(self, scene: Scene) -> None:
        self._link.send(self._frame(*each) for each in scene.targets.items())

    def close(self) -> None:
        self._link.close()

    def _frame(self, number: int, target: Vehicle) -> bytes:
        mavlink = self._mavlink
        mavlink.seq = (mavlink.seq + 1) % 256
        return mavlink.adsb_vehicle_encode(
            FIRST_ADDRESS + number,
            *(round(degrees * 1e7) for degrees in target.place),
            altitude_type=0,
            altitude=0,
            heading=round(100 * course(target.velocity)),
            hor_velocity=min(round(100 * abs(target.velocity)), 0xFFFF),
            ver_velocity=0,
            callsign=callsign(number, target).encode(),
            emitter_type=SURFACE_VEHICLE,
            tslc=0,
            flags=FLAGS,
            squawk=0,
        ).pack(mavlink)


class QGroundControl:
    """A `Screen`, which serves SBS-1 text as an ADS-B receiver does. It reads nothing."""

    def __init__(self, address: str) -> None:
        self._server = sockets.bound('qgc', Endpoint.parse('qgc_listen', address))
        self._unsent: dict[socket.socket, bytes] = {}  # by client, oldest first

    @property
    def problem(self) -> str:
        return '' if self._unsent else "QGroundControl has not connected to 'qgc_listen'"

    def show(self, scene: Scene) -> None:
        with contextlib.suppress(OSError):
            for _ in range(MOST_CLIENTS):
                self._unsent[self._server.accept()[0]] = b''
        for client in list(self._unsent)[:-MOST_CLIENTS]:
            self._drop(client)
        text = ''.join(_sbs_lines(*each) for each in scene.targets.items()).encode()
        for client, rest in list(self._unsent.items()):
            data = rest or text  # A slow client misses scenes, and never gets half a line.
            try:
                self._unsent[client] = data[client.send(data, socket.MSG_DONTWAIT) :]
            except BlockingIOError:
                pass
            except OSError:
                self._drop(client)

    def close(self) -> None:
        for each in (*self._unsent, self._server):
            each.close()

    def _drop(self, client: socket.socket) -> None:
        del self._unsent[client]
        client.close()


def _sbs_lines(number: int, target: Vehicle) -> str:
    """Return the position, the name and the velocity. Fields are numbered from 0.

    Mission Planner looks for such a server by itself. The space after a line's type makes it skip
    the line, which QGroundControl still reads.
    """
    latitude, longitude = (f'{degrees:.6f}' for degrees in target.place)
    knots = f'{abs(target.velocity) * 3600 / 1852:.0f}'
    lines = (
        {1: '3 ', 11: '0', 14: latitude, 15: longitude, 19: '0'},  # 11 is feet, 19 an alert.
        {1: '1 ', 10: callsign(number, target)},
        {1: '4 ', 12: knots, 13: f'{course(target.velocity):.1f}'},
    )
    start = {0: 'MSG', 4: f'{FIRST_ADDRESS + number:X}'}
    return ''.join(
        ','.join((start | line).get(field, '') for field in range(SBS_FIELDS)) + '\r\n'
        for line in lines
    )
