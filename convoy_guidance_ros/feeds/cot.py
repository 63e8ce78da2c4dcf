"""Fixes from Cursor-on-Target events, in XML or in TAK's protobuf."""

import math
import re
from collections.abc import Sequence
from ipaddress import ip_address
from typing import Any, NamedTuple

from defusedxml import ElementTree
from google.protobuf.message import DecodeError
from takproto.proto import TakMessage

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.cot_writer import OUR_UID
from convoy_guidance_ros.feeds.fix import (
    STANDING,
    Fix,
    Moment,
    read_accuracy,
    read_date,
    read_number,
)
from convoy_guidance_ros.feeds.sender_list import SenderList

MESH_HEADER = b'\xbf\x01\xbf'  # before protobuf
ATOM = 'a-'  # starts the type of a thing with a position, unlike chat, pings and drawings
# A guess at whose event it is, to choose a budget by before any XML is parsed.
CLAIMED_NAME = re.compile(r"""(?:uid|callsign)=["']([^"']*)""")


class Event(NamedTuple):
    """The parts of a CoT event that are used, as the sender gave them. Times are Unix times."""

    type: str
    names: tuple[str, str]  # uid and callsign, either of which may be empty
    time: float | None
    stale: float | None
    point: Sequence[object]  # latitude, longitude and circular error
    speed: object

    def fix(self) -> Fix:
        """Return its position, or raise InputError."""
        moves = (read_accuracy(self.speed) or 0.0) >= STANDING  # Unknown is as for accuracy.
        if self.time is None:
            raise InputError("its events have no 'time'")
        latitude, longitude, circular_error = self.point
        return Fix(
            read_number(latitude, 'lat'),
            read_number(longitude, 'lon'),
            self.time,
            read_accuracy(circular_error),
            may_stand=not moves,
            lifetime=math.inf if self.stale is None else self.stale - self.time,
        )


class CotFeed:
    """Decodes datagrams. With `networks`, only those that come from one of them."""

    def __init__(self, senders: SenderList, networks: Sequence[Any] = ()) -> None:
        self._senders, self._networks = senders, networks

    def receive(self, data: bytes, peer: tuple, now: Moment) -> None:
        """Take a datagram."""
        try:
            if self._networks and not any(ip_address(peer[0]) in net for net in self._networks):
                raise InputError("that is not in 'cot_allowed_addresses'")
            event = self._event(data, peer, now)
            if event.names[0].startswith(OUR_UID):  # An agent must not follow its own echo.
                return
            if event.type.startswith(ATOM) and (names := [name for name in event.names if name]):
                self._senders.update(names, event.fix(), peer, now)
        except InputError as error:
            self._senders.refuse(str(error), peer[0], now)

    def _event(self, data: bytes, peer: tuple, now: Moment) -> Event:
        if not data.startswith(MESH_HEADER):
            self._senders.admit(CLAIMED_NAME.findall(data.decode(errors='replace')), peer, now)
            return _from_xml(_parse_xml(data.strip(b'\0 \t\r\n')))
        try:
            event = TakMessage.FromString(data[len(MESH_HEADER) :]).cotEvent
            detail = event.detail
            claimed = event.uid, detail.contact.callsign, *CLAIMED_NAME.findall(detail.xmlDetail)
        except (DecodeError, UnicodeDecodeError):
            raise InputError('its protobuf is damaged') from None
        self._senders.admit(claimed, peer, now)
        return _from_protobuf(event)


def _parse_xml(text: bytes | str) -> Any:
    try:
        return ElementTree.fromstring(text, forbid_dtd=True)
    except (ElementTree.ParseError, ValueError, LookupError):
        raise InputError('it is not well-formed XML, or has a DTD') from None


def _attribute(parent: Any, tag: str, name: str) -> str:
    element = parent.find(tag)
    return '' if element is None else element.get(name, '')


def _from_xml(event: Any) -> Event:
    if event.tag != 'event':
        raise InputError('it is no CoT event')
    time, stale = (
        read_date(event.get(name), name) if event.get(name) else None for name in ('time', 'stale')
    )
    names = event.get('uid', ''), _attribute(event, 'detail/contact', 'callsign')
    point = [_attribute(event, 'point', name) for name in ('lat', 'lon', 'ce')]
    speed = _attribute(event, 'detail/track', 'speed')
    return Event(event.get('type', ''), names, time, stale, point, speed)


def _from_protobuf(event: Any) -> Event:
    callsign, rest = event.detail.contact.callsign, event.detail.xmlDetail
    if not callsign and 'callsign' in rest:  # A contact with further attributes stays XML.
        callsign = _attribute(_parse_xml(f'<detail>{rest}</detail>'), 'contact', 'callsign')
    time, stale = event.sendTime / 1e3 or None, event.staleTime / 1e3 or None
    point = event.lat, event.lon, event.ce
    return Event(event.type, (event.uid, callsign), time, stale, point, event.detail.track.speed)
