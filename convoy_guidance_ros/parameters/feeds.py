"""The parameters of the node that receives targets over MAVLink, CoT and from phones."""

import ipaddress
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings
from convoy_guidance_ros.core.tracking.report_timing import LONGEST_DELAY

# Each protocol, with the parameter that keeps strangers out of it.
GUARDS = {
    'mavlink': 'mavlink_key_file',
    'cot': 'cot_allowed_addresses',
    'phone': 'feed_secret_file',
}
MAVROS_TOPIC = '/uas1/mavlink_source'  # for an autopilot whose system id is 1
TLS = 'tls://'  # starts the address of a TAK Server
HOST = r'[A-Za-z0-9_-]{1,63}(?:\.[A-Za-z0-9_-]{1,63})*'


class Sender(NamedTuple):
    """Who sends positions, as `target_sources` names it."""

    protocol: str
    name: str

    @classmethod
    def parse(cls, text: str) -> 'Sender':
        """Read 'mavlink:7', 'cot:TRUCK-2' or 'phone:tail'."""
        protocol, _, name = (part.strip() for part in text.partition(':'))
        if protocol not in GUARDS or not name:
            raise InputError(
                f"parameter 'target_sources': {text!r} must be mavlink:SYSTEM_ID, "
                "cot:UID, cot:CALLSIGN, phone:DEVICE_ID, or '' for a target that speaks ROS"
            )
        if protocol != 'mavlink':
            return cls(protocol, name)
        if not (re.fullmatch('[0-9]{1,3}', name) and 1 <= int(name) <= 255):
            raise InputError(f"parameter 'target_sources': {text!r} needs a system id of 1 to 255")
        return cls(protocol, str(int(name)))

    def __str__(self) -> str:
        return f'{self.protocol}:{self.name}'


class Endpoint(NamedTuple):
    """Where a socket listens."""

    address: ipaddress.IPv4Address | ipaddress.IPv6Address
    port: int

    @classmethod
    def parse(cls, parameter: str, text: str) -> 'Endpoint':
        """Read '127.0.0.1:5055', 'localhost:5055' or '[::1]:5055'."""
        host, _, port = text.replace('localhost', '127.0.0.1').rpartition(':')
        try:
            endpoint = cls(ipaddress.ip_address(host.strip('[]')), int(port))
        except ValueError:
            endpoint = None
        if not (endpoint and 1 <= endpoint.port <= 65535):
            raise InputError(
                f"parameter '{parameter}' must be an IP address and a port, "
                f'such as 127.0.0.1:5055, not {text!r}'
            )
        is_cot = parameter in ('cot_listen', 'tak_address')
        if endpoint.address.is_multicast and not (is_cot and endpoint.address.version == 4):
            raise InputError(f"parameter '{parameter}': only CoT is multicast, and only on IPv4")
        return endpoint

    @property
    def pair(self) -> tuple[str, int]:
        """The address as sockets take it."""
        return str(self.address), self.port


def server_of(parameter: str, text: str) -> tuple[str, int]:
    """Return the host and port of 'tls://tak.example.org:8089'."""
    found = re.fullmatch(rf'{TLS}({HOST}|\[[0-9a-fA-F:]{{2,39}}\]):([0-9]{{1,5}})', text)
    if not (found and 1 <= int(found[2]) <= 65535):
        raise InputError(f"parameter '{parameter}' must be {TLS}HOST:PORT, not {text!r}")
    return found[1].strip('[]'), int(found[2])


@dataclass(frozen=True, kw_only=True)
class TakSettings(Settings, tier='feeds'):
    """How Cursor-on-Target travels, in either direction."""

    cot_interface: str = setting(
        'the network interface of a multicast group; unset, it is joined on all, and sent to by '
        'the default route',
        default='',
    )
    tak_certificate_file: str = setting(
        'a PEM file with the certificate and key that a TAK Server knows this client by',
        default='',
    )
    tak_ca_file: str = setting(
        "a PEM file with the authority that signed a TAK Server's certificate; unset, the "
        "system's are trusted",
        default='',
    )
    tak_server_name: str = setting(
        "the name in a TAK Server's certificate, if it is not the host's", default=''
    )

    def check_server_name(self) -> None:
        if (name := self.tak_server_name) and not re.fullmatch(HOST, name):
            raise InputError(f"parameter 'tak_server_name' must be a host name, not {name!r}")


