"""Fixes from Cursor-on-Target events, in XML or in TAK's protobuf."""

import ipaddress
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from defusedxml import ElementTree
from google.protobuf.message import DecodeError
from takproto.proto import TakMessage

from convoy_guidance_ros.core.errors import InputError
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
    """What is used of one. Values are as the sender gave them, and times are Unix times."""

    type: str
    uid: str
    callsign: str
    time: float | None
    stale: float | None
    latitude: object
    longitude: object
    circular_error: object
    speed: object

    def fix(self) -> Fix:
        """Return its position, or raise InputError."""
        moves = (read_accuracy(self.speed) or 0.0) >= STANDING  # Its unknowns are written alike.
        if self.time is None:
            raise InputError("its events have no 'time'")
        return Fix(
            read_number(self.latitude, 'lat'),
            read_number(self.longitude, 'lon'),
            self.time,
            read_accuracy(self.circular_error),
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
            if self._networks and not self._allows(ipaddress.ip_address(peer[0])):
                raise InputError("that is not in 'cot_allowed_addresses'")
            event = self._event(data, peer, now)
            if event.type.startswith(ATOM) and (event.uid or event.callsign):
                names = [name for name in (event.uid, event.callsign) if name]
                self._senders.update(names, event.fix(), peer, now)
        except InputError as error:
            self._senders.refuse(str(error), peer[0], now)

    def _allows(self, address: Any) -> bool:
        return any(address in network for network in self._networks)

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
    return Event(
        event.get('type', ''),
        event.get('uid', ''),
        _attribute(event, 'detail/contact', 'callsign'),
        time,
        stale,
        _attribute(event, 'point', 'lat'),
        _attribute(event, 'point', 'lon'),
        _attribute(event, 'point', 'ce'),
        _attribute(event, 'detail/track', 'speed'),
    )


def _from_protobuf(event: Any) -> Event:
    callsign, rest = event.detail.contact.callsign, event.detail.xmlDetail
    if not callsign and 'callsign' in rest:  # A contact with further attributes stays XML.
        callsign = _attribute(_parse_xml(f'<detail>{rest}</detail>'), 'contact', 'callsign')
    return Event(
        event.type,
        event.uid,
        callsign,
        event.sendTime / 1e3 or None,
        event.staleTime / 1e3 or None,
        event.lat,
        event.lon,
        event.ce,
        event.detail.track.speed,
    )
