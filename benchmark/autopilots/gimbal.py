"""Points each autopilot's simulated mounts, and then a nose, and judges them on the truth."""

import itertools
import math
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from benchmark.autopilots.mounts import MOUNTS, Heard, Mount, body, device, estimate
from benchmark.autopilots.vehicles import VEHICLES, Vehicle, chosen, emptied, missing
from benchmark.table import Table

if TYPE_CHECKING:
    from benchmark.autopilots.camera import Camera
    from benchmark.autopilots.flight import Flight
    from benchmark.autopilots.pilot import Pilot

LOGS = Path('out/gimbal')
CAPTURE, WATCH = 25.0, 45.0  # s
LAGS = {'send_gimbal': 0.05, 'send_roi': 0.15}  # s: half of camera_node's period and the sender's
NARROWEST, WIDEST, ASPECT = math.radians(8), math.radians(84), 9 / 16
LENS = {
    'field_of_view': [WIDEST, 2 * math.atan(ASPECT * math.tan(WIDEST / 2))],
    'narrowest_field_of_view': NARROWEST,
    'camera_range': 500.0,
}


class Watch(NamedTuple):
    """A stretch of flight, in north-east-down."""

    lens: Rotation  # (T,)
    ways: np.ndarray  # (T, n, 3) from the vehicle to each target, m
    notes: list[Any]  # what else was noted at each time


def _vehicle(name: str, kind: str, parameters: dict, **values: object) -> tuple[Vehicle, Path]:
    """Return a stock multicopter, with a profile that has `values` too, and its folder."""
    folder = emptied(LOGS / name)
    lines = ''.join(f'{key} {value}\n' for key, value in parameters.items())
    return VEHICLES[kind].with_values(folder, **values)._replace(parameters=lines), folder


def _watch(flight: 'Flight', lens: Callable[[Heard], Rotation], note: Callable = bool) -> Watch:
    pilot, start, rows, turns, notes = flight.pilot, time.time(), [], [], []
    while time.time() < start + WATCH:
        flight.fly(0.2)
        flight.until('the simulator to go on', lambda: pilot.truth[-1][0] > time.time() - 1, 10)
        rows.append([pilot.truth[-1][0], pilot.height])
        turns.append(lens(pilot.last))
        notes.append(note())
    flight.fly(1.5)  # for the targets' next fixes
    at, heights = np.array(rows).T
    times, agent, targets = flight.positions(start - 1, time.time())
    level = np.stack([np.interp(at, times, each - agent) for each in targets.T], axis=1)
    ways = np.stack(np.broadcast_arrays(level.imag, level.real, heights[:, None]), axis=-1)
    return Watch(Rotation.concatenate(turns), ways, notes)


def _errors(one: np.ndarray, other: np.ndarray) -> str:
    """Return the RMS and the worst angle between two (T, 3) directions, degrees."""
    across = np.linalg.norm(np.cross(one, other), axis=1)
    errors = np.degrees(np.arctan2(across, np.sum(one * other, axis=1)))
    return f'{np.sqrt(np.mean(errors**2)):.1f} / {errors.max():.1f}'


def _aimed(aims: Sequence[Any]) -> np.ndarray:
    """Return the (T, 3) directions that `camera_aim` asked for."""
    pan, tilt, _ = np.array([each.position for each in aims]).T
    return np.stack([np.sin(pan), np.cos(pan), np.tan(tilt)], axis=1)


def _reported(reports: Sequence[Any]) -> np.ndarray:
    """Return the (T, 3) directions that `camera_attitude` gave."""
    turns = Rotation.from_quat([[getattr(r.quaternion, a) for a in 'xyzw'] for r in reports])
    return turns.apply([1, 0, 0])[:, [1, 0, 2]] * [1, 1, -1]


def _look_at(flight: 'Flight', subject: str) -> None:
    from rcl_interfaces.srv import SetParameters
    from rclpy.parameter import Parameter

    change = Parameter('look_at', value=subject).to_parameter_msg()
    request = SetParameters.Request(parameters=[change])
    flight.call(SetParameters, 'camera_node/set_parameters', request)
    flight.fly(3)


def _framing(flight: 'Flight', mount: Mount, camera: 'Camera', aims: list[Any]) -> str:
    """Say how often the picture held the whole convoy, at the zoom that reached the camera."""
    _look_at(flight, 'frame')
    before = len(camera.zooms)
    watch = _watch(flight, mount.lens, lambda: (camera.half_width, aims[-1].position[2]))
    half_widths, wanted = np.array(watch.notes).T
    ahead, right, down = np.stack([watch.lens.inv().apply(w) for w in watch.ways.swapaxes(0, 1)]).T
    inside = np.maximum(np.abs(right), np.abs(down) / ASPECT) < ahead * half_widths[:, None]
    widths = 2 * np.arctan(half_widths)
    return (
        f'{mount.title}: `frame` had both targets in the picture {inside.all(axis=1).mean():.0%} '
        f'of the time. {len(camera.zooms) - before} zooms reached the camera, whose width was '
        f'{np.degrees(widths.min()):.0f} to {np.degrees(widths.max()):.0f} degrees, within '
        f'{np.abs(widths / wanted - 1).max():.1%} of the aim.'
    )


def _owner(last: Heard) -> int:
    """Return the MAVLink system that has primary control of the gimbal, or 0."""
    return last['GIMBAL_MANAGER_STATUS'].primary_control_sysid


