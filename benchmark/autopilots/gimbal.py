"""Points each autopilot's simulated mount, and then a nose, and judges them on the truth.

The lens's direction is worked out from what the autopilot sends to its mount, and from the
simulator's true attitude. No mount has a lag of its own.
"""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from benchmark.autopilots.vehicles import VEHICLES, Vehicle, chosen, emptied, missing
from benchmark.table import Table

if TYPE_CHECKING:
    from benchmark.autopilots.camera import Camera
    from benchmark.autopilots.flight import Flight

LOGS = Path('out/gimbal')
PULSES = 1100, 1900  # microseconds at the ends of a servo's travel
TRAVEL = {7: (-180, 180), 5: (-30, 30), 6: (-90, 20)}  # degrees of pan, roll and tilt, by servo
CAPTURE, WATCH = 25.0, 45.0  # s
NARROWEST, WIDEST, ASPECT = math.radians(8), math.radians(84), 9 / 16
LENS = {
    'field_of_view': [WIDEST, 2 * math.atan(ASPECT * math.tan(WIDEST / 2))],
    'narrowest_field_of_view': NARROWEST,
    'camera_range': 500.0,
}

Heard = dict[str, Any]  # the autopilot's last message of each type


def _turn(wxyz: list[float]) -> Rotation:
    return Rotation.from_quat([*wxyz[1:], wxyz[0]])


def _body(last: Heard) -> Rotation:
    """Return the vehicle's true attitude in north-east-down."""
    if true := last.get('SIM_STATE'):
        return Rotation.from_euler('ZYX', [true.yaw, true.pitch, true.roll])
    return _turn(last['HIL_STATE_QUATERNION'].attitude_quaternion)


def _ardupilot_servos(last: Heard) -> Rotation:
    pulses = last['SERVO_OUTPUT_RAW']
    joints = [np.interp(getattr(pulses, f'servo{n}_raw'), PULSES, TRAVEL[n]) for n in TRAVEL]
    return _body(last) * Rotation.from_euler('ZXY', joints, degrees=True)


def _px4_servos(last: Heard) -> Rotation:
    out = last['MOUNT_ORIENTATION']
    return _body(last) * Rotation.from_euler('ZXY', [out.yaw, out.roll, out.pitch], degrees=True)


def _px4_device(last: Heard) -> Rotation:
    """Return the attitude of a gimbal that stabilises itself, and does just as PX4 asks."""
    asked, yaw_lock = last['GIMBAL_DEVICE_SET_ATTITUDE'], 16
    return _turn(asked.q) if asked.flags & yaw_lock else _body(last) * _turn(asked.q)


class Mount(NamedTuple):
    """One of an autopilot's ways to drive a gimbal."""

    title: str
    vehicle: str
    parameters: dict[str, float]
    output: str  # the message that shows what the mount is sent
    lens: Callable[[Heard], Rotation]


