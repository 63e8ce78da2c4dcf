"""The `convoy_guidance` command."""

import argparse
import contextlib
import logging
import os
import shutil
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import MAX_TARGETS
from convoy_guidance_ros.nodes.main import not_installed
from convoy_guidance_ros.parameter_file import parse
from convoy_guidance_ros.sim import summary
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.routes import Line
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics
from convoy_guidance_ros.sim.verdict import judge

SUFFIXES = {'report': ('.png', '.pdf', '.svg', '.jpg'), 'animation': ('.gif', '.mp4')}


def _parser() -> argparse.ArgumentParser:
    output = argparse.ArgumentParser(add_help=False)
    add = output.add_argument
    add('--json', action='store_true', help='print the summary as JSON')
    add('--report', type=Path, metavar='FILE', help='save the plots: .png, .pdf, .svg or .jpg')
    add('--animation', type=Path, metavar='FILE', help='save a film: .gif, or .mp4 with ffmpeg')

    mission = argparse.ArgumentParser(add_help=False)
    add = mission.add_argument
    add('scenario', help='a name in config/, or the path of a parameter file')
    add('--set', action='append', default=[], metavar='NAME=VALUE', help='override a parameter')
    add('--duration', type=float, metavar='S', help='simulated seconds')
    source = mission.add_mutually_exclusive_group().add_argument
    source(
        '--tracks', nargs='+', action='extend', metavar='PATH', help='CSV, GPX or bags to replay'
    )
    source('--route', dest='route_file', metavar='GPX', help='a planned line for the convoy')
    add('--vehicles', type=int, metavar='N', help='how many drive the route')
    add('--gap', type=float, metavar='M', help='metres between them')
    add('--convoy-speed', type=float, metavar='M/S', help='their speed')

    parser = argparse.ArgumentParser(
        prog='convoy_guidance', description='Rehearse or review an orbit round a convoy.'
    )
    command = parser.add_subparsers(dest='command', required=True).add_parser
    sim = command('sim', parents=[mission, output], help='run the real nodes, on localhost')
    sim.add_argument(
        '--time-scale', type=float, default=1e3, metavar='X', help='at most this fast'
    )
    sim.set_defaults(produce=_sim)
    offline = command('evaluate', parents=[mission, output], help='run the same loop without ROS')
    offline.set_defaults(produce=_evaluate)
    report = command('report', parents=[output], help='sum up a recorded run')
    report.add_argument('bag', type=Path, help='a ROS 2 bag, as record:=true makes')
    report.add_argument('--namespace', help='the agent, if the bag holds several')
    report.set_defaults(produce=_report)
    return parser


def _scenario(arguments: argparse.Namespace) -> Scenario:
    overrides: dict[str, Any] = {}
    for word in arguments.set:
        name, equals, value = word.replace(':=', '=', 1).partition('=')
        if not equals:
            raise InputError(f'--set needs NAME=VALUE, not {word!r}')
        overrides[name] = parse(value, f'--set {name}')
    for name in ('duration', 'tracks', 'route_file', 'gap', 'convoy_speed'):
        if getattr(arguments, name) is not None:
            overrides[name] = getattr(arguments, name)
    if arguments.vehicles is not None:
        if not 1 <= arguments.vehicles <= MAX_TARGETS:
            raise InputError(f'--vehicles must be 1 to {MAX_TARGETS}, not {arguments.vehicles}')
        overrides['target_topics'] = numbered_topics(arguments.vehicles)
    scenario = load_scenario(arguments.scenario, overrides)
    if arguments.vehicles and scenario.convoy.tracks:
        raise InputError('--vehicles cannot change the number of recorded tracks')
    if overrides.keys() & {'gap', 'convoy_speed'} and not isinstance(scenario.route, Line):
        raise InputError("--gap and --convoy-speed need a --route, or a scenario's 'waypoints'")
    return scenario


@contextlib.contextmanager
def _progress(scenario: Scenario, always: bool) -> Iterator[Callable[[float], object]]:
    layout = '{desc} {percentage:3.0f}%|{bar}| {n:.0f}/{total:.0f} s [{elapsed}<{remaining}]'
    with tqdm(
        desc=scenario.name,
        total=scenario.duration,
        bar_format=layout,
        leave=False,
        disable=not (always or sys.stderr.isatty()),
        mininterval=0.1 if sys.stderr.isatty() else 5,
    ) as bar:
        yield lambda now: bar.update(min(now, scenario.duration) - bar.n)


def _sim(arguments: argparse.Namespace) -> Run:
    scenario = _scenario(arguments)
    try:
        from convoy_guidance_ros.review.live import simulate
    except ModuleNotFoundError as error:
        raise InputError(not_installed(error.name)) from None
    with _progress(scenario, always=True) as progress:
        return simulate(scenario, arguments.time_scale, progress)


def _evaluate(arguments: argparse.Namespace) -> Run:
    scenario = _scenario(arguments)
    with _progress(scenario, always=False) as progress:
        return evaluate(scenario, progress=progress)


def _report(arguments: argparse.Namespace) -> Run:
    from convoy_guidance_ros.review.flight_bag import read_run

    return read_run(arguments.bag, arguments.namespace)


def _prepare_outputs(arguments: argparse.Namespace) -> None:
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


def _present(run: Run, arguments: argparse.Namespace) -> None:
    metrics = measure(run)
    verdict = judge(run, metrics)
    print((summary.as_json if arguments.json else summary.as_text)(run.name, metrics, verdict))
    if arguments.report:
        from convoy_guidance_ros.sim.pictures.report import save_report

        save_report(run, metrics, verdict, arguments.report)
        print(f'saved {arguments.report}', file=sys.stderr)
    if arguments.animation:
        from convoy_guidance_ros.sim.pictures.animation import save_animation

        save_animation(run, arguments.animation)
        print(f'saved {arguments.animation}', file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit status."""
    arguments = _parser().parse_args(argv)
    logging.basicConfig(format='convoy_guidance: warning: %(message)s')
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that `sim` ends its nodes.
    try:
        _prepare_outputs(arguments)
        _present(arguments.produce(arguments), arguments)
    except (InputError, OSError) as error:
        print(f'convoy_guidance: {error}', file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == '__main__':
    sys.exit(main())
