"""`camera_aim` in, MAVLink's gimbal and camera protocols out; the gimbal's attitude back."""

import cmath
import math
import time
from functools import partial

import numpy as np
from geometry_msgs.msg import Quaternion, QuaternionStamped
from mavros_msgs.msg import (
    GimbalDeviceAttitudeStatus,
    GimbalManagerSetAttitude,
    GimbalManagerStatus,
)
from mavros_msgs.srv import CommandInt
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.camera.gimbal import attitude
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.nodes.diagnostics import REPORT_TIMEOUT, Status
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.mavros import gimbal_protocol as protocol
from convoy_guidance_ros.nodes.mavros.pointing import RELEASES, PointingNode
from convoy_guidance_ros.nodes.mavros.streams import Streams, Telemetry
from convoy_guidance_ros.nodes.mavros.zoom import Zoom
from convoy_guidance_ros.nodes.messages import stamped
from convoy_guidance_ros.parameters.gimbal import GimbalSettings
from convoy_guidance_ros.rotation import heading_of, rotation_of

CONFIGURE = 1001  # MAV_CMD_DO_GIMBAL_MANAGER_CONFIGURE
UNCHANGED, RELEASE, NOBODY = -1.0, -3.0, (0, 0)  # in place of a system's and a component's id
CLAIM_PERIOD = 1.0  # s between requests for control, until the manager confirms it
ATTITUDE = Telemetry(285, GimbalDeviceAttitudeStatus, 'gimbal_control/device/attitude_status', 0.5)
MANAGER = Telemetry(281, GimbalManagerStatus, 'gimbal_control/manager/status', 0.05)
NO_RATES = {f'angular_velocity_{axis}': math.nan for axis in 'xyz'}  # or ArduPilot drops it all


def _quaternion(xyzw: list[float]) -> Quaternion:
    return Quaternion(**dict(zip('xyzw', xyzw, strict=True)))


def _configure(system: float, component: float) -> CommandInt.Request:
    """Return the command that sets who has primary control of the gimbal."""
    return CommandInt.Request(
        command=CONFIGURE, param1=system, param2=component, param3=UNCHANGED, param4=UNCHANGED
    )


