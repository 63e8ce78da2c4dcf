"""Each autopilot's ways to drive a gimbal, and how each leaves the lens turned on the vehicle.

That is worked out from what the autopilot sends to its mount. No mount has a lag of its own.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

PULSES = 1100, 1900  # microseconds at the ends of a servo's travel
TRAVEL = {7: (-180, 180), 5: (-30, 30), 6: (-90, 20)}  # degrees of pan, roll and tilt, by servo

Heard = dict[str, Any]  # the autopilot's last message of each type


def _turn(wxyz: list[float]) -> Rotation:
    return Rotation.from_quat([*wxyz[1:], wxyz[0]])


def body(last: Heard) -> Rotation:
    """Return the vehicle's true attitude in north-east-down."""
    if true := last.get('SIM_STATE'):
        return Rotation.from_euler('ZYX', [true.yaw, true.pitch, true.roll])
    return _turn(last['HIL_STATE_QUATERNION'].attitude_quaternion)


def estimate(last: Heard) -> Rotation:
    """Return the same by the autopilot's estimate."""
    believed = last['ATTITUDE']
    return Rotation.from_euler('ZYX', [believed.yaw, believed.pitch, believed.roll])


def _ardupilot_servos(last: Heard) -> Rotation:
    pulses = last['SERVO_OUTPUT_RAW']
    joints = [np.interp(getattr(pulses, f'servo{n}_raw'), PULSES, TRAVEL[n]) for n in TRAVEL]
    return Rotation.from_euler('ZXY', joints, degrees=True)


def _px4_servos(last: Heard) -> Rotation:
    out = last['MOUNT_ORIENTATION']
    return Rotation.from_euler('ZXY', [out.yaw, out.roll, out.pitch], degrees=True)


def device(last: Heard) -> Rotation:
    """Turn a gimbal just as it is asked. It knows north and level from the autopilot."""
    asked, yaw_lock = last['GIMBAL_DEVICE_SET_ATTITUDE'], 16
    if not np.linalg.norm(asked.q) > 0:  # PX4 sends no attitude until it is given one.
        return Rotation.identity()
    return estimate(last).inv() * _turn(asked.q) if asked.flags & yaw_lock else _turn(asked.q)


class Mount(NamedTuple):
    """One of an autopilot's ways to drive a gimbal."""

    title: str
    vehicle: str
    parameters: dict[str, float]
    output: str  # the message that shows what the mount is sent
    joints: Callable[[Heard], Rotation]

    def lens(self, last: Heard) -> Rotation:
        """Return the lens's true attitude in north-east-down."""
        return body(last) * self.joints(last)


MOUNTS = {
    'ardupilot_servos': Mount(
        'ArduCopter, servos',
        'arducopter',
        {'MNT1_TYPE': 1, 'MNT1_DEFLT_MODE': 1, 'CAM1_TYPE': 6}
        | {'SERVO5_FUNCTION': 8, 'SERVO6_FUNCTION': 7, 'SERVO7_FUNCTION': 6},
        'SERVO_OUTPUT_RAW',
        _ardupilot_servos,
    ),
    'ardupilot_device': Mount(
        'ArduCopter, MAVLink gimbal',
        'arducopter',
        {'MNT1_TYPE': 6, 'MNT1_DEFLT_MODE': 1, 'CAM1_TYPE': 6},
        'GIMBAL_DEVICE_SET_ATTITUDE',
        device,
    ),
    'px4_servos': Mount(
        'PX4, servos',
        'px4_copter',
        {
            'MNT_MODE_IN': 4,
            'MNT_MODE_OUT': 0,
            'MNT_DO_STAB': 1,
            'MNT_MIN_PITCH': -90,
            'MNT_TAU': 0,
        },
        'MOUNT_ORIENTATION',
        _px4_servos,
    ),
    'px4_device': Mount(
        'PX4, MAVLink gimbal',
        'px4_copter',
        {'MNT_MODE_IN': 4, 'MNT_MODE_OUT': 2},
        'GIMBAL_DEVICE_SET_ATTITUDE',
        device,
    ),
}
