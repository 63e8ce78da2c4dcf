"""Where the feeds listen in a rehearsal."""

import contextlib
import socket
from typing import Any

from convoy_guidance_ros.parameters.feeds import GUARDS


def on_loopback(values: dict[str, Any]) -> dict[str, Any]:
    """Move each feed to a free port of this computer.

    On the real ports, simulated cars would mix with real ones, and could steer a real vehicle.
    """
    moved = {name: value for name, value in values.items() if name != 'cot_allowed_addresses'}
    with contextlib.ExitStack() as stack:
        for protocol in GUARDS:
            if f'{protocol}_listen' in values:
                kind = socket.SOCK_STREAM if protocol == 'phone' else socket.SOCK_DGRAM
                probe = stack.enter_context(socket.socket(type=kind))
                probe.bind(('127.0.0.1', 0))
                moved[f'{protocol}_listen'] = '{}:{}'.format(*probe.getsockname())
    return moved
