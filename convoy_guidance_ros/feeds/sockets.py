"""Opens the sockets that are listened on."""

import contextlib
import errno
import socket
import struct

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameters.feeds import Endpoint

RECEIVE_BUFFER = 1 << 20  # bytes asked of the kernel, to ride out a burst
ADVICE = {
    errno.EADDRINUSE: 'another program, or an earlier launch, has that port',
    errno.EADDRNOTAVAIL: "that is not one of this computer's addresses",
}


def bound(protocol: str, endpoint: Endpoint, interface: str = '') -> socket.socket:
    """Return a protocol's socket. A multicast group is joined on `interface`, or else on all."""
    family = socket.AF_INET if endpoint.address.version == 4 else socket.AF_INET6
    by_tcp, multicast = protocol in ('phone', 'qgc'), endpoint.address.is_multicast
    opened = socket.socket(family, socket.SOCK_STREAM if by_tcp else socket.SOCK_DGRAM)
    try:
        opened.setblocking(False)
        if family == socket.AF_INET6:
            opened.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
        if by_tcp or multicast:  # To restart at once, and to share a group with a TAK client.
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        opened.bind(endpoint.pair)
        if by_tcp:
            opened.listen()
        else:
            opened.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER)
        if multicast:
            _join(opened, endpoint, interface)
    except OSError as error:
        opened.close()
        cause = ADVICE.get(error.errno or 0, error.strerror)
        raise InputError(
            f"parameter '{protocol}_listen': cannot listen on port {endpoint.port} of "
            f'{endpoint.address}: {cause}'
        ) from None
    return opened


def _join(opened: socket.socket, group: Endpoint, interface: str) -> None:
    """A radio is seldom on the default route, which is the only one that a plain join uses."""
    joined = False
    for index, name in socket.if_nameindex():
        if interface in ('', name):
            with contextlib.suppress(OSError):
                request = struct.pack('4s4xi', group.address.packed, index)  # Linux's ip_mreqn
                opened.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, request)
                joined = True
    if not joined:
        raise OSError(errno.ENODEV, "no interface can join it: see 'cot_interface'")
