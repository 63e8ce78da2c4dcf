"""Runs gazebo.launch.py on our world and on Gazebo's own examples. docs/trials.md says how."""

import os
import shutil
import sys
from pathlib import Path

from benchmark.gazebo import worlds
from benchmark.table import Table
from convoy_guidance_ros.parameter_file import PACKAGE

LOGS = Path('out/gazebo')


def missing() -> str:
    """Say what a run needs and this machine lacks, or return ''."""
    for program in ('gz', 'ros2'):
        if not shutil.which(program):
            return f'`{program}` is not on the PATH'
    prefixes = os.environ.get('AMENT_PREFIX_PATH', '').split(os.pathsep)
    for package in ('ros_gz_bridge', PACKAGE):
        if not any(Path(each, 'share', package).is_dir() for each in prefixes):
            return f'{package} is not built and sourced'
    return ''


def table() -> str:
    """Run the worlds that WORLDS names in the environment, or else all."""
    if reason := missing():
        return f'skipped, because {reason}'
    from benchmark.gazebo import trial

    rows, notes = [], []
    for name in os.environ.get('WORLDS', '').split() or worlds.NAMES:
        try:
            rows.append([f'`{name}`', *trial.figures(worlds.written(name, LOGS / name))])
            print(*rows[-1], sep=' | ', file=sys.stderr, flush=True)
        except FileNotFoundError as error:
            notes.append(f'`{name}` skipped, because {error}')
        except (RuntimeError, TimeoutError) as error:  # The other worlds' figures still stand.
            notes.append(f'`{name}` failed, because {error}')
    columns = zip(['', *trial.HEADER], *rows, strict=True)
    header, *lines = map(list, columns)
    return '\n\n'.join([str(Table(header, lines))] * bool(rows) + notes)
