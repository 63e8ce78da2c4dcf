"""Sends a simulated convoy's fixes as real cars would, for a rehearsal."""

import contextlib
import http.client
import select
import socket
import time
from typing import Any, NamedTuple
from urllib.parse import urlencode
from xml.etree.ElementTree import Element

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.cot_writer import event
from convoy_guidance_ros.feeds.libraries import needing_libraries
from convoy_guidance_ros.feeds.secret_files import read_secret, read_signing_key
from convoy_guidance_ros.parameters.feeds import SourceSettings

LIFETIME = 60.0  # s of a CoT event
PATIENCE = 0.5  # s for an HTTP request
SIGNING_EPOCH = 1_420_070_400  # Unix time of 2015, from which signatures count in 10 us


class Reading(NamedTuple):
    """What a car's receiver has measured."""

    latitude: float  # degrees
    longitude: float  # degrees
    time: float  # s, Unix
    velocity: complex = 0j  # m/s east and north
    accuracy: float = 0.0  # m; 0 is unknown


class Senders:
    """Sends as each of `target_sources` would, to the loopback address only."""

    def __init__(self, settings: SourceSettings, keep_alive: bool = True) -> None:
        """Without `keep_alive`, a phone connects afresh for each fix."""
        self._keep_alive = keep_alive
        self._phones: dict[str, http.client.HTTPConnection] = {}
        self.by_index, self._endpoints = settings.senders, settings.endpoints
        for protocol in {sender.protocol for sender in self.by_index.values()}:
            at = self._endpoints.get(protocol)
            if not (at and at.address.is_loopback and at.address.version == 4):
                raise InputError(
                    f"a simulated convoy is sent only to 127.0.0.1: change '{protocol}_listen'"
                )
        self._secret = read_secret('feed_secret_file', settings.feed_secret_file)
        key = read_signing_key(settings.mavlink_key_file)
        self._autopilots = {
            sender.name: _autopilot(int(sender.name), key)
            for sender in self.by_index.values()
            if sender.protocol == 'mavlink'
        }
        self._booted = time.time() - 3600  # Long enough ago for a report that is sent late.
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)

    def send(self, index: int, reading: Reading) -> None:
        """Send a target's reading. As on the road, it is lost if nothing listens."""
        protocol, name = self.by_index[index]
        address = self._endpoints[protocol].pair
        with contextlib.suppress(OSError):
            if protocol == 'mavlink':
                self._socket.sendto(self._frames(self._autopilots[name], reading), address)
            elif protocol == 'cot':
                self._socket.sendto(_event(name, reading), address)
            else:
                self._post(name, reading, address)

    def close(self) -> None:
        """Free the sockets."""
        self._socket.close()
        for connection in self._phones.values():
            connection.close()

    def _frames(self, link: Any, reading: Reading) -> bytes:
        uptime = round((reading.time - self._booted) * 1e3) % 2**32
        place = round(reading.latitude * 1e7), round(reading.longitude * 1e7), 0
        north, east = (
            max(-32767, min(round(100 * part), 32767))
            for part in (reading.velocity.imag, reading.velocity.real)
        )
        unknown, h_acc = 65535, min(round(reading.accuracy * 1e3), 2**32 - 1)
        receiver = link.gps_raw_int_encode(uptime * 1000, 3, *place, *[unknown] * 4, 255, 0, h_acc)
        position = link.global_position_int_encode(uptime, *place, 0, north, east, 0, unknown)
        return receiver.pack(link) + position.pack(link)

    def _post(self, device: str, reading: Reading, address: tuple[str, int]) -> None:
        fields = {
            'id': device,
            'lat': reading.latitude,
            'lon': reading.longitude,
            'timestamp': round(reading.time * 1e3),
            'accuracy': reading.accuracy,
            'secret': self._secret,
        }
        if connection := self._phones.pop(device, None):
            try:  # Its last answer is read only now, so that no phone waits for another.
                connection.getresponse().read()
            except (OSError, http.client.HTTPException):
                connection.close()
        else:
            connection = http.client.HTTPConnection(*address, PATIENCE)
        headers = {} if self._keep_alive else {'Connection': 'close'}
        if connection.sock and select.select([connection.sock], [], [], 0)[0]:
            connection.close()  # The server has closed it, as it was idle.
        connection.request('POST', f'/?{urlencode(fields)}', headers=headers)
        self._phones[device] = connection


def _autopilot(system: int, key: bytes) -> Any:
    with needing_libraries('mavlink'):
        from pymavlink.dialects.v20.common import MAVLink
    link = MAVLink(None, system, 1)
    link.signing.secret_key, link.signing.sign_outgoing = key, bool(key)
    link.signing.timestamp = round((time.time() - SIGNING_EPOCH) * 1e5)
    return link


def _event(callsign: str, reading: Reading) -> bytes:
    uid, details = f'rehearsal-{callsign}', [Element('contact', callsign=callsign)]
    place = reading.latitude, reading.longitude
    return event(uid, 'a-f-G', reading.time, LIFETIME, place, details, accuracy=reading.accuracy)
