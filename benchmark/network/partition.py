"""Three rovers and a ground station, each in a network namespace, while the network is split.

It needs root and iproute2. Each host records its own simulator's true positions.
"""

from benchmark.network.phases import HEADER, Phase, fly, isolate, judge
from benchmark.table import Table

AGENTS = ('agent_1', 'agent_2', 'agent_3')
PHASES = (
    Phase('joining', 45),
    Phase('whole', 25),
    Phase('no agent hears another', 30, isolate(AGENTS, 'on')),
    Phase('mended: two laps', 50, isolate(AGENTS, 'off')),
    Phase('the lap after', 25),
    Phase('one agent hears nothing', 10, ['ip link set agent_3 nomaster']),
    Phase('mended: two laps', 50, ['ip link set agent_3 master air']),
    Phase('the lap after', 25),
)


def table() -> Table:
    """Return the true distances and waits in each phase."""
    spans, (convoy, *agents) = fly(('ground', *AGENTS), PHASES, 'benchmark.network.partition_host')
    return Table(HEADER, list(judge(spans, convoy, [track for (track,) in agents])))
