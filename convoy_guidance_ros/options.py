"""What the `convoy_guidance` command can be asked."""

import argparse
import os
import shutil
from pathlib import Path
from typing import Any

from convoy_guidance_ros import __version__
from convoy_guidance_ros.bringup.check import command as check
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.encirclement_settings import MAX_TARGETS
from convoy_guidance_ros.parameter_file import parse
from convoy_guidance_ros.review.export import EXPORT_SUFFIXES
from convoy_guidance_ros.sim.scenario import numbered_topics

SUFFIXES = {
    'report': ('.png', '.pdf', '.svg', '.jpg'),
    'animation': ('.gif', '.mp4'),
    'export': EXPORT_SUFFIXES,
}


def parser() -> argparse.ArgumentParser:
    """Return the parser of every command."""
    output = argparse.ArgumentParser(add_help=False)
    add = output.add_argument
    add('--json', action='store_true', help='print the summary as JSON')
    add('--report', type=Path, metavar='FILE', help='save the plots: .png, .pdf, .svg or .jpg')
    add('--animation', type=Path, metavar='FILE', help='save a film: .gif, or .mp4 with ffmpeg')
    add('--export', type=Path, metavar='FILE', help='save the paths: .gpx, .kml or .csv')
    add('--datum', type=float, nargs=2, metavar=('LAT', 'LON'), help='where x = y = 0 is')

    mission = argparse.ArgumentParser(add_help=False)
    add = mission.add_argument
    add('scenario', help='a name in config/, or the path of a parameter file')
    add('--set', action='append', default=[], metavar='NAME=VALUE', help='override a parameter')
    add('--duration', type=float, metavar='S', help='simulated seconds')
    source = mission.add_mutually_exclusive_group().add_argument
    source('--tracks', nargs='+', action='extend', metavar='PATH', help='recordings to replay')
    source('--route', dest='route_file', metavar='FILE', help='a planned line for the convoy')
    add('--vehicles', type=int, metavar='N', help='how many drive the route')
    add('--gap', type=float, metavar='M', help='metres between them')
    add('--convoy-speed', type=float, metavar='M/S', help='their speed')
    add('--agents', type=int, metavar='N', help='how many agents share the orbit')
    add('--no-cure', action='store_true', help='after a "cannot", do not try what would cure it')

    whole = argparse.ArgumentParser(
        prog='convoy_guidance', description='Rehearse, check or review an orbit round a convoy.'
    )
    whole.add_argument('--version', action='version', version=f'%(prog)s {__version__}')
    command = whole.add_subparsers(dest='command', required=True).add_parser
    sim = command('sim', parents=[mission, output], help='run the real nodes, on localhost')
    sim.add_argument(
        '--time-scale', type=float, default=1e3, metavar='X', help='at most this fast'
    )
    sim.add_argument('--record', type=Path, metavar='BAG', help='write a new bag of the run')
    command('evaluate', parents=[mission, output], help='run the same loop without ROS')
    report = command('report', parents=[output], help='sum up a recorded run')
    report.add_argument('bag', type=Path, help='a ROS 2 bag, as record:=true makes')
    report.add_argument('--namespace', help='the agent, if the bag holds several')
    check.add_arguments(command('check', help=check.HELP))
    return whole


def overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the parameters that the options change."""
    values: dict[str, Any] = {}
    for word in arguments.set:
        name, equals, value = word.replace(':=', '=', 1).partition('=')
        if not equals:
            raise InputError(f'--set needs NAME=VALUE, not {word!r}')
        values[name] = parse(value, f'--set {name}')
    for name in ('duration', 'tracks', 'route_file', 'gap', 'convoy_speed', 'datum', 'agents'):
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