def _hand_back(flight: 'Flight', mount: Mount, camera: 'Camera') -> str:
    """Disable guidance, and time the mount's return to neutral, wide and in nobody's control."""
    last, asked = flight.pilot.last, time.time()

    def given_back() -> bool:
        neutral = mount.joints(last).magnitude() < math.radians(1)
        return neutral and not _owner(last) and not any(camera.zooms[-1:])

    flight.enable(False)
    flight.until('the mount to be given back', given_back, 30)
    return f'{time.time() - asked:.1f}'


def _take_away(flight: 'Flight') -> str:
    """Take the gimbal as a ground station would, time the yielding, and then return it."""
    from mavros_msgs.msg import GimbalManagerSetAttitude
    from pymavlink.dialects.v20 import ardupilotmega as mav

    pilot, topic = flight.pilot, 'mavros/gimbal_control/manager/set_attitude'
    sent = flight.listen(GimbalManagerSetAttitude, topic)
    flight.until('an attitude', lambda: sent, 30)
    asked = last_sent = time.time()
    pilot.command(mav.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE, pilot.mav.srcSystem, 0, -1, -1)
    while time.time() < asked + 5:
        sent.clear()
        flight.fly(0.1)
        last_sent = time.time() if sent else last_sent
    if _owner(pilot.last) != pilot.mav.srcSystem:
        raise RuntimeError('the ground station did not keep the gimbal')
    pilot.command(mav.MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE, -3, -3, -1, -1)
    flight.until('the gimbal to be taken again', lambda: _owner(pilot.last) == 1 and sent, 30)
    flight.fly(1)
    return f'It yielded to a ground station in {last_sent - asked:.1f} s.'


def _mount(name: str, sender: str, remarks: list[str]) -> list[str]:
    from geometry_msgs.msg import QuaternionStamped
    from sensor_msgs.msg import JointState

    from benchmark.autopilots.camera import Camera, Gimbal
    from benchmark.autopilots.flight import airborne

    mount, cameras = MOUNTS[name], []

    def fit(pilot: 'Pilot') -> None:
        cameras.append(Camera(pilot, NARROWEST, WIDEST))
        if mount.joints is device:
            Gimbal(pilot)

    values = {sender: True, 'gimbal_lag': LAGS[sender], 'look_at': 'target_2', **LENS}
    vehicle, folder = _vehicle(f'{name}_{sender}', mount.vehicle, mount.parameters, **values)
    with airborne(vehicle, folder, fit) as flight:
        aims = flight.listen(JointState, 'camera_aim')
        reports = flight.listen(QuaternionStamped, 'camera_attitude')
        if vehicle.px4 or mount.joints is not device:  # ArduPilot sends to a device unasked.
            flight.pilot.stream(mount.output, 20)
        flight.pilot.stream('GIMBAL_MANAGER_STATUS', 10)
        flight.fly(CAPTURE)
        last = flight.pilot.last
        watch = _watch(flight, mount.lens, lambda: (dict(last), *aims[-1:], *reports[-1:]))
        errors = [_errors(watch.lens.apply([1, 0, 0]), watch.ways[:, 1]), '', '']
        if sender == 'send_gimbal':
            heard, aimed, reported = zip(*watch.notes, strict=True)
            # These two leave out the error of the autopilot's estimate of its own attitude.
            axes = np.array([(estimate(h) * mount.joints(h)).apply([1, 0, 0]) for h in heard])
            errors[1:] = _errors(axes, _aimed(aimed)), _errors(axes, _reported(reported))
            remarks.append(f'{_framing(flight, mount, cameras[0], aims)} {_take_away(flight)}')
        back = _hand_back(flight, mount, cameras[0])
    return [mount.title, f'`{sender}`', *errors, back]


def _nose() -> str:
    from benchmark.autopilots.flight import airborne

    with airborne(*_vehicle('nose', 'arducopter', {}, nose_on_look_at=True)) as flight:
        flight.fly(CAPTURE)
        start, level = time.time(), [1, 1, 0]
        watch = _watch(flight, body)
        error = np.sqrt(np.mean(flight.errors(start, time.time()) ** 2))
    bearing = _errors(watch.lens.apply([1, 0, 0]) * level, watch.ways.mean(axis=1) * level)
    return (
        f"With ArduCopter's nose on the convoy, its bearing was {bearing} degrees out, RMS / "
        f'worst, and it flew {error:.2f} m RMS from the ellipse.'
    )


def table() -> str:
    """Fly each mount by each way of pointing it."""
    absent = {name: missing(each) for name, each in chosen().items() if each.kind == 'copter'}
    remarks = [f'{name} skipped: {reason}' for name, reason in absent.items() if reason]
    flown = [name for name, reason in absent.items() if not reason]
    errors = ['RMS / worst from the target (degrees)', '`camera_aim`', '`camera_attitude`']
    head = ['mount', 'by', *errors, 'given back (s)']
    rows = []
    for name, sender in itertools.product(MOUNTS, LAGS):
        try:
            if MOUNTS[name].vehicle in flown:
                rows.append(_mount(name, sender, remarks))
        except TimeoutError as error:  # PX4's lockstep scheduler can deadlock with its gimbal.
            remarks.append(f'{MOUNTS[name].title}, by `{sender}`, FAILED: {error}')
    remarks += [_nose()] if 'arducopter' in flown else []
    return '\n\n'.join([str(Table(head, rows))] * bool(rows) + remarks)
