"""Runs nodes as child processes, where there is no `ros2 launch`."""

import contextlib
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
                command = [sys.executable, '-m', MAIN, executable, '--ros-args']
                for old, new in remappings + [('__ns', home)] * bool(home):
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
