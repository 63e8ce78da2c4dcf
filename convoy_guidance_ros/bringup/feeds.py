"""The feed node's parameters, on the road and in a rehearsal."""

import contextlib
import socket
from typing import Any

from convoy_guidance_ros.parameters.feeds import GUARDS, FeedSettings
from convoy_guidance_ros.profiles import Profile


def feed_node(profile: Profile, encirclement: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the node's parameters, if the profile calls for it."""
    if not profile.calls_for('feed_node'):
        return {}
    values = profile.values('feed_node')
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
