"""Messages as the core's values, and back."""

import array
import contextlib
import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from geometry_msgs.msg import Pose as PoseMessage
from geometry_msgs.msg import PoseArray, Twist, TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState, NavSatFix, PointCloud2, PointField
from std_msgs.msg import Header

from convoy_guidance_ros.core.discs import Discs, Tracks
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.core.orbit import NAMES, Orbit, named_values
from convoy_guidance_ros.core.parameters.vehicle_settings import VehicleSettings
from convoy_guidance_ros.core.planar import (
    MAX_COORDINATE,
    Motion,
    Pose,
    check_position,
    is_bounded,
    unit,
)
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.targets import Targets
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.core.tracking.report import EXACT
from convoy_guidance_ros.nodes.frames import IDENTITY, Transform
from convoy_guidance_ros.rotation import heading_of, rotation_of

STATUS_UNKNOWN = -2  # what an unfilled NavSatStatus holds from Jazzy on; Humble has no name for it
COLUMNS = 'x', 'y', 'vx', 'vy', 'radius', 'state', 'age'
DISC_FIELDS, TRACK_FIELDS = (
    [
        PointField(name=name, offset=8 * column, datatype=PointField.FLOAT64, count=1)
        for column, name in enumerate((first, *COLUMNS))
    ]
    for first in ('index', 'lag')
)
DISC_BYTES = 8 * len(DISC_FIELDS)

Message = TypeVar('Message', bound=Any)


def set_header(header: Header, time: float, frame_id: str) -> None:
    """Fill in a header."""
    header.stamp.sec, header.stamp.nanosec = divmod(round(time * 1e9), 10**9)
    header.frame_id = frame_id


def stamped(message: Message, time: float, frame_id: str) -> Message:
    """Return a message with its header filled in."""
    set_header(message.header, time, frame_id)
    return message


def named_message(named: Mapping[str, float], time: float, frame_id: str) -> JointState:
    """Return values by name, in `position`."""
    return stamped(JointState(name=list(named), position=list(named.values())), time, frame_id)


def set_pose(message: PoseMessage, pose: Pose) -> None:
    """Fill in a level pose."""
    half = unit(pose.heading / 2)
    message.position.x, message.position.y = pose.position.real, pose.position.imag
    message.orientation.z, message.orientation.w = half.imag, half.real


def read_position(pose: PoseMessage, transform: Transform) -> complex:
    """Return the position in the working frame. Height may be NaN, as it is not used."""
    position = complex(pose.position.x, pose.position.y)
    check_position(position)
    return position if transform is IDENTITY else transform.point(_xyz(pose.position))


def read_pose(pose: PoseMessage, transform: Transform = IDENTITY) -> Pose:
    """Return position and heading in the working frame."""
    heading = heading_of(transform.rotation @ rotation_of(pose.orientation))
    return Pose(read_position(pose, transform), heading)


def read_report(message: Odometry, transform: Transform) -> Report:
    """Return what a target's odometry says. It needs no orientation and no twist."""
    pose, twist = message.pose.pose, _xyz(message.twist.twist.linear)
    body_twist = 0j
    with contextlib.suppress(InputError):
        body_twist = _vector((rotation_of(pose.orientation) @ twist).tolist(), transform)
    position = read_position(pose, transform)
    stamp, variance = seconds(message.header.stamp), _variance(message.pose.covariance, 6)
    height = pose.position.z if transform is IDENTITY else math.nan
    return Report(stamp, position, body_twist, _vector(twist, transform), variance, height)


def _variance(covariance: Sequence[float], size: int) -> float:
    """Return the variance, m^2, along the worst horizontal axis, or 0 if it is not known."""
    xx, xy, yy = (float(covariance[cell]) for cell in (0, 1, size + 1))
    if not (xx >= 0 and yy >= 0):
        return 0.0
    if math.inf in (xx, yy):
        return math.inf
    return (xx + yy) / 2 + math.hypot((xx - yy) / 2, xy if math.isfinite(xy) else 0.0)


def read_fix_variance(message: NavSatFix) -> float:
    """Return a fix's variance, m^2, along its worst horizontal axis, or 0 if it is not known."""
    known = message.position_covariance_type != NavSatFix.COVARIANCE_TYPE_UNKNOWN
    return _variance(message.position_covariance, 3) if known else 0.0


def _vector(xyz: list[float], transform: Transform) -> complex:
    """Return a vector in the working frame, quickly if it is there already."""
    return complex(xyz[0], xyz[1]) if transform is IDENTITY else transform.vector(xyz)


def _xyz(vector: Any) -> list[float]:
    """Return the three parts, with zero for any that is unusable."""
    return [part if is_bounded(part) else 0.0 for part in (vector.x, vector.y, vector.z)]


def read_fix(message: NavSatFix) -> tuple[float, float]:
    """Return latitude and longitude, if the receiver has a fix."""
    if message.status.status == STATUS_UNKNOWN:
        raise InputError(
            "'status.status' is -2 (unknown), as when it is not filled in: "
            'have the sender set it to 0 (STATUS_FIX) when it has a fix'
        )
    if message.status.status < 0:
        raise InputError('no fix')
    check_coordinates(message.latitude, message.longitude)
    return message.latitude, message.longitude


def fix_message(
    latitude: float, longitude: float, time: float, frame_id: str, variance: float = EXACT
) -> NavSatFix:
    """Return a good fix, with no height. A `variance` of 0 is sent as unknown."""
    message = NavSatFix(altitude=math.nan)
    message.header.frame_id = frame_id
    message.status.status = message.status.STATUS_FIX
    message.status.service = message.status.SERVICE_GPS
    set_fix(message, latitude, longitude, time, variance)
    return message


