"""The discs and odometry in; where to look, pan and tilt, and the footprint out."""

from geometry_msgs.msg import Point32, PointStamped, PolygonStamped, PoseStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState, PointCloud2

from convoy_guidance_ros.core.camera.footprint import Slope, footprint
from convoy_guidance_ros.core.camera.gimbal import Gimbal, Pose3D
from convoy_guidance_ros.core.camera.look_at import LookAtSelector
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT, CameraSettings
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.core.timing import Latest, seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.heights import HEIGHTS_TOPIC, read_heights
from convoy_guidance_ros.nodes.look_at import FOOTPRINT_TOPIC, LOOK_AT_TOPIC, point_message
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.rotation import rotation_of


class CameraNode(Shell[CameraSettings]):
    """Wraps `core.camera`. It only listens to the loop, which never waits for it."""

    def __init__(self) -> None:
        super().__init__('camera_node', CameraSettings)
        settings = self.settings
        self._frames = Frames(self, settings.frame_id)
        self._pointer, self._gimbal = LookAtSelector(), Gimbal()
        self._discs: Latest[Discs] = Latest(settings.max_latency)
        self._body_frame: Latest[str] = Latest(settings.max_latency)
        self._look_at = self.advertise(PointStamped, LOOK_AT_TOPIC)
        self._joints = self.advertise(JointState, settings.gimbal_topic)
        self._footprint = self.advertise(PolygonStamped, FOOTPRINT_TOPIC)
        keep_out = self.below('encirclement_namespace', 'keep_out')
        self._keep_out = self.listen(PointCloud2, keep_out, self._take_discs)
        self._odom = self.listen(Odometry, settings.odom_topic, self._take_odometry)
        self._heights = TargetHeights({})  # The last stays better than `ground_height`.
        self.listen(JointState, HEIGHTS_TOPIC, self._take_heights)
        self._unplaced: tuple[Pose3D, str] | None = None
        if settings.team_datum:  # Guidance says where the odometry is on the team's map.
            self._odom = self.listen(PoseStamped, 'agent_pose', self._take_place)
        self.start_steps(self._step)

    def _take_discs(self, message: PointCloud2) -> None:
        discs = messages.read_discs(message, self._frames.transform_from(message.header.frame_id))
        self._discs.update(discs, seconds(message.header.stamp), self.now())

    def _take_heights(self, message: JointState) -> None:
        if (heights := read_heights(message)).heights:
            self._heights = heights

    def _take_odometry(self, message: Odometry) -> None:
        transform, pose = self._frames.transform_from(message.header.frame_id), message.pose.pose
        if not is_bounded(pose.position.z):
            raise InputError('height is not finite, and the tilt needs it')
        body = Pose3D(
            messages.read_position(pose, transform),
            pose.position.z - self.settings.ground_height,
            transform.rotation @ rotation_of(pose.orientation),
        )
        if self.settings.team_datum:
            self._unplaced = body, message.child_frame_id
        else:
            self._take_body(body, message.child_frame_id, seconds(message.header.stamp))

    def _take_place(self, message: PoseStamped) -> None:
        if self._unplaced:
            (body, frame), header = self._unplaced, message.header
            at = messages.read_position(message.pose, self._frames.transform_from(header.frame_id))
            self._take_body(body._replace(position=at), frame, seconds(header.stamp))

    def _take_body(self, body: Pose3D, frame: str, stamp: float) -> None:
        self._body_frame.update(frame, stamp, self.now())
        self._gimbal.take_body(body, self._body_frame.time)

    def _step(self, now: float) -> None:
        settings, discs = self.settings, self._discs.fresh(now, INPUT_TIMEOUT)
        point = discs and self._pointer.step(discs.after(now - self._discs.time), now, settings)
        if point is None:
            return
        z = self._pointer.height(self._heights, settings)
        ground = Slope(point, z - settings.ground_height, self._heights.slope)
        self._look_at.publish(point_message(point, z, now, settings.frame_id))
        if (frame := self._body_frame.fresh(now, INPUT_TIMEOUT)) is None:
            return
        angles = self._gimbal.aim(point, now, settings, ground.rise)
        joints = JointState(name=list(settings.gimbal_joints), position=angles)
        self._joints.publish(messages.stamped(joints, now, frame))
        if settings.field_of_view and self._footprint.get_subscription_count():
            camera = self._gimbal.body_at(now + settings.gimbal_lag).turned(*angles)
            self._publish_footprint(camera, ground, now)

    def _publish_footprint(self, camera: Pose3D, ground: Slope, now: float) -> None:
        settings, message = self.settings, PolygonStamped()
        corners = footprint(camera, settings, ground)
        message.polygon.points = [
            Point32(x=corner.real, y=corner.imag, z=settings.ground_height + rise)
            for corner, rise in zip(corners.tolist(), ground.at(corners).tolist(), strict=True)
        ]
        self._footprint.publish(messages.stamped(message, now, settings.frame_id))

    def status(self) -> Status:
        now, pointer = self.now(), self._pointer
        received = self._discs.fresh(now, INPUT_TIMEOUT) is not None
        problem = pointer.warning if received else self._keep_out.why_silent()
        problems = [problem] if problem else []
        if not (received and pointer.subject):
            return Status('nothing to look at', problems, {'subject': ''}, failed=True)
        if self._body_frame.fresh(now, INPUT_TIMEOUT) is None:
            problems.append(f'no pan or tilt, as {self._odom.why_silent()}')
        values = {'subject': pointer.subject, 'at_limit': self._gimbal.limited}
        return Status('looking', problems, values)
