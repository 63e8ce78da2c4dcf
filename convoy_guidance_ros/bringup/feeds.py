"""The feed node's parameters, on the road and in a rehearsal."""

import contextlib
import socket
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameter_file import ParameterFile
from convoy_guidance_ros.parameters.feeds import GUARDS, FeedSettings


def feed_node(file: ParameterFile, encirclement: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the node's parameters, if the profile calls for it."""
    values = file.values('encirclement_node') | file.values('feed_node')
    if not values.get('target_sources'):
        return {}
    if encirclement.get('target_type') != 'navsatfix':
        raise InputError("parameter 'target_sources' needs 'target_type: navsatfix'")
    clock = {'use_sim_time': encirclement['use_sim_time']}
    return {'feed_node': FeedSettings.from_values(values).values() | clock}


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
