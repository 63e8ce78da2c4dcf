"""Two ArduCopters and a convoy, each in a network namespace, while the links between them drop.

It needs root, iproute2 and nftables.
"""

import json
import os
from pathlib import Path

import numpy as np

from benchmark.autopilots import vehicles
from benchmark.network.phases import HEADER, Phase, at, fly, isolate, judge
from benchmark.table import Table

STARTS = {'uav1': 0j, 'uav2': 130 - 30j}  # m east and north of HOME, where each takes off
# The launch's part on each copter. With `all`, the ground only sends the convoy's fixes.
PARTS = {'onboard': 'with a ground station', 'all': 'with none'}
DOWN, UP = (isolate(list(STARTS), state) for state in ('on', 'off'))
LOSE = [
    'nft add table bridge lossy',
    'nft add chain bridge lossy air { type filter hook forward priority 0 ; }',
    'nft add rule bridge lossy air numgen random mod 100 < 30 drop',
]
PHASES = (
    Phase('joining', 80),
    Phase('whole', 45),
    Phase('down between the copters', 45, DOWN),
    Phase('back', 45, UP),
    *(Phase('flapping every 4 s', 4, changes) for changes in [DOWN, UP] * 5),
    Phase('all links lose 30%', 40, LOSE),
    Phase('uav2 cut off from all', 30, ['nft flush ruleset', 'ip link set uav2 nomaster']),
    Phase('back', 45, ['ip link set uav2 master air']),
    Phase('the lap after', 45),
)


def _flight(part: str) -> Table:
    folder = vehicles.emptied(Path('out/two_copters', part))
    host = 'benchmark.network.two_copters_host'
    spans, (convoy, *copters) = flown = fly(('ground', *STARTS), PHASES, host, part, str(folder))
    (folder / 'flight.json').write_text(json.dumps(flown))
    tracks = [track for track, _ in copters]
    rows = list(judge(spans, convoy, tracks))
    for row, (_, start, end) in zip(rows, spans, strict=True):
        times = np.arange(start, end, 0.1)
        middle = np.mean([at(times, track) for track in convoy], axis=0)
        first, second = (at(times, track) - middle for track in tracks)
        row.append(f'{np.abs(np.angle(first / second, deg=True)).mean():.0f}°')
        row.append(f'{np.minimum(abs(first), abs(second)).max():.0f} m')
        for _, reports in copters:
            _, states, heard = zip(*(r for r in reports if start <= r[0] < end), strict=True)
            row.append(f'{", ".join(dict.fromkeys(states))}; {np.mean(heard):.0%}')
    said = [f'{name}: states; teammate received' for name in STARTS]
    spacing = ['mean angle between', "the nearer one's greatest range"]
    return Table([PARTS[part], *HEADER[1:], *spacing, *said], rows)


def table() -> str:
    """Fly with each of the PARTS that the environment names, or else both."""
    if reason := vehicles.missing(vehicles.VEHICLES['arducopter']):
        return f'skipped: {reason}'
    return '\n\n'.join(str(_flight(part)) for part in os.environ.get('PARTS', '').split() or PARTS)
