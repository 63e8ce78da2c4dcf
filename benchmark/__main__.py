"""Measures the figures of docs/benchmark.md and docs/faults.md."""

import argparse
import importlib
import os
import shutil
import sys
import time
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmark import pages
from benchmark.parts import DOCUMENTED, NAMED, Part
from benchmark.table import in_own_process
from convoy_guidance_ros.bringup.plan import stay_on_localhost


def _tables(source: str, *arguments: Any) -> str:
    module, _, function = source.partition(':')
    table = getattr(importlib.import_module(f'benchmark.{module}'), function or 'table')
    return str(table(*arguments))


def _measure(name: str, part: Part, root: Path | None) -> None:
    """Print one part and, given the project's root, write it into its page."""
    stamp = pages.stamp(root, part.timed) if root else ''
    # In a process of its own, a part cannot crash the others or add to their memory. A part that
    # starts simulators stays in this one, where Ctrl-C lets it stop them.
    text = _tables(part.source) if name in NAMED else in_own_process(_tables, part.source)
    print(f'## {name}\n\n{text}\n', flush=True)
    if root:
        pages.write(root / 'docs' / part.page, name, f'{text}\n\n{stamp}')
        if part.picture:
            shutil.copyfile(Path('out', part.picture), root / 'docs' / part.picture)


def measure_all(parts: dict[str, Part], root: Path | None) -> list[str]:
    """Measure the parts one after another, and return the names of those that failed."""
    failed = []
    for name, part in parts.items():
        started = time.monotonic()
        try:
            _measure(name, part, root)
        except Exception:
            traceback.print_exc()
            failed.append(name)
        outcome = 'failed after' if name in failed else 'took'
        print(f'{name} {outcome} {time.monotonic() - started:.0f} s', file=sys.stderr)
    return failed


def main(argv: Sequence[str] | None = None) -> None:
    """Run the parts that were asked for, or else all that the docs hold."""
    parser = argparse.ArgumentParser(prog='python -m benchmark', description=__doc__)
    parser.add_argument(
        'parts', nargs='*', help=f'{", ".join(DOCUMENTED)}; only if named, {", ".join(NAMED)}'
    )
    action = parser.add_mutually_exclusive_group()
    action.add_argument('--write', action='store_true', help='put the tables into docs/')
    action.add_argument('--tracks', nargs='+', help='orbit and film these recorded tracks')
    arguments = parser.parse_args(argv)
    known = DOCUMENTED | {name: Part(source) for name, source in NAMED.items()}
    if unknown := set(arguments.parts) - set(known):
        parser.error(f'no part is called {min(unknown)!r}')
    if arguments.write:
        if printed := set(arguments.parts) & set(NAMED):
            parser.error(f'{min(printed)!r} is only printed: leave out --write')
        if errors := pages.marker_errors(pages.ROOT, DOCUMENTED):
            parser.error('; '.join(errors))

    stay_on_localhost()
    os.environ['ROS_DOMAIN_ID'] = '19'
    if arguments.tracks:
        for source in ('orbits.recorded', 'camera:recorded'):
            print(f'## {source}\n\n{_tables(source, arguments.tracks)}\n', flush=True)
    names = arguments.parts or ([] if arguments.tracks else DOCUMENTED)
    root = pages.ROOT if arguments.write else None
    if failed := measure_all({name: known[name] for name in names}, root):
        sys.exit(f'These parts failed: {" ".join(failed)}')


if __name__ == '__main__':
    main()
