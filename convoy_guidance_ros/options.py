"""What the `convoy_guidance` command can be asked."""

import argparse
import os
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from convoy_guidance_ros import __version__
from convoy_guidance_ros.bringup.check import command as check
from convoy_guidance_ros.bringup.init import command as init
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.encirclement_settings import MAX_TARGETS
from convoy_guidance_ros.core.parameters.places import read_place, read_places
from convoy_guidance_ros.parameters.command_line import assignments, joined, quantity
from convoy_guidance_ros.review.export import EXPORT_SUFFIXES
from convoy_guidance_ros.sim.scenario import numbered_topics

SUFFIXES = {
    'report': ('.png', '.pdf', '.svg', '.jpg'),
    'animation': ('.gif', '.mp4'),
    'export': EXPORT_SUFFIXES,
}
AS_PARAMETERS = (
    *('duration', 'tracks', 'route_file', 'route_through'),
    *('gap', 'convoy_speed', 'datum', 'agents', 'halts', 'speed_changes'),
)
SET_HELP = "override a parameter; a bare number is SI, or give a unit: 'speed=72 km/h'"
PLACES: dict[str, Callable[[str], Any]] = {'datum': read_place, 'route_through': read_places}
EXAMPLES = {
    '': [
        'init my_plane.yaml',
        'evaluate my_plane.yaml --route-through 47.0,8.0 47.02,8.03',
        'check my_plane.yaml',
        'report convoy_20260412_101500',
    ],
    'init': [
        'init my_plane.yaml',
        'init my_plane.yaml --vehicle plane --autopilot ardupilot --speed 40kt \\\n'
        '    --min-speed 30kt --max-bank 35deg --standoff 300ft --max-target-speed 30km/h',
        'init my_rover.yaml --vehicle rover --autopilot none --speed 1.5 \\\n'
        '    --min-turn-radius 2 --standoff 3 --max-target-speed 0.4 --targets /a/odom /b/odom',
    ],
    'evaluate': [
        "evaluate road_convoy --set 'speed=72 km/h' --report plan.png",
        'evaluate arduplane --route-through 47.0,8.0 47.02,8.03 --vehicles 3 --gap 200ft',
        'evaluate arduplane --route-through -33.90,151.20 33.88S,151.22E --duration 5min',
        'evaluate my_plane.yaml --tracks yesterday.csv --json',
    ],
    'sim': [
        'sim rover --duration 2min',
        'sim my_plane.yaml --route plan.gpx --record rehearsal_bag',
    ],
    'check': [
        'check my_rover.yaml --namespace rover',
        'check mavros_copter --convoy-at -35.363,149.165',
    ],
    'report': [
        'report convoy_20260412_101500 --report flight.png',
        'report convoy_20260412_101500 --export flight.kml --datum 47.0,8.0',
    ],
}


def _with_examples(command: str) -> dict[str, Any]:
    lines = [f'  convoy_guidance {words}' for words in EXAMPLES[command]]
    return {
        'epilog': '\n'.join(['examples:', *lines]),
        'formatter_class': argparse.RawDescriptionHelpFormatter,
    }


