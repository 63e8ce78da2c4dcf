"""`look_at` in, the autopilot's region of interest out."""

import math
import time
from collections import deque
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PointStamped
from mavros_msgs.msg import Altitude
from mavros_msgs.srv import CommandInt
from nav_msgs.msg import Odometry
from pyproj import Geod
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Float64

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT
from convoy_guidance_ros.core.planar import dot, is_bounded
from convoy_guidance_ros.core.safety.failsafe import DRIVING
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import Input
from convoy_guidance_ros.nodes.look_at import LOOK_AT_TOPIC, read_point
from convoy_guidance_ros.nodes.reports import REPORT_TIMEOUT, read_reports
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.roi import RoiSettings

SET_ROI, CANCEL_ROI = 195, 197  # MAV_CMD_DO_SET_ROI_LOCATION and MAV_CMD_DO_SET_ROI_NONE
ABOVE_SEA, ABOVE_HOME = 0, 3  # MAV_FRAME_GLOBAL and MAV_FRAME_GLOBAL_RELATIVE_ALT
CANCELS = 3  # MAVROS passes on no acknowledgement, so a cancel is repeated in case one is lost
SLOW_TIMEOUT = 3.0  # s for the fix and the height, which only tie the odometry to the Earth
EARTH = Geod(ellps='WGS84')


class RoiNode(Shell[RoiSettings]):
    """Sends the point while guidance drives, and then gives the gimbal back.

    The height in a NavSatFix is above the ellipsoid, tens of metres from any that an autopilot
    takes, so it is not used. PX4 takes only heights above the sea, and alone gives its own on
    `altitude`. ArduPilot is sent the height above home.
    """

    def __init__(self) -> None:
        super().__init__('roi_node', RoiSettings)
        below = partial(self.below, 'mavros_namespace')
        self._frames = Frames(self, self.settings.frame_id)
        self._heard: dict[str, tuple[float, Any]] = {}  # when, and what
        self._track: deque[tuple[float, complex]] = deque(maxlen=50)
        self._cancels_owed = 0
        self._request: Any = None  # the future of the last
        self._inputs: dict[str, Input] = {
            'point': self.listen(PointStamped, LOOK_AT_TOPIC, self._take_point),
            'odom': self.listen(Odometry, below('local_position/odom'), self._take_odom, True),
            'fix': self.listen(NavSatFix, below('global_position/global'), self._take_fix),
            'height': self.listen(
                Float64, below('global_position/rel_alt'), self._take_above_home
            ),
        }
        self.listen(Altitude, below('altitude'), self._take_above_sea)
        self.listen(DiagnosticArray, '/diagnostics', self._take_diagnostics, eager=True)
        self._client = self.create_client(CommandInt, below('cmd/command_int'))
        self.every(1 / self.settings.roi_rate, self._step)

    def _keep(self, name: str, value: Any) -> None:
        self._heard[name] = time.monotonic(), value

    def _fresh(self, name: str) -> Any:
        timeout = {'point': INPUT_TIMEOUT, 'odom': INPUT_TIMEOUT, 'driving': REPORT_TIMEOUT}
        when, value = self._heard.get(name, (-math.inf, None))
        return value if time.monotonic() - when <= timeout.get(name, SLOW_TIMEOUT) else None

    def _take_point(self, message: PointStamped) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._keep('point', (read_point(message, transform), message.point.z))

    def _take_odom(self, message: Odometry) -> None:
        transform, pose = self._frames.transform_from(message.header.frame_id), message.pose.pose
        if not is_bounded(pose.position.z):
            raise InputError('height is not finite')
        self._track.append(
            (seconds(message.header.stamp), messages.read_position(pose, transform))
        )
        self._keep('odom', (transform.vector([1, 0, 0]), pose.position.z))

    def _take_fix(self, message: NavSatFix) -> None:
        fix, stamp = messages.read_fix(message), seconds(message.header.stamp)
        if self._fresh('odom'):
            self._keep('fix', (*fix, min(self._track, key=lambda at: abs(at[0] - stamp))[1]))

    def _take_above_home(self, message: Float64) -> None:
        self._take_height('height', ABOVE_HOME, message.data)

    def _take_above_sea(self, message: Altitude) -> None:
        self._take_height('sea', ABOVE_SEA, message.amsl)

    def _take_height(self, name: str, frame: int, height: float) -> None:
        """Keep the height of the odometry's origin."""
        if (odom := self._fresh('odom')) and is_bounded(height):
            self._keep(name, (frame, height - odom[1]))

    def _take_diagnostics(self, message: DiagnosticArray) -> None:
        for report in read_reports(message):
            if (report.role, report.namespace) == ('guidance', self.get_namespace()):
                self._keep('driving', report.values.get('output') in [a.value for a in DRIVING])

    def _region(self) -> CommandInt.Request | None:
        # An autopilot that has once given a height above the sea may take no other.
        height = self._fresh('sea' if 'sea' in self._heard else 'height')
        parts = [self._fresh(name) for name in ('point', 'odom', 'fix')]
        if not (self._fresh('driving') and height and all(parts)):
            return None
        (point, z), (east, _), (latitude, longitude, there) = parts
        if self.settings.team_datum:  # The point is on the team's map, not on the odometry's.
            (latitude, longitude), there = self.settings.team_datum, 0j
        way = point - there
        bearing = math.degrees(math.atan2(dot(way, east), dot(way, 1j * east)))
        longitude, latitude, _ = EARTH.fwd(longitude, latitude, bearing, abs(way))
        x, y = round(latitude * 1e7), round(longitude * 1e7)
        return CommandInt.Request(command=SET_ROI, frame=height[0], x=x, y=y, z=height[1] + z)

    def _step(self) -> None:
        self.drain()
        if not self._client.service_is_ready():
            return
        if region := self._region():
            self._send(region)
            self._cancels_owed = CANCELS
        elif self._cancels_owed:
            self._cancel()

    def _cancel(self) -> None:
        self._send(CommandInt.Request(command=CANCEL_ROI))
        self._cancels_owed -= 1

    def _send(self, request: CommandInt.Request) -> None:
        if self._request and not self._request.done():
            self._client.remove_pending_request(self._request)
        self._request = self._client.call_async(request)

    def close(self) -> None:
        while self._cancels_owed:
            self._cancel()
            time.sleep(0.05)
        super().close()

    def status(self) -> Status:
        if self._region() and self._client.service_is_ready():
            return Status('pointing')
        problems = [
            each.why_silent() for name, each in self._inputs.items() if not self._fresh(name)
        ]
        if not self._client.service_is_ready():
            problems.append(f'nothing serves {self._client.srv_name}')
        if 'sea' in self._heard and not self._fresh('sea'):
            problems.append("MAVROS's `altitude` is silent")
        if self._fresh('driving') is None:
            problems.append(f'no guidance in {self.get_namespace()} reports on /diagnostics')
        return Status('standing by', problems)