class GimbalNode(PointingNode[GimbalSettings]):
    """Streams the attitude. It yields to whoever takes control from it."""

    def __init__(self) -> None:
        super().__init__('gimbal_node', GimbalSettings)
        settings, below = self.settings, partial(self.below, 'mavros_namespace')
        self._aim = Last[tuple[complex, float, float | None]](INPUT_TIMEOUT)  # way, tilt and width
        self._odom = Last[tuple[complex, np.ndarray, str]](INPUT_TIMEOUT)  # x axis, base and frame
        self._faults = Last[list[str]](REPORT_TIMEOUT)
        self._confirmed = False  # whether the manager has named us since we last took the gimbal
        self._rival: tuple[int, int] | None = None  # who has taken it from us
        self._wired = False  # whether the gimbal is one that does not speak MAVLink
        self._aim_input = self.listen(JointState, 'camera_aim', self._take_aim)
        self._odom_input = self.listen(Odometry, below('local_position/odom'), self._take_odom)
        self._reports = self.listen(
            ATTITUDE.kind, below(ATTITUDE.topic), self._take_attitude, eager=True
        )
        self.listen(MANAGER.kind, below(MANAGER.topic), self._take_manager)
        self._streams = Streams(self, (ATTITUDE, MANAGER))
        self._attitude = self.advertise(QuaternionStamped, 'camera_attitude')
        topic = below('gimbal_control/manager/set_attitude')
        self._setpoints = self.advertise(GimbalManagerSetAttitude, topic)
        zooms = settings.field_of_view and len(set(settings.zoom_range)) > 1
        self._zoom = Zoom(self, *settings.zoom_range) if zooms else None
        self.every(1 / settings.gimbal_send_rate, self.step)

    def _take_aim(self, message: JointState) -> None:
        angles = dict(zip(message.name, message.position, strict=False))
        pan, tilt = angles.get('pan', math.nan), angles.get('tilt', math.nan)
        if not (is_bounded(pan) and is_bounded(tilt) and 0 < angles.get('hfov', 1) < math.pi):
            raise InputError("it needs a finite 'pan' and 'tilt', and any 'hfov' within 0 to pi")
        transform = self.frames.transform_from(message.header.frame_id)
        way = transform.vector([math.cos(pan), math.sin(pan), 0])
        self._aim.keep((way, tilt, angles.get('hfov')))

    def _take_odom(self, message: Odometry) -> None:
        frame, body = message.header.frame_id, rotation_of(message.pose.pose.orientation)
        east = self.frames.transform_from(frame).vector([1, 0, 0])
        base = attitude(heading_of(body)) if self.settings.gimbal_levels_itself else body
        self._odom.keep((east, base, frame))

    @property
    def _by_joints(self) -> bool:
        """Whether the gimbal is on PX4's PWM outputs, and so needs its joints' angles.

        Given an attitude locked to the Earth, PX4 either does not move them or subtracts the
        vehicle's Euler angles, which is right only when looking ahead.
        """
        return self._wired and self.firmware.startswith('PX4')

    def _take_attitude(self, report: GimbalDeviceAttitudeStatus) -> None:
        """Stamp it on arrival, for a MAVLink gimbal's own stamp is from a clock of its own."""
        self._faults.keep(protocol.faults(report.failure_flags))
        self._odom_input.drain()
        if odom := self._odom.fresh:
            (_, base, frame), reported = odom, rotation_of(report.q)
            if self._by_joints and not report.flags & protocol.EARTH_LOCKED:
                xyzw = protocol.joint_attitude(reported, base)
            else:
                xyzw = protocol.reported_attitude(reported, report.flags, heading_of(base))
            message = QuaternionStamped(quaternion=_quaternion(xyzw))
            self._attitude.publish(stamped(message, self.now(), frame))

    def _take_manager(self, status: GimbalManagerStatus) -> None:
        self._wired = status.gimbal_device_id in protocol.WIRED
        owner = status.sysid_primary, status.compid_primary
        if owner in (self.settings.mavros_ids, NOBODY):
            self._confirmed, self._rival = owner != NOBODY, None
        elif self._confirmed:
            self._rival = owner

    def step(self) -> None:
        super().step()
        if not (self.driving.fresh or self.releases_owed):  # The next hand-over takes it afresh.
            self._confirmed, self._rival = False, None
        self._streams.step(connected=self._odom.fresh is not None)

    def point(self) -> bool:
        aim, odom = self._aim.fresh, self._odom.fresh
        if not (aim and odom):
            return False
        if self._rival:
            return True
        if not self._confirmed and time.monotonic() - self.commands.called_at > CLAIM_PERIOD:
            # Not -2, for "the sender": PX4 reads that as itself.
            self.commands.call(_configure(*map(float, self.settings.mavros_ids)))
        (way, tilt, width), (east, base, _) = aim, odom
        pan = cmath.phase(way / east)
        if self._by_joints:
            self._send(protocol.joint_setpoint(pan, tilt, base))
        else:
            self._send(protocol.setpoint(pan, tilt), protocol.EARTH_LOCKED)
        if self._zoom and width:
            self._zoom.set(width, self.firmware)
        return True

    def _send(self, xyzw: list[float], flags: int = 0) -> None:
        message = GimbalManagerSetAttitude(flags=flags, q=_quaternion(xyzw), **NO_RATES)
        self._setpoints.publish(message)

    def release(self) -> None:
        """Leave the pilot a camera that looks ahead, at its widest."""
        if not self._rival:
            self._send([0.0, 0.0, 0.0, 1.0], protocol.NEUTRAL)
            if self.releases_owed < RELEASES - 1:  # PX4 takes neutral only while we have control.
                self.commands.call(_configure(RELEASE, RELEASE))
            if self._zoom:
                self._zoom.widen(self.firmware)
        self._confirmed = False

    def status(self) -> Status:
        inputs: list = [(self._aim_input, self._aim), (self._odom_input, self._odom)]
        problems = [each.why_silent() for each, last in inputs if last.fresh is None]
        problems += self.absences
        if not self._setpoints.get_subscription_count():
            problems.append(f'nothing reads {self._setpoints.topic_name}: install mavros_extras')
        if self._rival:
            problems.append('MAVLink system {}, component {} has the gimbal'.format(*self._rival))
        pointing = self.driving.fresh and not problems
        if (faults := self._faults.fresh) is None:
            faults = [f'the gimbal reports no attitude, as {self._reports.why_silent()}']
        problems += faults + ([self._zoom.problem] if self._zoom and self._zoom.problem else [])
        return Status(
            'pointing' if pointing else 'standing by', problems, {'pointing': bool(pointing)}
        )
