"""One run under `ros2 launch`: an orbit, a pause, a reset of the world, and a hung guidance."""

import contextlib
import os
import signal
import subprocess
from collections.abc import Iterator

import numpy as np
import psutil
import rclpy

from benchmark.gazebo.watcher import Watcher
from benchmark.gazebo.worlds import Setup
from convoy_guidance_ros.bringup.gazebo import environment
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.parameter_file import PACKAGE, ParameterFile
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.summary import figure

BEFORE_PAUSE, AFTER_PAUSE, AFTER_RESET = 30, 4, 15  # in times that a standoff takes to drive
PAUSE = 5.0  # s of real time: longer than any of guidance's timeouts
HANG = 4.0  # s
HEADER = [
    *('RMS error (m)', 'worst error (m)', 'laps', 'standoff (m)', 'closest approach (m)'),
    'lever arm learned (m)',
    *('after a pause: worst error (m)', 'and states'),
    *('after a reset: the new ellipse at (s)', 'and RMS error (m)', 'and closest approach (m)'),
    'after guidance hangs: stands within (m)',
]


@contextlib.contextmanager
def launched(setup: Setup) -> Iterator[psutil.Process]:
    """Launch, and press Ctrl-C when the block ends."""
    words = [f'world:={setup.world}', f'profile:={setup.profile}', 'gui:=false', 'rviz:=false']
    command = ['ros2', 'launch', PACKAGE, 'gazebo.launch.py', *words]
    with setup.profile.with_name('launch.log').open('w') as log:
        process = subprocess.Popen(
            command, env=_environment(), stdout=log, stderr=log, start_new_session=True
        )
    try:
        yield psutil.Process(process.pid)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGINT)
        process.wait(60)


def _environment() -> dict[str, str]:
    """Return it with a partition of our own, so that no other Gazebo is paused or reset."""
    return {**os.environ, **environment(), 'GZ_PARTITION': f'benchmark_{os.getpid()}'}


def _control(setup: Setup, request: str, watcher: Watcher) -> None:
    command = ['gz', 'service', '-s', f'/world/{setup.name}/control', '--timeout', '20000']
    command += ['--reqtype', 'gz.msgs.WorldControl', '--reptype', 'gz.msgs.Boolean', '-r', request]
    with subprocess.Popen(command, env=_environment(), stdout=subprocess.PIPE, text=True) as call:
        watcher.wait(lambda: call.poll() is not None)
        if 'true' not in call.communicate()[0]:
            raise RuntimeError(f'Gazebo did not take {request!r}')


def _run_on(watcher: Watcher, seconds: float) -> Run:
    until = watcher.now + seconds
    watcher.wait(lambda: watcher.now >= until)
    return watcher.run()


def _hang(launch: psutil.Process, watcher: Watcher) -> str:
    """Freeze guidance, and return how far the agent goes on."""
    (guidance,) = (each for each in launch.children() if each.name() == 'guidance_node')
    guidance.suspend()
    since = watcher.now
    try:
        run = _run_on(watcher, HANG)
    finally:
        guidance.resume()
    steps = np.abs(np.diff(run.positions[run.times >= since]))
    return figure(steps.sum()) if steps[-10:].sum() < 0.01 else 'it drives on'


def _refitted(run: Run) -> str:
    """Return from when on the ellipse always held every target."""
    return f'{run.times[~(run.gamma(run.targets) < 1).all(axis=1)].max(initial=0):.2f}'


def _trial(setup: Setup, launch: psutil.Process, watcher: Watcher, unit: float) -> list[str]:
    watcher.wait(lambda: watcher.status.get('state') == 'orbiting' or watcher.now > 60)
    _run_on(watcher, BEFORE_PAUSE * unit)
    _control(setup, 'pause: true', watcher)
    watcher.listen(PAUSE)
    paused_at = watcher.now
    _control(setup, 'pause: false', watcher)
    first = _run_on(watcher, AFTER_PAUSE * unit)
    ahead, left = (float(watcher.status[f'lever_arm_{axis}']) for axis in 'xy')

    _control(setup, 'reset: {all: true}', watcher)
    watcher.wait(lambda: not paused_at <= watcher.now <= paused_at + 10 * AFTER_PAUSE * unit)
    second = _run_on(watcher, AFTER_RESET * unit)

    before, after, resumed = measure(first), measure(second), first.times >= paused_at
    orbit = (before.rms_error_m, before.max_error_m, before.laps, first.standoff)
    return [
        *(figure(each or np.nan) for each in (*orbit, first.ranges.min())),
        f'{ahead:.2f}, {round(left, 2) or 0:.2f}',
        figure(np.abs(first.errors[resumed]).max()),
        ', '.join(f'`{state}`' for state in dict.fromkeys(first.statuses[resumed])),
        _refitted(second),
        *(figure(each or np.nan) for each in (after.rms_error_m, second.ranges.min())),
        _hang(launch, watcher),
    ]


def figures(setup: Setup) -> list[str]:
    """Run a world, and return a cell for each of HEADER."""
    values = ParameterFile(setup.profile).values('encirclement_node')
    settings = EncirclementSettings.from_values(values)
    with contextlib.ExitStack() as stack:
        rclpy.init(args=[])
        stack.callback(rclpy.shutdown)
        node = rclpy.create_node('watcher')
        stack.callback(node.destroy_node)
        watcher, launch = Watcher(node, settings), stack.enter_context(launched(setup))
        return _trial(setup, launch, watcher, settings.standoff / settings.speed)
