"""The `convoy_guidance` command."""

import argparse
import contextlib
import logging
import os
import signal
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TextIO

from tqdm import tqdm

from convoy_guidance_ros import options
from convoy_guidance_ros.bringup.check import command as check
from convoy_guidance_ros.bringup.init import command as init
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes.main import not_installed
from convoy_guidance_ros.review import summary
from convoy_guidance_ros.review.conditions import Conditions, as_recorded
from convoy_guidance_ros.review.export import check_export, export_run
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.verdict import Verdict, judge, judge_members
from convoy_guidance_ros.sim.conditions import conditions
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.pace import paced
from convoy_guidance_ros.sim.remedy import Remedy, find_remedy
from convoy_guidance_ros.sim.routes import LineRoute
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario


class Outcome(NamedTuple):
    """A run, and what a command has to add to its verdict."""

    run: Run
    conditions: Conditions
    advice: list[str]
    more: dict[str, Any]  # keys for the JSON
    origin: Any  # latitude and longitude of x = y = 0, or None
    epoch: float | None = None  # Unix time of t = 0


def _say(text: str, stream: TextIO, end: str = '\n') -> None:
    """Print a line. A reader that has gone, as `head` does, must not cost the files."""
    try:
        print(text, end=end, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    except UnicodeEncodeError:
        _say(text.encode('ascii', 'backslashreplace').decode(), stream, end)


def _scenario(arguments: argparse.Namespace) -> Scenario:
    overrides = options.overrides(arguments)
    scenario = load_scenario(arguments.scenario, overrides)
    if arguments.vehicles and scenario.convoy.tracks:
        raise InputError('--vehicles cannot change the number of recorded tracks')
    if overrides.keys() & {'gap', 'convoy_speed'} and not isinstance(scenario.route, LineRoute):
        raise InputError(
            "--gap and --convoy-speed need --route, --route-through or a scenario's 'waypoints'"
        )
    for words in scenario.notes:
        _say(f'convoy_guidance: {words}', sys.stderr)
    return paced(scenario) if arguments.command == 'evaluate' else scenario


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


def _evaluate(scenario: Scenario) -> Run:
    with _progress(scenario, always=False) as progress:
        return evaluate(scenario, progress=progress)


def _fly(scenario: Scenario, arguments: argparse.Namespace) -> Run:
    if arguments.command == 'evaluate':
        return _evaluate(scenario)
    try:
        from convoy_guidance_ros.bringup.live import simulate
    except ModuleNotFoundError as error:
        raise InputError(not_installed(error.name)) from None
    with _progress(scenario, always=True) as progress:
        return simulate(scenario, arguments.time_scale, progress, arguments.record)


def _remedy(scenario: Scenario, run: Run, arguments: argparse.Namespace) -> Remedy:
    def changed(changes: Mapping[str, Any]) -> Scenario:
        overrides = {**options.overrides(arguments), **changes}
        return paced(load_scenario(arguments.scenario, overrides, scenario.route))

    _say('convoy_guidance: it cannot; trying remedies (Ctrl-C or --no-cure skips)', sys.stderr)
    logging.disable()  # The scenario's warnings have been given.
    try:
        return find_remedy(scenario, run, changed, _evaluate)
    except KeyboardInterrupt:
        return Remedy({}, 'The search for a remedy was interrupted.')
    finally:
        logging.disable(logging.NOTSET)


def _rehearse(arguments: argparse.Namespace) -> Outcome:
    scenario = _scenario(arguments)
    origin: Any = scenario.route.source.origin or scenario.encirclement.datum or None
    origin = scenario.airspace.origin or origin
    if arguments.export:
        convoy = scenario.convoy
        check_export(arguments.export, origin, [*convoy.tracks, convoy.route_file])
    run = _fly(scenario, arguments)
    doubts = [f'Check {words}.' for words in scenario.warnings]
    epoch = scenario.route.source.epoch
    result = Outcome(run, conditions(scenario, run), doubts, {'cure': None}, origin, epoch)
    verdict = judge(run, measure(run))
    if verdict.too_little_to_judge:
        return result._replace(
            advice=[*doubts, 'Give it a longer route, recording or --duration.']
        )
    if verdict.can_orbit or arguments.no_cure:
        return result
    changes, words = _remedy(scenario, run, arguments)
    return result._replace(advice=[*doubts, words], more={'cure': changes or None})


def _review(arguments: argparse.Namespace) -> Outcome:
    from convoy_guidance_ros.review.flight_bag import read_run
    from convoy_guidance_ros.review.turn_response import suggestion

    if arguments.export:
        check_export(arguments.export, arguments.datum)
    run = read_run(arguments.bag, arguments.namespace)
    values, words = suggestion(run)
    return Outcome(run, as_recorded(run), [words], {'suggested': values}, arguments.datum)


def _present(result: Outcome, arguments: argparse.Namespace) -> None:
    run, metrics = result.run, measure(result.run)
    faults, notes = judge(run, metrics)
    verdict, team = Verdict(faults, result.advice + notes), judge_members(run)
    if arguments.json:
        more = {'flown': result.conditions.as_json(), **result.more}
        _say(summary.as_json(run.name, metrics, verdict, team, **more), sys.stdout)
    else:
        _say(summary.as_text(run.name, metrics, verdict, result.conditions, team), sys.stdout)
    if arguments.export:
        export_run(run, arguments.export, result.origin, result.epoch)
        _say(f'saved {arguments.export}', sys.stderr)
    if arguments.report:
        from convoy_guidance_ros.review.pictures.report import save_report

        save_report(run, metrics, verdict, arguments.report, result.conditions)
        _say(f'saved {arguments.report}', sys.stderr)
    if arguments.animation:
        from convoy_guidance_ros.review.pictures.animation import save_animation

        save_animation(run, arguments.animation)
        _say(f'saved {arguments.animation}', sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit status."""
    logging.basicConfig(format='convoy_guidance: warning: %(message)s')
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # So that `sim` ends its nodes.
    try:
        arguments = options.read(sys.argv[1:] if argv is None else argv)
        if arguments.command == 'check':
            return check.run(arguments)
        if arguments.command == 'init':
            return init.run(arguments)
        options.prepare_outputs(arguments)
        _present((_review if arguments.command == 'report' else _rehearse)(arguments), arguments)
    except (InputError, OSError) as error:
        for fault in error.args if isinstance(error, InputError) else [error]:
            _say(f'convoy_guidance: {fault}', sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    finally:
        _say('', sys.stdout, end='')  # Help is still in the buffer.
    return 0


if __name__ == '__main__':
    sys.exit(main())
