"""A ground station and two vehicles in two network namespaces, over a link that loses packets.

It needs root, iproute2 and nftables. The namespaces are joined to each other and to nothing else.
"""

import contextlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator

from benchmark.table import Table

GROUND, AIR = f'convoy_ground_{os.getpid()}', f'convoy_air_{os.getpid()}'


def _ip(words: str) -> None:
    subprocess.run(['ip', *words.split()], check=True)


@contextlib.contextmanager
def _linked_namespaces() -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        for name in (GROUND, AIR):
            _ip(f'netns add {name}')
            stack.callback(_ip, f'netns delete {name}')
        _ip(f'-n {GROUND} link add radio type veth peer name radio netns {AIR}')
        for host, name in enumerate((GROUND, AIR), 1):
            _ip(f'-n {name} address add 10.77.0.{host}/24 dev radio')
            _ip(f'-n {name} link set lo up')
            _ip(f'-n {name} link set radio up')
            _ip(f'-n {name} route add 224.0.0.0/4 dev radio')
        yield


def _side(namespace: str, role: str) -> list[str]:
    inside = ['ip', 'netns', 'exec', namespace, 'env', '-u', 'ROS_LOCALHOST_ONLY']
    python = [sys.executable, '-m', 'benchmark.network_sides', role]
    return [*inside, 'ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET', *python]


def table() -> Table:
    """Run both sides, and return what the vehicles' side saw."""
    with _linked_namespaces(), subprocess.Popen(_side(GROUND, 'ground'), stdin=subprocess.PIPE):
        return Table(*json.loads(subprocess.check_output(_side(AIR, 'air'))))
