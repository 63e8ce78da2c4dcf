"""Our angles as MAVLink's gimbal protocol v2 and camera protocol have them. It needs no ROS."""

import math

import numpy as np
from scipy.spatial.transform import Rotation

# GIMBAL_DEVICE_FLAGS. The manager's flags have the same values.
NEUTRAL, ROLL_LOCK, PITCH_LOCK, YAW_LOCK = 2, 4, 8, 16
YAW_IN_VEHICLE_FRAME, YAW_IN_EARTH_FRAME = 32, 64
EARTH_LOCKED = ROLL_LOCK | PITCH_LOCK | YAW_LOCK
# Both autopilots turn the quaternion into Euler angles, which have no yaw straight down.
STEEPEST = math.radians(89.5)
WIRED = range(1, 7)  # the device ids of gimbals that do not speak MAVLink
FLIP = np.diag([1.0, -1.0, -1.0])  # between forward-right-down and forward-left-up
# GIMBAL_DEVICE_ERROR_FLAGS, by bit. The first three only say that an axis is at its limit.
FAULTS = {3: 'encoder', 4: 'power', 5: 'motor', 6: 'software', 7: 'link', 9: 'manager'}


def setpoint(pan: float, tilt: float) -> list[float]:
    """Return x, y, z, w in north-east-down for a level picture, from pan left of east and tilt."""
    yaw, pitch = math.pi / 2 - pan, -min(max(tilt, -STEEPEST), STEEPEST)
    return Rotation.from_euler('ZY', [yaw, pitch]).as_quat().tolist()


def joint_setpoint(pan: float, tilt: float, base: np.ndarray) -> list[float]:
    """Return x, y, z, w of the same aim from a (3, 3) base in east-north-up, with no roll.

    Without roll, the lens points alike whatever the number and the order of a mount's axes.
    """
    ahead, left, up = base.T @ Rotation.from_euler('ZY', [pan, tilt]).apply([1, 0, 0])
    return setpoint(
        math.pi / 2 + math.atan2(left, ahead), math.atan2(-up, math.hypot(ahead, left))
    )


def joint_attitude(reported: np.ndarray, base: np.ndarray) -> list[float]:
    """Return x, y, z, w of a forward-left-up camera in east-north-up, from a report of joints."""
    return Rotation.from_matrix(base @ FLIP @ reported @ FLIP).as_quat().tolist()


def reported_attitude(reported: np.ndarray, flags: int, heading: float) -> list[float]:
    """Return x, y, z, w of a forward-left-up camera in east-north-up, from a (3, 3) report.

    Roll and pitch are from the horizon. Yaw is from north or from the vehicle's `heading`, as the
    frame flags say. YAW_LOCK decides only without them: ArduPilot sets it, yet gives yaw from
    the nose.
    """
    from_north = flags & (YAW_IN_EARTH_FRAME | YAW_LOCK) and not flags & YAW_IN_VEHICLE_FRAME
    forward = Rotation.from_euler('z', math.pi / 2 if from_north else heading)
    return (forward * Rotation.from_matrix(FLIP @ reported @ FLIP)).as_quat().tolist()


def faults(failure_flags: int) -> list[str]:
    """Put a report's failure flags into words."""
    named = [name for bit, name in FAULTS.items() if failure_flags >> bit & 1]
    return [f'the gimbal reports a fault of its {name}' for name in named]


def zoom_percent(width: float, narrowest: float, widest: float) -> float:
    """Return the ZOOM_TYPE_RANGE value for an image's width. It is linear in focal length."""
    wanted, longest, shortest = (1 / math.tan(each / 2) for each in (width, narrowest, widest))
    return min(max(100 * (wanted - shortest) / (longest - shortest), 0.0), 100.0)
