"""Flies each installed autopilot's simulator through MAVROS. docs/autopilots.md says how."""

import os
import shutil
import sys
from pathlib import Path

from benchmark.autopilots.vehicles import VEHICLES, Vehicle, missing
from benchmark.table import Table

LOGS = Path('out/autopilots')
HEADERS = {
    'orbits': [
        *('vehicle', 'flown by', 'RMS error (m)', 'worst error (m)', 'mean range (m)'),
        *('closest approach (m)', 'standoff (m)', 'laps'),
    ],
    'faults': [
        *('vehicle', 'fault', 'guidance', 'autopilot', 'at its end', 'closest approach (m)'),
        'afterwards',
    ],
    'climbs': ['vehicle', 'height and airspeed asked', 'flown'],
    'skipped': ['vehicle', 'skipped because'],
    'failed': ['vehicle', 'failed because'],
}


def _fly(vehicle: Vehicle, folder: Path, tables: dict[str, Table]) -> None:
    from benchmark.autopilots import flight, rival, trials

    def add(table: str, *cells: object) -> None:
        row = [f'{cell:.1f}' if isinstance(cell, float) else cell for cell in cells]
        tables[table].rows.append([vehicle.title, *row])
        print(vehicle.title, *row, sep=' | ', file=sys.stderr, flush=True)

    with flight.airborne(vehicle, folder) as flown:
        mission = flown.mission
        rms, worst, (mean, closest, laps) = trials.orbit(flown)
        add('orbits', 'ours', f'{rms:.2f}', f'{worst:.2f}', mean, closest, mission.standoff, laps)
        if not vehicle.wind:
            if vehicle.kind == 'plane':
                add('climbs', *trials.climb(flown))
            for row in trials.faults(flown):
                add('faults', *row)
    if not vehicle.px4:
        radius, (mean, closest, laps) = rival.least_circle(vehicle, folder)
        add('orbits', f'its own circle, {radius} m', '', '', mean, closest, mission.standoff, laps)
        least, mean = rival.perfect_circle(mission)
        add(
            'orbits', f'a perfect circle, {least:.1f} m', '', '', mean, *[mission.standoff] * 2, ''
        )


def table() -> str:
    """Fly the vehicles that VEHICLES names in the environment, or else all."""
    names = os.environ.get('VEHICLES', '').replace(',', ' ').split() or list(VEHICLES)
    if unknown := set(names) - set(VEHICLES):
        raise SystemExit(f'no vehicle is called {min(unknown)!r}: {", ".join(VEHICLES)}')
    tables = {name: Table(header, []) for name, header in HEADERS.items()}
    for name in names:
        if reason := missing(VEHICLES[name]):
            tables['skipped'].rows.append([VEHICLES[name].title, reason])
            continue
        folder = (LOGS / name).absolute()
        shutil.rmtree(folder, ignore_errors=True)  # A simulator would start from what it saved.
        folder.mkdir(parents=True)
        try:
            _fly(VEHICLES[name], folder, tables)
        except (RuntimeError, TimeoutError) as error:  # The other vehicles' figures still stand.
            tables['failed'].rows.append([VEHICLES[name].title, ' '.join(str(error).split())])
    return '\n\n'.join(str(each) for each in tables.values() if each.rows)
