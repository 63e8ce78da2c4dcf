"""Network namespaces that are joined to each other and to nothing else. They need root."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence

HUB = 'hub'  # It holds the bridge, with a port named after each host.


def _name(host: str) -> str:
    return f'convoy_{host}_{os.getpid()}'


def run_in(host: str, words: str) -> None:
    """Run a command in a host's namespace."""
    subprocess.run(['ip', 'netns', 'exec', _name(host), *words.split()], check=True)


@contextlib.contextmanager
def linked(hosts: Sequence[str]) -> Iterator[None]:
    """Make a namespace for each host, whose one link is called `radio`."""
    with contextlib.ExitStack() as stack:
        for host in (HUB, *hosts):
            subprocess.run(['ip', 'netns', 'add', _name(host)], check=True)
            stack.callback(subprocess.run, ['ip', 'netns', 'delete', _name(host)], check=True)
        run_in(HUB, 'ip link add air up type bridge mcast_snooping 0')
        for number, host in enumerate(hosts, 1):
            run_in(host, f'ip link add radio type veth peer name {host} netns {_name(HUB)}')
            run_in(HUB, f'ip link set {host} master air up')
            run_in(host, f'ip address add 10.77.0.{number}/24 dev radio')
            run_in(host, 'ip link set lo up')
            run_in(host, 'ip link set radio up')
            run_in(host, 'ip route add 224.0.0.0/4 dev radio')
        yield


def python_in(host: str, module: str) -> list[str]:
    """Return the command that runs a module in a host's namespace, with its name as argument."""
    inside = ['ip', 'netns', 'exec', _name(host), 'env', '-u', 'ROS_LOCALHOST_ONLY']
    return [*inside, 'ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET', sys.executable, '-m', module, host]