MOUNTS = {
    'ardupilot_servos': Mount(
        'ArduCopter, servos',
        'arducopter',
        {'MNT1_TYPE': 1, 'MNT1_DEFLT_MODE': 1, 'CAM1_TYPE': 6}
        | {'SERVO5_FUNCTION': 8, 'SERVO6_FUNCTION': 7, 'SERVO7_FUNCTION': 6},
        'SERVO_OUTPUT_RAW',
        _ardupilot_servos,
    ),
    'px4_servos': Mount(
        'PX4, servos',
        'px4_copter',
        {'MNT_MODE_IN': 4, 'MNT_MODE_OUT': 0, 'MNT_DO_STAB': 1, 'MNT_RC_IN_MODE': 0}
        | {'MNT_MIN_PITCH': -90, 'MNT_TAU': 0},
        'MOUNT_ORIENTATION',
        _px4_servos,
    ),
    'px4_device': Mount(
        'PX4, MAVLink gimbal',
        'px4_copter',
        {'MNT_MODE_IN': 4, 'MNT_MODE_OUT': 2},
        'GIMBAL_DEVICE_SET_ATTITUDE',
        _px4_device,
    ),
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


def _look_at(flight: 'Flight', subject: str) -> None:
    from rcl_interfaces.srv import SetParameters
    from rclpy.parameter import Parameter

    change = Parameter('look_at', value=subject).to_parameter_msg()
    request = SetParameters.Request(parameters=[change])
    flight.call(SetParameters, 'camera_node/set_parameters', request)
    flight.fly(3)


def _framing(flight: 'Flight', mount: Mount, camera: 'Camera') -> str:
    """Say how often the picture held the whole convoy, at the zoom that reached the camera."""
    from sensor_msgs.msg import JointState

    aims = flight.listen(JointState, 'camera_aim')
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


def _hand_back(flight: 'Flight', mount: Mount, camera: 'Camera') -> str:
    """Disable guidance, and time the mount's return to neutral, wide and in nobody's control."""
    last, asked = flight.pilot.last, time.time()

    def given_back() -> bool:
        neutral = (_body(last).inv() * mount.lens(last)).magnitude() < math.radians(1)
        owner = getattr(last.get('GIMBAL_MANAGER_STATUS'), 'primary_control_compid', 0)
        return neutral and not owner and not any(camera.zooms[-1:])

    flight.enable(False)
    flight.until('the mount to be given back', given_back, 30)
    return f'{time.time() - asked:.1f}'


def _mount(name: str, sender: str, remarks: list[str]) -> list[str]:
    from geometry_msgs.msg import QuaternionStamped

    from benchmark.autopilots.camera import Camera
    from benchmark.autopilots.flight import airborne

    mount, cameras = MOUNTS[name], []
    values = {sender: True, 'gimbal_lag': 0.15, 'look_at': 'target_2', **LENS}
    vehicle, folder = _vehicle(f'{name}_{sender}', mount.vehicle, mount.parameters, **values)
    with airborne(
        vehicle, folder, lambda p: cameras.append(Camera(p, NARROWEST, WIDEST))
    ) as flight:
        reports = flight.listen(QuaternionStamped, 'camera_attitude')
        flight.pilot.stream(mount.output, 20)
        if name == 'px4_servos':  # Unasked, it comes every 2 s.
            flight.pilot.stream('GIMBAL_MANAGER_STATUS', 10)
        flight.fly(CAPTURE)
        watch = _watch(flight, mount.lens, lambda: reports and reports[-1].quaternion)
        axes, reported = watch.lens.apply([1, 0, 0]), ''
        if all(watch.notes):
            turns = Rotation.from_quat([[q.x, q.y, q.z, q.w] for q in watch.notes])
            reported = _errors(axes, turns.apply([1, 0, 0])[:, [1, 0, 2]] * [1, 1, -1])
        if sender == 'send_gimbal':
            remarks.append(_framing(flight, mount, *cameras))
        back = _hand_back(flight, mount, *cameras)
    return [mount.title, f'`{sender}`', _errors(axes, watch.ways[:, 1]), reported, back]


def _nose() -> str:
    from benchmark.autopilots.flight import airborne

    with airborne(*_vehicle('nose', 'arducopter', {}, nose_on_look_at=True)) as flight:
        flight.fly(CAPTURE)
        start, level = time.time(), [1, 1, 0]
        watch = _watch(flight, _body)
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
    head = ['mount', 'by', 'RMS / worst error (degrees)', 'of `camera_attitude`', 'given back (s)']
    rows = [
        _mount(name, sender, remarks)
        for name, mount in MOUNTS.items()
        for sender in ('send_gimbal', 'send_roi')
        if mount.vehicle in flown
    ]
    remarks += [_nose()] if 'arducopter' in flown else []
    return '\n\n'.join([str(Table(head, rows))] * bool(rows) + remarks)
