"""Replays instants of a run in Gazebo, and counts the cars in each frame from its pixels."""

import os
import shutil
import signal
import tempfile
import time
from pathlib import Path
from subprocess import DEVNULL, Popen
from typing import Any

import numpy as np
from PIL import Image

from benchmark.camera import FIXED
from benchmark.table import Table
from convoy_guidance_ros.bringup.gazebo import environment
from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.review.metrics import measure, watched
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

FRAMES = 200  # a case
PATIENCE = 300  # s for one world
BATCH = 25  # instants in one world, each with its own camera, ground and cars
FAR = 4000  # m: the far clip. Instants are stacked twice as far apart, so none shows in another.
CAR = np.array([4.5, 1.8, 1.5])  # m
COLOURS = ((1, 0, 0), (1, 1, 0), (0, 0, 1), (1, 0, 1))
LENS = FIXED | {'camera_range': 2000}  # Only the picture's edges are to decide.
# With the pixels across a frame. At 960, the long convoy's far cars blend into the road.
CASES: dict[str, tuple[dict[str, Any], int]] = {
    '`filming`': ({}, 960),
    'fixed lens, `look_at: centre`': (LENS | {'look_at': 'centre'}, 960),
    'fixed lens, `gap: 300`': (LENS | {'gap': 300}, 1920),
}
HEADER = [
    '',
    'frames',
    'verdict (%)',
    'pixels (%)',
    'frames that differ',
    'px/m, over the verdict',
]
PICTURE = Path('out/filming.png')
WORLD = """<sdf version="1.9"><world name="pixels">
<plugin filename="gz-sim-sensors-system" name="gz::sim::systems::Sensors"/>
<scene><ambient>.6 .6 .6</ambient><background>.7 .8 .9</background><shadows>0</shadows></scene>
<light name="sun" type="directional"><direction>.4 .3 -.9</direction></light>{}</world></sdf>"""


def _box(name: str, at: complex, z: float, yaw: float, size: Any, colour: Any) -> str:
    paint = ' '.join(map(str, colour))
    return f"""<visual name="{name}"><pose>{at.real} {at.imag} {z} 0 0 {yaw}</pose>
    <geometry><box><size>{' '.join(map(str, size))}</size></box></geometry>
    <material><ambient>{paint}</ambient><diffuse>{paint}</diffuse></material></visual>"""


def _instant(run: Run, row: int, level: int, width: int, folder: Path) -> str:
    """Return a model of one instant. Gazebo composes the gimbal's pan, tilt and roll."""
    assert run.views is not None
    view, agent, cars = View(*run.views[row]), run.positions[row], run.targets[row]
    boxes = [_box('ground', agent, -1, 0, (3 * FAR, 3 * FAR, 1), (0.4, 0.5, 0.35))]
    for i, yaw in enumerate(np.angle(cars - run.targets[row - 1])):
        boxes.append(_box(f'car_{i}', cars[i], CAR[2] / 2, yaw, CAR, COLOURS[i]))
    road = run.targets[::100, 0]
    for i, (start, step) in enumerate(zip(road, np.diff(road), strict=False)):
        size = (abs(step) + 1, 9, 0.2)
        boxes.append(_box(f'road_{i}', start + step / 2, -0.1, np.angle(step), size, [0.25] * 3))
    return f"""<model name="instant_{row}"><static>1</static>
    <pose>0 0 {2 * FAR * level} 0 0 0</pose><link name="scenery">{''.join(boxes)}</link>
    <frame name="pan"><pose>{agent.real} {agent.imag} {view.height} 0 0 {view.pan}</pose></frame>
    <frame name="tilt"><pose relative_to="pan">0 0 0 0 {view.tilt} 0</pose></frame>
    <link name="camera"><pose relative_to="tilt">0 0 0 {view.roll} 0 0</pose>
    <sensor name="camera" type="camera"><topic>image</topic><update_rate>0.001</update_rate>
    <camera><horizontal_fov>{view.hfov}</horizontal_fov>
    <clip><near>20</near><far>{FAR}</far></clip>
    <image><width>{width}</width><height>{round(width * view.aspect)}</height></image>
    <save enabled="true"><path>{folder}/{row}</path></save></camera></sensor></link></model>"""


