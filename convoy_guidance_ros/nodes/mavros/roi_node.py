"""`look_at` in, the autopilot's region of interest out."""

from collections import deque
from functools import partial

from geometry_msgs.msg import PointStamped
from mavros_msgs.msg import Altitude
from mavros_msgs.srv import CommandInt
from nav_msgs.msg import Odometry
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Float64

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT
from convoy_guidance_ros.core.planar import dot, is_bounded
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.look_at import LOOK_AT_TOPIC, read_point
from convoy_guidance_ros.nodes.mavros.pointing import PointingNode
from convoy_guidance_ros.parameters.roi import RoiSettings

SET_ROI, CANCEL_ROI = 195, 197  # MAV_CMD_DO_SET_ROI_LOCATION and MAV_CMD_DO_SET_ROI_NONE
ABOVE_SEA, ABOVE_HOME = 0, 3  # MAV_FRAME_GLOBAL and MAV_FRAME_GLOBAL_RELATIVE_ALT
SLOW_TIMEOUT = 3.0  # s for the fix and the height, which only tie the odometry to the Earth


class RoiNode(PointingNode[RoiSettings]):
    """Sends the point while guidance drives, and then gives the gimbal back.

    The height in a NavSatFix is above the ellipsoid, tens of metres from any that an autopilot
    takes, so it is not used. PX4 takes only heights above the sea, and alone gives its own on
    `altitude`. ArduPilot is sent the height above home.
    """

    def __init__(self) -> None:
        super().__init__('roi_node', RoiSettings)
        below = partial(self.below, 'mavros_namespace')
        self._point = Last[tuple[complex, float]](INPUT_TIMEOUT)  # with its z
        self._odom = Last[tuple[complex, float]](INPUT_TIMEOUT)  # its x axis, and the agent's z
        self._fix = Last[tuple[tuple[float, ...], complex]](SLOW_TIMEOUT)  # with the position then
        self._origins = {frame: Last[float](SLOW_TIMEOUT) for frame in (ABOVE_SEA, ABOVE_HOME)}
        self._track: deque[tuple[float, complex]] = deque(maxlen=50)
        self._needed = [
            self.listen(PointStamped, LOOK_AT_TOPIC, self._take_point),
            self.listen(Odometry, below('local_position/odom'), self._take_odom, eager=True),
            self.listen(NavSatFix, below('global_position/global'), self._take_fix),
            self.listen(Float64, below('global_position/rel_alt'), self._take_above_home),
        ]
        self.listen(Altitude, below('altitude'), self._take_above_sea)
        self.every(1 / self.settings.roi_rate, self.step)

    def _take_point(self, message: PointStamped) -> None:
        transform = self.frames.transform_from(message.header.frame_id)
        self._point.keep((read_point(message, transform), message.point.z))

    def _take_odom(self, message: Odometry) -> None:
        transform, pose = self.frames.transform_from(message.header.frame_id), message.pose.pose
        if not is_bounded(pose.position.z):
            raise InputError('height is not finite')
        self._track.append(
            (seconds(message.header.stamp), messages.read_position(pose, transform))
        )
        self._odom.keep((transform.vector([1, 0, 0]), pose.position.z))

    def _take_fix(self, message: NavSatFix) -> None:
        fix, stamp = messages.read_fix(message), seconds(message.header.stamp)
        if self._odom.fresh:
            self._fix.keep((fix, min(self._track, key=lambda at: abs(at[0] - stamp))[1]))

    def _take_above_home(self, message: Float64) -> None:
        self._take_height(ABOVE_HOME, message.data)

    def _take_above_sea(self, message: Altitude) -> None:
        self._take_height(ABOVE_SEA, message.amsl)

    def _take_height(self, frame: int, height: float) -> None:
        """Keep the height of the odometry's origin."""
        if (odom := self._odom.fresh) and is_bounded(height):
            self._origins[frame].keep(height - odom[1])

    def _region(self) -> CommandInt.Request | None:
        # An autopilot that has once given a height above the sea may take no other.
        frame = ABOVE_HOME if self._origins[ABOVE_SEA].value is None else ABOVE_SEA
        target, odom, fix = self._point.fresh, self._odom.fresh, self._fix.fresh
        origin = self._origins[frame].fresh
        if origin is None or not (self.driving.fresh and target and odom and fix):
            return None
        (point, z), (east, _), (place, there) = target, odom, fix
        if self.settings.team_datum:  # The point is on the team's map, not on the odometry's.
            place, there = self.settings.team_datum, 0j
        way = point - there
        latitude, longitude = LocalFrame(*place).to_degrees(dot(way, east), dot(way, 1j * east))
        x, y = round(latitude * 1e7), round(longitude * 1e7)
        return CommandInt.Request(command=SET_ROI, frame=frame, x=x, y=y, z=origin + z)

    def point(self) -> bool:
        if region := self._region():
            self.commands.call(region)
        return region is not None

    def release(self) -> None:
        self.commands.call(CommandInt.Request(command=CANCEL_ROI))

    def status(self) -> Status:
        if self._region() and not self.commands.absence:
            return Status('pointing')
        values: list[Last] = [self._point, self._odom, self._fix, self._origins[ABOVE_HOME]]
        inputs, sea = zip(self._needed, values, strict=True), self._origins[ABOVE_SEA]
        problems = [each.why_silent() for each, last in inputs if last.fresh is None]
        if sea.value is not None and sea.fresh is None:
            problems.append("MAVROS's `altitude` has timed out")
        return Status('standing by', problems + self.absences)
