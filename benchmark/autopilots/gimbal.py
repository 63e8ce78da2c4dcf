"""Points ArduCopter's simulated mount, and then its nose, and judges both on the truth."""

import time
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial.transform import Rotation

from benchmark.autopilots.vehicles import VEHICLES, Vehicle, emptied, missing
from benchmark.table import Table

if TYPE_CHECKING:
    from benchmark.autopilots.flight import Flight

LOGS = Path('out/gimbal')
MOUNT = 'MNT1_TYPE 1\nSERVO5_FUNCTION 8\nSERVO6_FUNCTION 7\nSERVO7_FUNCTION 6\nMNT1_DEFLT_MODE 1\n'
PULSES = 1100, 1900  # microseconds at the ends of a servo's travel
TRAVEL = {7: (-180, 180), 5: (-30, 30), 6: (-90, 20)}  # degrees of pan, roll and tilt, by servo
CAPTURE, WATCH = 25.0, 45.0  # s


def _vehicle(name: str, parameters: str, **values: object) -> tuple[Vehicle, Path]:
    """Return the stock multicopter, with a profile that has `values` too, and its folder."""
    folder = emptied(LOGS / name)
    vehicle = VEHICLES['arducopter'].with_values(folder, **values)
    return vehicle._replace(parameters=parameters), folder


def _joints(flight: 'Flight') -> list[float]:
    """Return the pan, roll and tilt that the mount's servos are driven to, degrees."""
    pulses = flight.pilot.last['SERVO_OUTPUT_RAW']
    return [np.interp(getattr(pulses, f'servo{n}_raw'), PULSES, TRAVEL[n]) for n in TRAVEL]


def _watch(flight: 'Flight', subject: slice, mounted: bool) -> list[str]:
    """Return the RMS and the worst angle between the lens, or the nose, and the targets' mean."""
    pilot, start, rows = flight.pilot, time.time(), []
    while time.time() < start + WATCH:
        flight.fly(0.2)
        true, joints = pilot.last['SIM_STATE'], _joints(flight) if mounted else [0, 0, 0]
        body = Rotation.from_euler('ZYX', [true.yaw, true.pitch, true.roll])
        lens = (body * Rotation.from_euler('ZXY', joints, degrees=True)).apply([1, 0, 0])
        rows.append([pilot.truth[-1][0], pilot.height, *lens])
    flight.fly(1.5)  # for the targets' next fixes
    at, heights, north, east, down = np.array(rows).T
    times, agent, targets = flight.positions(start - 1, time.time())
    way = np.interp(at, times, targets[:, subject].mean(axis=1) - agent)
    errors = np.abs(np.angle(way / (east + 1j * north)))
    if mounted:
        along = way.real * east + way.imag * north + heights * down
        errors = np.arccos(np.clip(along / np.hypot(np.abs(way), heights), -1, 1))
    return [f'{np.degrees(each):.1f}' for each in (np.sqrt(np.mean(errors**2)), errors.max())]


def _mount(rows: list[list[str]]) -> str:
    from rcl_interfaces.srv import SetParameters
    from rclpy.parameter import Parameter

    from benchmark.autopilots.flight import airborne

    with airborne(*_vehicle('mount', MOUNT, send_roi=True, gimbal_lag=0.15)) as flight:
        flight.pilot.stream('SERVO_OUTPUT_RAW', 20)
        flight.fly(CAPTURE)
        rows.append(['the mount', 'the centre', *_watch(flight, slice(None), True)])
        subject = Parameter('look_at', value='target_2').to_parameter_msg()
        request = SetParameters.Request(parameters=[subject])
        flight.call(SetParameters, 'camera_node/set_parameters', request)
        flight.fly(1)
        rows.append(['the mount', 'one target', *_watch(flight, slice(1, 2), True)])
        asked = time.time()
        flight.enable(False)
        flight.until('the mount to go neutral', lambda: np.abs(_joints(flight)).max() < 1)
        return f'The mount was neutral {time.time() - asked:.1f} s after guidance was disabled.'


def _nose(rows: list[list[str]]) -> str:
    from benchmark.autopilots.flight import airborne

    with airborne(*_vehicle('nose', '', nose_on_look_at=True)) as flight:
        flight.fly(CAPTURE)
        start = time.time()
        rows.append(['the nose', 'the centre', *_watch(flight, slice(None), False)])
        error = np.sqrt(np.mean(flight.errors(start, time.time()) ** 2))
    return f'With its nose on the convoy, the vehicle flew {error:.2f} m RMS from the ellipse.'


def table() -> str:
    """Fly twice."""
    if reason := missing(VEHICLES['arducopter']):
        return f'skipped: {reason}'
    found = Table(['pointed by', 'at', 'RMS error (degrees)', 'worst (degrees)'], [])
    remarks = [fly(found.rows) for fly in (_mount, _nose)]
    return '\n\n'.join([str(found), *remarks])
