"""Sends by UDP, to one address or to a multicast group."""

import socket
import struct
from collections.abc import Iterable

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameters.feeds import Endpoint


class Datagrams:
    """A group is sent to on `interface`, or else by the default route."""

    def __init__(self, parameter: str, address: str, interface: str = '') -> None:
        self.problem = ''
        self._parameter, self._to = parameter, Endpoint.parse(parameter, address)
        try:
            index = socket.if_nametoindex(interface) if interface else 0
        except OSError:
            raise InputError(f"parameter 'cot_interface': there is no {interface!r}") from None
        family = socket.AF_INET if self._to.address.version == 4 else socket.AF_INET6
        self._socket = socket.socket(family, socket.SOCK_DGRAM)
        self._socket.setblocking(False)
        if self._to.address.is_multicast:
            request = struct.pack('8xi', index)  # Linux's ip_mreqn
            self._socket.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, request)

    def send(self, messages: Iterable[bytes]) -> None:
        """Send each in a datagram of its own."""
        try:
            for message in messages:
                self._socket.sendto(message, self._to.pair)
            self.problem = ''
        except OSError as error:
            self.problem = f"cannot send to '{self._parameter}': {error.strerror}"

    def close(self) -> None:
        """Free the socket."""
        self._socket.close()