def set_fix(
    message: NavSatFix, latitude: float, longitude: float, time: float, variance: float
) -> None:
    """Fill in what changes from one fix to the next."""
    message.latitude, message.longitude = latitude, longitude
    set_header(message.header, time, message.header.frame_id)
    message.position_covariance[0] = message.position_covariance[4] = variance
    message.position_covariance_type = (
        NavSatFix.COVARIANCE_TYPE_DIAGONAL_KNOWN if variance else NavSatFix.COVARIANCE_TYPE_UNKNOWN
    )


def odometry_message(
    motion: Motion, time: float, frame_id: str, child: str, variance: float = 0.0
) -> Odometry:
    """Return odometry, with the twist in the child frame."""
    message = stamped(Odometry(child_frame_id=child), time, frame_id)
    set_pose(message.pose.pose, motion.pose)
    message.pose.covariance[0] = message.pose.covariance[7] = variance
    twist, forward = message.twist.twist, motion.velocity * unit(-motion.pose.heading)
    twist.linear.x, twist.linear.y, twist.angular.z = forward.real, forward.imag, motion.turn_rate
    return message


def ellipse_message(orbit: Orbit, time: float, frame_id: str) -> JointState:
    """Return the `ellipse` topic's message."""
    message = JointState(name=NAMES, position=orbit.ellipse, velocity=orbit.named_rates())
    return stamped(message, time, frame_id)


def orbit_message(orbit: Orbit, time: float, frame_id: str) -> JointState:
    """Return the `ellipse/orbit` topic's message."""
    names, values, rates = named_values.of(orbit)
    return stamped(JointState(name=names, position=values, velocity=rates), time, frame_id)


def read_orbit(message: JointState, transform: Transform) -> Orbit:
    """Return the orbit in the working frame."""
    orbit = named_values.read(message.name, message.position, message.velocity)
    if transform is IDENTITY:
        return orbit
    upright = transform.rotation[2, 2]
    if abs(upright) < 0.99:
        raise InputError(f"frame '{message.header.frame_id}' is not level, as an ellipse must be")
    return orbit.moved(heading_of(transform.rotation), transform.translation, upright < 0)


def targets_message(targets: Targets, count: int, time: float, frame_id: str) -> PoseArray:
    """Return one pose for each of `count` targets, with NaN for those that are lost."""
    message = stamped(PoseArray(poses=[PoseMessage() for _ in range(count)]), time, frame_id)
    positions, headings = np.full(count, complex(math.nan, math.nan)), np.zeros(count)
    positions[targets.ids], headings[targets.ids] = targets.positions, np.angle(targets.velocities)
    for pose, *values in zip(message.poses, positions.tolist(), headings.tolist(), strict=True):
        set_pose(pose, Pose(*values))
    return message


def discs_message(discs: Discs | Tracks, time: float, frame_id: str) -> PointCloud2:
    """Return the message of `keep_out` or of `tracks`: one point for each target."""
    ids, at, velocities, *rest = discs
    rows = np.array([ids, at.real, at.imag, velocities.real, velocities.imag, *rest], '<f8').T
    message = PointCloud2(
        height=1,
        width=len(ids),
        fields=DISC_FIELDS if isinstance(discs, Discs) else TRACK_FIELDS,
        point_step=DISC_BYTES,
        row_step=DISC_BYTES * len(ids),
        data=array.array('B', rows.tobytes()),
        is_dense=True,
    )
    return stamped(message, time, frame_id)


def read_discs(message: PointCloud2, transform: Transform = IDENTITY) -> Discs:
    """Return the discs in the working frame."""
    ids, *rest = _read_cloud(message, DISC_FIELDS, transform)
    return Discs(ids.astype(int), *rest)


def read_tracks(message: PointCloud2, transform: Transform = IDENTITY) -> Tracks:
    """Return the tracks in the working frame."""
    return Tracks(*_read_cloud(message, TRACK_FIELDS, transform))


def _read_cloud(
    message: PointCloud2, wanted: list[PointField], transform: Transform
) -> tuple[np.ndarray, ...]:
    layouts = (
        [(field.name, field.offset, field.datatype) for field in fields]
        for fields in (message.fields, wanted)
    )
    size = DISC_BYTES * message.width * message.height
    if next(layouts) != next(layouts) or message.is_bigendian or len(message.data) != size:
        names = ', '.join(field.name for field in wanted)
        raise InputError(f'a disc must be {names}, packed as little-endian float64')
    rows = np.frombuffer(bytes(message.data), '<f8').reshape(-1, len(wanted))
    first, x, y, vx, vy, radii, states, ages = rows.T
    if not (np.abs(rows) <= MAX_COORDINATE).all() or (radii < 0).any():
        raise InputError(f'a disc needs values within {MAX_COORDINATE:g}, and a radius from 0')
    positions = transform.turned(x + 1j * y) + transform.translation
    velocities = transform.turned(vx + 1j * vy)
    return first, positions, velocities, radii, states.astype(int), ages


def command_type(settings: VehicleSettings) -> type:
    """Return the class of `cmd_vel`."""
    return TwistStamped if settings.enable_stamped_cmd_vel else Twist


def read_command(message: Twist | TwistStamped) -> Command:
    """Return a body-frame command."""
    twist = getattr(message, 'twist', message)
    command = Command(twist.linear.x, twist.angular.z)
    if not all(map(math.isfinite, command)):
        raise InputError(f'{command} is not finite')
    return command
