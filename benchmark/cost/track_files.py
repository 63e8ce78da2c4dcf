"""What each format costs to read, at a usual size and at ten times that."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmark.cost.track_writers import ROUTES, TRACKS, drive
from benchmark.table import Table
from convoy_guidance_ros.formats.tracks import load_route, load_tracks

SIZES = (10_000, 100_000)  # samples
WARM_UP = 20  # Samples of a file that is read first, so that imports are not counted.


def table() -> Table:
    """Write each file, and read it in a process of its own."""
    rows = []
    for ending, write in (TRACKS | ROUTES).items():
        with tempfile.TemporaryDirectory() as folder:
            first, *files = paths = [Path(folder, f'{n}_{ending}') for n in (WARM_UP, *SIZES)]
            for path, samples in zip(paths, (WARM_UP, *SIZES), strict=True):
                write(path, drive(samples))
            costs = [_cost(first, file, size) for file, size in zip(files, SIZES, strict=True)]
        rows.append([f'`{ending}`', *costs])
    return Table(['format', *(f'{size:,} samples' for size in SIZES)], rows)


def _cost(first: Path, file: Path, samples: int) -> str:
    command = [sys.executable, '-m', __name__, str(first), str(file)]
    found, seconds, megabytes = map(float, subprocess.check_output(command).split())
    if found != samples:
        raise RuntimeError(f'{file.name} gave {found:.0f} samples')
    return f'{seconds:.2f} s, {megabytes:.0f} MB'


def _read(path: str) -> int:
    return len(load_route(path) if Path(path).suffix in ROUTES else load_tracks([path])[0].times)


def _memory(kind: str) -> float:
    """Return MB. Unlike `getrusage`, this does not inherit the peak of the parent."""
    (kilobytes,) = re.findall(rf'{kind}:\s*(\d+)', Path('/proc/self/status').read_text())
    return int(kilobytes) * 1024 / 1e6


if __name__ == '__main__':
    _read(sys.argv[1])
    held, start = _memory('VmRSS'), time.process_time()
    print(_read(sys.argv[2]), time.process_time() - start, _memory('VmHWM') - held)
