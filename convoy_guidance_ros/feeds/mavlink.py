"""Fixes from MAVLink: an autopilot's GLOBAL_POSITION_INT, or a ground station's FOLLOW_TARGET."""

import math
import re
from collections.abc import Iterator
from typing import Any

from pymavlink.dialects.v20 import common as mav

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.fix import STANDING, Fix, Moment, read_accuracy
from convoy_guidance_ros.feeds.sender_list import SenderList
from convoy_guidance_ros.feeds.signing import SIGNATURE_BYTES, V2, SignatureCheck, is_signed

# The header of HEARTBEAT, GPS_RAW_INT, GLOBAL_POSITION_INT or FOLLOW_TARGET, in version 1 or 2.
# Searching passes over noise and all other messages at little cost. The checksum decides.
HEADER = re.compile(
    rb'\xfe[\x09\x1e\x1c\x5d].([^\0]).[\x00\x18\x21\x90]'
    rb'|\xfd[\x01-\x5d][\0\1]..([^\0]).[\x00\x18\x21\x90]\0\0',
    re.DOTALL,
)
LONGEST_HEADER, CHECKSUM = 10, 2  # bytes
MOST_PEERS = 256  # whose unfinished frames are kept
RECEIVER_MEMORY = 10.0  # s for which a GPS_RAW_INT applies to the positions that follow it
STATES_VELOCITY = 1 << 1  # in FOLLOW_TARGET's `est_capabilities`
NO_POSITION = 'it sends heartbeats, but neither GLOBAL_POSITION_INT nor FOLLOW_TARGET'


class MavlinkFeed:
    """Decodes a link's bytes. With a `key`, only signed messages are accepted."""

    def __init__(self, senders: SenderList, key: bytes = b'') -> None:
        self._senders = senders
        self._decoder = mav.MAVLink(None)
        self._signatures = SignatureCheck(key) if key else None
        self._unfinished: dict[tuple, bytes] = {}  # by peer: a serial bridge cuts frames anywhere
        self._receivers: dict[str, tuple[Any, float]] = {}  # by system: GPS_RAW_INT, and when

    def receive(self, data: bytes, peer: tuple, now: Moment) -> None:
        """Take a datagram. Of several positions from one system, the last is used."""
        positions = {}
        for system, message in self._messages(data, peer, now):
            source = self._senders.sources.get(system)
            if message.get_type() in ('GLOBAL_POSITION_INT', 'FOLLOW_TARGET'):
                positions[system] = message
            elif message.get_type() == 'GPS_RAW_INT':
                self._receivers[system] = message, now.steady
            elif not (source and (source.last or source.was_refused(now.steady))):
                self._senders.update([system], NO_POSITION, peer, now)
        for system, message in positions.items():
            self._senders.update([system], self._fix(system, message, now), peer, now)

    def _messages(self, data: bytes, peer: tuple, now: Moment) -> Iterator[tuple[str, Any]]:
        """Yield each message that is accepted, with its system id."""
        data = self._unfinished.pop(peer, b'') + data
        at, unfinished = 0, None
        while found := HEADER.search(data, at):
            header, at = found[0], found.start() + 1
            system = str((found[2] if header[0] == V2 else found[1])[0])
            end = (
                found.end() + header[1] + CHECKSUM + (SIGNATURE_BYTES if is_signed(header) else 0)
            )
            if end > len(data):
                unfinished = found.start() if unfinished is None else unfinished
            elif message := self._decode(data[found.start() : end], system, peer, now):
                at, unfinished = end, None
                yield system, message
        start = max(at, len(data) - LONGEST_HEADER) if unfinished is None else unfinished
        if rest := data[start:]:
            self._unfinished[peer] = rest
            if len(self._unfinished) > MOST_PEERS:
                del self._unfinished[next(iter(self._unfinished))]

    def _decode(self, frame: bytes, system: str, peer: tuple, now: Moment) -> Any:
        try:
            self._senders.admit([system], peer, now)
            message = self._decoder.decode(bytearray(frame))
            if self._signatures:
                self._signatures.verify(frame)
            return message
        except InputError as error:
            self._senders.refuse(str(error), peer[0], now)
        except mav.MAVError:
            pass  # Damaged, or another message's payload that looks like a header.
        return None

    def _fix(self, system: str, message: Any, now: Moment) -> Fix | str:
        """Return a position message's fix, or why it is none."""
        component, accuracy = message.get_srcComponent(), None
        if message.get_type() == 'FOLLOW_TARGET':
            milliseconds, accuracy = message.timestamp, read_accuracy(message.position_cov[0])
            speed = math.hypot(*message.vel[:2])
            knows_speed = bool(message.est_capabilities & STATES_VELOCITY)
        else:
            milliseconds, speed = message.time_boot_ms, math.hypot(message.vx, message.vy) / 100
            # A ground station writes 0 for a speed that it does not know.
            knows_speed = speed > 0 or component != mav.MAV_COMP_ID_MISSIONPLANNER
            receiver, received = self._receivers.get(system, (None, -math.inf))
            if receiver and now.steady - received < RECEIVER_MEMORY:
                if receiver.fix_type < mav.GPS_FIX_TYPE_2D_FIX:
                    return 'its receiver has no fix'  # ArduPilot goes on sending the last place.
                accuracy = read_accuracy(receiver.h_acc / 1e3)
        return Fix(
            message.lat / 1e7,
            message.lon / 1e7,
            milliseconds / 1e3 or None,
            accuracy,
            may_stand=knows_speed and speed < STANDING,
            clock=(component, message.get_type()),
        )