def parser() -> argparse.ArgumentParser:
    """Return the parser of every command."""
    output = argparse.ArgumentParser(add_help=False)
    add = output.add_argument
    add('--json', action='store_true', help='print the summary as JSON')
    add('--report', type=Path, metavar='FILE', help='save the plots: .png, .pdf, .svg or .jpg')
    add('--animation', type=Path, metavar='FILE', help='save a film: .gif, or .mp4 with ffmpeg')
    add('--export', type=Path, metavar='FILE', help='save the paths: .gpx, .kml or .csv')
    add('--datum', metavar='LAT,LON', help='where x = y = 0 is')

    mission = argparse.ArgumentParser(add_help=False)
    add = mission.add_argument
    add('scenario', help='a name in config/, or the path of a parameter file')
    add('--set', action='append', default=[], metavar='NAME=VALUE', help=SET_HELP)
    add('--duration', type=quantity, metavar='TIME', help='simulated seconds, or 5min')
    source = mission.add_mutually_exclusive_group().add_argument
    source('--tracks', nargs='+', action='extend', metavar='PATH', help='recordings to replay')
    source('--route', dest='route_file', metavar='FILE', help='a planned line for the convoy')
    source('--route-through', metavar='LAT,LON ...', help='places that the convoy drives through')
    add('--vehicles', type=int, metavar='N', help='how many drive the route')
    add('--gap', type=quantity, metavar='LENGTH', help='metres between them, or 200ft')
    add('--convoy-speed', type=quantity, metavar='SPEED', help='their speed: m/s, or 50km/h')
    pairs: Any = {'nargs': '+', 'action': 'extend', 'type': quantity}
    add('--halts', **pairs, metavar='AT TIME', help='where they halt: 12km 5min 27km 10min')
    add('--speed-changes', **pairs, metavar='AT SPEED', help='from where, how fast: 8km 30km/h')
    add('--agents', type=int, metavar='N', help='how many agents share the orbit')
    add('--no-cure', action='store_true', help='after a "cannot", do not search for a remedy')

    whole = argparse.ArgumentParser(
        prog='convoy_guidance',
        description='Set up, rehearse, check or review an orbit round a convoy.',
        **_with_examples(''),
    )
    whole.add_argument('--version', action='version', version=f'%(prog)s {__version__}')
    commands = whole.add_subparsers(dest='command', required=True)

    def command(name: str, help: str, *parents: Any) -> argparse.ArgumentParser:
        return commands.add_parser(name, parents=parents, help=help, **_with_examples(name))

    init.add_arguments(command('init', init.HELP))
    command('evaluate', 'say whether a vehicle can orbit a convoy, without ROS', mission, output)
    sim = command('sim', 'the same on the real nodes, on localhost', mission, output)
    sim.add_argument(
        '--time-scale', type=float, default=1e3, metavar='X', help='at most this fast'
    )
    sim.add_argument('--record', type=Path, metavar='BAG', help='write a new bag of the run')
    check.add_arguments(command('check', check.HELP))
    report = command('report', 'sum up a recorded run', output)
    report.add_argument('bag', type=Path, help='a ROS 2 bag, as record:=true makes')
    report.add_argument('--namespace', help='the agent, if the bag holds several')
    return whole


def read(words: Sequence[str]) -> argparse.Namespace:
    """Parse a command line."""
    arguments = parser().parse_args(joined(words))
    for name, reader in PLACES.items():
        if (text := getattr(arguments, name, None)) is not None:
            try:
                setattr(arguments, name, np.ravel(reader(text)).tolist())
            except InputError as error:
                raise InputError(f'--{name.replace("_", "-")}: {error}') from None
    return arguments


def overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the parameters that the options change."""
    values = assignments(arguments.set)
    for name in AS_PARAMETERS:
        if getattr(arguments, name) is not None:
            values[name] = getattr(arguments, name)
    if arguments.vehicles is not None:
        if not 1 <= arguments.vehicles <= MAX_TARGETS:
            raise InputError(f'--vehicles must be 1 to {MAX_TARGETS}, not {arguments.vehicles}')
        values['target_topics'] = numbered_topics(arguments.vehicles)
    return values


def prepare_outputs(arguments: argparse.Namespace) -> None:
    """Find out before a long run, not after it, that a file cannot be written."""
    for option, suffixes in SUFFIXES.items():
        if path := getattr(arguments, option):
            if path.suffix.lower() not in suffixes:
                raise InputError(f'--{option} {path}: the name must end in {", ".join(suffixes)}')
            if path.suffix.lower() == '.mp4' and not shutil.which('ffmpeg'):
                raise InputError(f'--{option} {path}: an .mp4 needs ffmpeg; a .gif does not')
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
                raise InputError(f'--{option} {path}: cannot be written')
