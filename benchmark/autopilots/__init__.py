"""Flies a whole sortie on each installed autopilot's simulator. docs/trials.md says how."""

import sys
from collections.abc import Callable
from pathlib import Path

from benchmark.autopilots import vehicles
from benchmark.autopilots.vehicles import Vehicle
from benchmark.table import Table

LOGS = Path('out/autopilots')
HEADERS = {
    'orbits': [
        *('vehicle', 'RMS error (m)', 'worst error (m)', 'mean range (m)'),
        *('closest approach (m)', 'standoff (m)', 'laps'),
    ],
    'sorties': ['vehicle', 'step', 'seen'],
    'faults': [
        *('vehicle', 'fault', 'guidance', 'autopilot', 'at its end', 'closest approach (m)'),
        'afterwards',
    ],
}


def _sortie(vehicle: Vehicle, folder: Path, add: Callable[..., None]) -> None:
    from benchmark.autopilots import flight, sortie, trials

    with flight.enabled(sortie.equipped(vehicle, folder), folder) as flown:
        add('sorties', 'take-off', sortie.take_off(flown))
        rms, worst, (mean, closest, laps) = trials.orbit(flown)
        add('orbits', f'{rms:.2f}', f'{worst:.2f}', mean, closest, flown.mission.standoff, laps)
        if vehicle.wind:
            return
        if vehicle.kind == 'plane':
            add('sorties', 'climb', trials.climb(flown))
        for row in trials.faults(flown):
            add('faults', *row)
        for step, seen in sortie.rest(flown):
            add('sorties', step, seen)


def each_vehicle(
    headers: dict[str, list[str]],
    logs: Path,
    fly: Callable[[Vehicle, Path, Callable[..., None]], None],
) -> str:
    """Call `fly` with each chosen vehicle, its folder, and a function that adds a table's row."""
    headers = headers | {name: ['vehicle', f'{name} because'] for name in ('skipped', 'failed')}
    tables = {name: Table(header, []) for name, header in headers.items()}
    for name, vehicle in vehicles.chosen().items():

        def add(table: str, *cells: object, title: str = vehicle.title) -> None:
            row = [title, *(f'{cell:.1f}' if isinstance(cell, float) else cell for cell in cells)]
            tables[table].rows.append(row)
            print(*row, sep=' | ', file=sys.stderr, flush=True)

        if reason := vehicles.missing(vehicle):
            add('skipped', reason)
            continue
        try:
            fly(vehicle, vehicles.emptied(logs / name), add)
        except (RuntimeError, TimeoutError) as error:  # The other vehicles' figures still stand.
            add('failed', ' '.join(str(error).split()))
    return '\n\n'.join(str(each) for each in tables.values() if each.rows)


def table() -> str:
    """Fly the vehicles that VEHICLES names in the environment, or else all."""
    return each_vehicle(HEADERS, LOGS, _sortie)
