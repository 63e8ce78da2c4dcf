"""Runs nodes as child processes that do not outlive their parent."""

import contextlib
import functools
import logging
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import yaml

from convoy_guidance_ros.bringup.plan import Parameters, address

MAIN = 'convoy_guidance_ros.nodes.main'
GRACE = 10.0  # s that a node has to end

logger = logging.getLogger(__name__)


@functools.cache
def tied_to_parent() -> tuple[str, ...]:
    """Return a command prefix by which Linux sends a child SIGTERM however its parent ends."""
    if setpriv := shutil.which('setpriv'):
        return setpriv, '--pdeathsig', 'TERM'
    logger.warning(
        "util-linux's setpriv is missing, so nodes will outlive a launcher that is killed"
    )
    return ()


@contextlib.contextmanager
def running(
    nodes: Parameters, ros_args: Sequence[str] = (), namespace: str = '', **options: Any
) -> Iterator[dict[str, subprocess.Popen]]:
    """Start the nodes, and interrupt them when the block ends. `options` go to Popen."""
    processes: dict[str, subprocess.Popen] = {}
    with tempfile.TemporaryDirectory() as folder:
        try:
            for number, (name, values) in enumerate(nodes.items()):
                file = Path(folder, f'{number}.yaml')
                file.write_text(yaml.safe_dump({'/**': {'ros__parameters': values}}))
                executable, home, remappings = address(name, namespace)
                command = [*tied_to_parent(), sys.executable, '-m', MAIN, executable, '--ros-args']
                for old, new in [*remappings, ('__ns', home)] if home else remappings:
                    command += ['-r', f'{old}:={new}']
                command += ['--params-file', str(file), *ros_args]
                processes[name] = subprocess.Popen(command, **options)
            yield processes
        finally:
            for process in processes.values():
                process.send_signal(signal.SIGINT)
            for process in processes.values():
                try:
                    process.wait(GRACE)
                except subprocess.TimeoutExpired:
                    process.kill()
