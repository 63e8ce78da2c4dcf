"""A ground station and two vehicles in two network namespaces, over a link that loses packets.

It needs root, iproute2 and nftables.
"""

import json
import subprocess

from benchmark.network.namespaces import linked, python_in
from benchmark.table import Table

HOSTS = ('ground', 'vehicles')


def table() -> Table:
    """Run both sides, and return what the vehicles' side saw."""
    ground, vehicles = (python_in(host, 'benchmark.network.lossy_link_host') for host in HOSTS)
    with linked(HOSTS), subprocess.Popen(ground, stdin=subprocess.PIPE):
        return Table(*json.loads(subprocess.check_output(vehicles)))
