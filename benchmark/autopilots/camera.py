"""Plays a MAVLink camera with a zoom lens, and a MAVLink gimbal, on the pilot's link."""

import math
from typing import Any

from pymavlink.dialects.v20 import ardupilotmega as mav
from scipy.spatial.transform import Rotation

from benchmark.autopilots.mounts import device, estimate
from benchmark.autopilots.pilot import Pilot


class Camera:
    """Its magnification is linear in the zoom value, as ArduPilot's Siyi driver has it."""

    def __init__(self, pilot: Pilot, narrowest: float, widest: float) -> None:
        self.zooms: list[float] = []  # percent, as they came
        self._widest = math.tan(widest / 2)
        self._most = self._widest / math.tan(narrowest / 2)
        self._mav = mav.MAVLink(pilot.mav.file, srcSystem=1, srcComponent=mav.MAV_COMP_ID_CAMERA)
        pilot.listeners.append(self._take)

    @property
    def half_width(self) -> float:
        """The tangent of half the image's width."""
        percent = self.zooms[-1] if self.zooms else 0.0
        return self._widest / (1 + (self._most - 1) * percent / 100)

    def _take(self, message: Any) -> None:
        kind = message.get_type()
        if kind == 'HEARTBEAT' and message.get_srcComponent() == 1:
            self._mav.heartbeat_send(mav.MAV_TYPE_CAMERA, mav.MAV_AUTOPILOT_INVALID, 0, 0, 0)
        if kind != 'COMMAND_LONG' or message.target_component not in (0, mav.MAV_COMP_ID_CAMERA):
            return
        asked = message.command, message.param1
        if asked == (mav.MAV_CMD_REQUEST_MESSAGE, mav.MAVLINK_MSG_ID_CAMERA_INFORMATION):
            name, zooms = bytes(32), mav.CAMERA_CAP_FLAGS_HAS_BASIC_ZOOM
            self._mav.camera_information_send(0, name, name, *[0] * 7, zooms, 0, b'')
        elif asked == (mav.MAV_CMD_SET_CAMERA_ZOOM, mav.ZOOM_TYPE_RANGE):
            self.zooms.append(message.param2)
            sender = message.get_srcSystem(), message.get_srcComponent()
            self._mav.command_ack_send(message.command, mav.MAV_RESULT_ACCEPTED, 0, 0, *sender)


class Gimbal:
    """It stabilises itself, does just as it is asked, and reports its yaw from the nose."""

    def __init__(self, pilot: Pilot) -> None:
        self._last = pilot.last
        self._mav = mav.MAVLink(pilot.mav.file, srcSystem=1, srcComponent=mav.MAV_COMP_ID_GIMBAL)
        pilot.listeners.append(self._take)

    def _take(self, message: Any) -> None:
        kind = message.get_type()
        if kind == 'HEARTBEAT' and message.get_srcComponent() == 1:
            self._mav.heartbeat_send(mav.MAV_TYPE_GIMBAL, mav.MAV_AUTOPILOT_INVALID, 0, 0, 0)
        elif kind == 'ATTITUDE' and 'GIMBAL_DEVICE_SET_ATTITUDE' in self._last:
            lens = estimate(self._last) * device(self._last)
            *xyz, w = (Rotation.from_euler('z', -self._last['ATTITUDE'].yaw) * lens).as_quat()
            flags = mav.GIMBAL_DEVICE_FLAGS_YAW_IN_VEHICLE_FRAME
            self._mav.gimbal_device_attitude_status_send(0, 0, 0, flags, [w, *xyz], 0, 0, 0, 0)
        elif kind == 'COMMAND_LONG' and (message.command, message.param1) == (
            mav.MAV_CMD_REQUEST_MESSAGE,
            mav.MAVLINK_MSG_ID_GIMBAL_DEVICE_INFORMATION,
        ):
            limits = [each * math.pi for each in (-0.25, 0.25, -0.5, 0.25, -1, 1)]
            self._mav.gimbal_device_information_send(0, b'', b'', b'', *[0] * 5, *limits)