@dataclass(frozen=True, kw_only=True)
class SourceSettings(Settings, tier='feeds'):
    """What both ends of a feed know: who sends, where to, and with which secret."""

    target_sources: tuple[str, ...] = setting(
        'for each of `target_topics`: `mavlink:SYSTEM_ID`, `cot:UID`, `cot:CALLSIGN`, '
        '`phone:DEVICE_ID`, or empty if it speaks ROS; a profile that sets it gets `feed_node`',
        default=(),
    )
    mavlink_listen: str = setting(
        "ADDRESS:PORT for MAVLink over UDP; or the aircraft's own link, as `mavros` or the name "
        'of its `mavlink_source` topic',
        default='',
    )
    cot_listen: str = setting(
        'ADDRESS:PORT for Cursor-on-Target over UDP, which may be a multicast group, or '
        '`tls://HOST:PORT` to read a TAK Server',
        default='',
    )
    phone_listen: str = setting('ADDRESS:PORT for the OsmAnd protocol over HTTP', default='')
    feed_secret_file: str = setting(
        'a file with the secret that phones must send; needed beyond loopback', default=''
    )
    mavlink_key_file: str = setting(
        'a file with the passphrase, or the 64 hex digits, that MAVLink must be signed with; '
        'needed beyond loopback',
        default='',
    )

    @property
    def senders(self) -> dict[int, Sender]:
        """The targets that come by a feed, by index."""
        return {i: Sender.parse(text) for i, text in enumerate(self.target_sources) if text}

    @property
    def mavros_topic(self) -> str:
        """The topic that MAVLink comes on, if it comes through MAVROS."""
        if self.mavlink_listen == 'mavros':
            return MAVROS_TOPIC
        return self.mavlink_listen if self.mavlink_listen.endswith('mavlink_source') else ''

    @property
    def endpoints(self) -> dict[str, Endpoint]:
        """The socket of each protocol that has one."""
        return {
            protocol: Endpoint.parse(f'{protocol}_listen', text)
            for protocol in GUARDS
            if (text := getattr(self, f'{protocol}_listen'))
            and not (protocol == 'mavlink' and self.mavros_topic)
            and not (protocol == 'cot' and text.startswith(TLS))
        }


@dataclass(frozen=True, kw_only=True)
class FeedSettings(TakSettings, SourceSettings, LoopSettings, tier='feeds'):
    """Which sockets are opened, and which senders are trusted."""

    target_topics: tuple[str, ...] = setting('where the fixes go', tier='everyday')
    cot_allowed_addresses: tuple[str, ...] = setting(
        'the IP addresses, or networks such as 10.8.0.0/24, that CoT is accepted from; needed '
        'beyond loopback',
        default=(),
    )
    feed_allow_open: bool = setting(
        'listen beyond loopback with no secret, key or list of addresses, so that anyone who can '
        'reach the port can steer the vehicle',
        default=False,
    )
    feed_max_age: float = setting(
        "a fix dated further than this from the computer's clock is not published",
        's',
        default=60.0,
        above=0,
        at_most=LONGEST_DELAY,  # Encirclement would put more down to the sender's clock.
    )

    @property
    def cot_networks(self) -> list[ipaddress.IPv4Network | ipaddress.IPv6Network]:
        """`cot_allowed_addresses`, parsed."""
        try:
            return [ipaddress.ip_network(each, False) for each in self.cot_allowed_addresses]
        except ValueError as error:
            raise InputError(f"parameter 'cot_allowed_addresses': {error}") from None

    @property
    def open_protocols(self) -> list[str]:
        """Those that any other machine may send positions by."""
        guards = {protocol: getattr(self, guard) for protocol, guard in GUARDS.items()}
        guards['cot'] = min((each.prefixlen for each in self.cot_networks), default=0)
        endpoints = self.endpoints.items()
        return [name for name, at in endpoints if not (at.address.is_loopback or guards[name])]

    def check_server(self) -> None:
        if self.cot_listen.startswith(TLS):
            server_of('cot_listen', self.cot_listen)

    def check(self) -> None:
        if len(self.target_sources) != len(self.target_topics):
            raise InputError(
                f"parameter 'target_sources' must have one entry for each of the "
                f"{len(self.target_topics)} 'target_topics', not {len(self.target_sources)}"
            )
        for sender, count in Counter(self.senders.values()).items():
            if count > 1:
                raise InputError(f"parameter 'target_sources' names '{sender}' {count} times")
            if not getattr(self, listen := f'{sender.protocol}_listen'):
                raise InputError(f"parameter '{listen}' must be set, to receive '{sender}'")
        if (unguarded := self.open_protocols) and not self.feed_allow_open:
            raise InputError(
                f"parameter '{unguarded[0]}_listen' reaches beyond this computer, and whoever can "
                f"send a position can steer the vehicle: restrict it with '{GUARDS[unguarded[0]]}'"
                ", or accept that with 'feed_allow_open'"
            )
