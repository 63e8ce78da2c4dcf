"""Three rovers and a ground station, each in a network namespace, while the network is split.

It needs root and iproute2. Each host records its own simulator's true positions.
"""

import contextlib
import json
import time
from dataclasses import replace
from subprocess import PIPE, Popen
from typing import Any

import numpy as np

from benchmark.network.namespaces import HUB, ip, linked, python_in
from benchmark.table import Table
from convoy_guidance_ros.review.judging.team import gaps, team_revisit_times
from convoy_guidance_ros.review.run import Run

AGENTS = ('agent_1', 'agent_2', 'agent_3')
HOSTS = ('ground', *AGENTS)
HOST = 'benchmark.network.partition_host'
ISOLATED = 'link set {} type bridge_slave isolated {}'
# The title of each phase, its seconds, and what is done to the bridge as it starts.
PHASES: tuple[tuple[str, int, list[str]], ...] = (
    ('joining', 45, []),
    ('whole', 25, []),
    ('no agent hears another', 30, [ISOLATED.format(each, 'on') for each in AGENTS]),
    ('mended: two laps', 50, [ISOLATED.format(each, 'off') for each in AGENTS]),
    ('the lap after', 25, []),
    ('one agent hears nothing', 10, ['link set agent_3 nomaster']),
    ('mended: two laps', 50, ['link set agent_3 master air']),
    ('the lap after', 25, []),
)

Track = list[tuple[float, float, float]]  # Unix time, x, y


def fly() -> tuple[list[float], list[list[Track]]]:
    """Return when each phase began and the last ended, and the tracks that each host recorded."""
    with linked(HOSTS), contextlib.ExitStack() as stack:
        hosts: list[Any] = [
            stack.enter_context(Popen(python_in(host, HOST), stdin=PIPE, stdout=PIPE))
            for host in HOSTS
        ]
        for host in hosts:
            host.stdout.readline()
        times = [time.time()]
        for _, seconds, changes in PHASES:
            for change in changes:
                ip(HUB, change)
            time.sleep(seconds)
            times.append(time.time())
        return times, [json.loads(host.communicate()[0]) for host in hosts]


def _at(times: np.ndarray, track: Track) -> np.ndarray:
    stamps, x, y = np.array(track).T
    return np.interp(times, stamps, x + 1j * y)


def table() -> Table:
    """Return the true distances and waits in each phase."""
    edges, (convoy, *agents) = fly()
    times = np.arange(edges[0], edges[-1], 0.05)
    unknown = np.full((len(times), 5), np.nan)
    targets = np.transpose([_at(times, track) for track in convoy])
    blank = Run('', times, unknown, unknown, unknown, unknown, unknown, targets, (), 0, 0, 0)
    team = [replace(blank, positions=_at(times, track)) for (track,) in agents]
    rows = []
    for (title, seconds, _), start, end in zip(PHASES, edges, edges[1:], strict=False):
        during = [(start <= times) & (times < end)] * len(team)
        waits = team_revisit_times(team, during)
        rows.append(
            [
                f'{title}, {seconds} s',
                f'{np.nanmin(list(gaps(team, during).values())):.2f} m',
                f'{min(each.ranges[during[0]].min() for each in team):.2f} m',
                f'{waits.max():.1f} s' if len(waits) else '',
            ]
        )
    return Table(['', 'closest between agents', 'closest approach', 'longest wait'], rows)
