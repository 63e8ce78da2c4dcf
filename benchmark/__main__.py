"""Prints the tables of docs/benchmark.md."""

import argparse
import importlib
import os

from convoy_guidance_ros.bringup.plan import stay_on_localhost

USUAL = {
    'orbits': 'orbits.ranges',
    'convoys': 'orbits.convoys',
    'balance': 'orbits.balance',
    'laws': 'orbits.laws',
    'missions': 'faults.missions',
    'clean_missions': 'faults.missions:clean_table',
    'team': 'team.spacing',
    'faults': 'faults.single_faults',
    'silences': 'faults.silences',
    'airframe': 'vehicles.airframe',
    'husky': 'vehicles.husky',
    'gazebo': 'gazebo',
    'speed': 'cost.speed',
    'airspace': 'cost.airspace',
    'terrain': 'terrain.roads',
    'terrain_cost': 'terrain.cost',
    'footprint': 'cost.footprint',
    'feeds': 'cost.feeds',
    'endurance': 'cost.endurance',
    'track_files': 'cost.track_files',
}
# These need a SITL or root, and run if named.
NAMED = {
    'autopilots': 'autopilots',
    'circles': 'autopilots.rival',
    'no_fly_zone': 'autopilots.no_fly_zone',
    'hills': 'terrain.sorties',
    'gimbal': 'autopilots.gimbal',
    'real_convoy': 'autopilots.real_convoy',
    'network': 'network.lossy_link',
    'partition': 'network.partition',
}
MODULES = USUAL | NAMED | {'recorded': 'orbits.recorded'}


def main() -> None:
    """Run the parts that were asked for, one after another."""
    parser = argparse.ArgumentParser(prog='python -m benchmark', description=__doc__)
    parser.add_argument('parts', nargs='*', help=f'{", ".join(USUAL)}; or {" or ".join(NAMED)}')
    parser.add_argument('--tracks', nargs='+', help='compare with the paper on these tracks')
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - {*USUAL, *NAMED}:
        parser.error(f'no part is called {min(unknown)!r}')
    stay_on_localhost()
    os.environ['ROS_DOMAIN_ID'] = '19'
    parts = arguments.parts + (['recorded'] if arguments.tracks else [])
    for part in parts or USUAL:
        given = [arguments.tracks] if part == 'recorded' else []
        module, _, function = MODULES[part].partition(':')
        source = importlib.import_module(f'benchmark.{module}')
        table = getattr(source, function or 'table')(*given)
        print(f'## {part}\n\n{table}\n', flush=True)


if __name__ == '__main__':
    main()