def _render(run: Run, rows: np.ndarray, width: int, folder: Path) -> list[Path]:
    """Return a complete PNG of each of these samples, or raise RuntimeError."""
    models = (_instant(run, row, i - BATCH // 2, width, folder) for i, row in enumerate(rows))
    (world := folder / 'world.sdf').write_text(WORLD.format(''.join(models)))
    variables = {**os.environ, **environment(), 'GZ_PARTITION': f'benchmark_{os.getpid()}'}
    commands = (
        ['gz', 'topic', '-e', '-t', '/camera_info'],  # A camera with no subscriber takes nothing.
        ['gz', 'sim', '-s', '-r', '--headless-rendering', str(world)],
    )
    started = [Popen(c, env=variables, stdout=DEVNULL, start_new_session=True) for c in commands]
    deadline = time.monotonic() + PATIENCE
    try:
        while started[-1].poll() is None and time.monotonic() < deadline:
            files = [file for row in rows for file in folder.glob(f'{row}/*.png')]
            if sum(b'IEND' in file.read_bytes()[-8:] for file in files) == len(rows):
                return files
            time.sleep(0.5)
        raise RuntimeError('Gazebo did not render every frame')
    finally:
        for process in started:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)  # Gazebo sometimes hangs on SIGTERM.
            process.wait()


def _count(picture: Path) -> list[int]:
    """Return how many pixels have each car's hue, in any light."""
    rgb = np.asarray(Image.open(picture).convert('RGB'))
    bright = rgb > rgb.max(axis=-1, keepdims=True) // 2  # The scenery is bright in all three.
    hues = np.bincount((bright @ [4, 2, 1]).ravel(), minlength=8)
    return hues[np.dot(COLOURS, [4, 2, 1])].tolist()


def _detail(run: Run, rows: np.ndarray, counts: np.ndarray, width: int) -> np.ndarray:
    """Return pixels a metre at the camera's full size, from the area that each car presents."""
    assert run.views is not None
    view, cars = View(*run.views[rows].T[..., None]), run.targets[rows]
    yaws = np.angle(cars - run.targets[rows - 1])
    flat = (cars - run.positions[rows, None]) * np.exp(-1j * yaws)
    sight = np.abs(np.stack(np.broadcast_arrays(flat.real, flat.imag, view.height), axis=-1))
    area = sight @ (CAR.prod() / CAR) / np.linalg.norm(sight, axis=-1)
    return np.sqrt(counts / area) * view.image_width / width


def _row(name: str, given: dict[str, Any], width: int) -> list[Any]:
    run = evaluate(load_scenario('filming', given))
    shares, judged = measure(run).in_picture, np.flatnonzero(watched(run).all(axis=1))
    assert shares
    assert run.detail is not None
    rows = judged[(2 * np.arange(FRAMES) + 1) * len(judged) // (2 * FRAMES)]
    with tempfile.TemporaryDirectory() as folder:
        batches = np.split(rows, range(BATCH, FRAMES, BATCH))
        pictures = [png for each in batches for png in _render(run, each, width, Path(folder))]
        counts = np.array(list(map(_count, pictures)))
        if not given:
            PICTURE.parent.mkdir(exist_ok=True)
            shutil.copyfile(pictures[counts.min(axis=1).argmax()], PICTURE)
    seen, claimed = counts > 0, run.detail[rows] > 0
    ratios = _detail(run, rows, counts, width)[seen & claimed] / run.detail[rows][seen & claimed]
    return [
        name,
        len(rows),
        ', '.join(f'{100 * share:.1f}' for share in shares.values()),
        ', '.join(f'{100 * share:.1f}' for share in seen.mean(axis=0)),
        ', '.join(map(str, (seen != claimed).sum(axis=0))),
        f'{np.median(ratios):.2f}',
    ]


def table() -> Table | str:
    """Render every case, and keep the frame of `filming` whose smallest car is largest."""
    if not shutil.which('gz'):
        return 'skipped, because `gz` is not on the PATH'
    return Table(HEADER, [_row(name, *case) for name, case in CASES.items()])
