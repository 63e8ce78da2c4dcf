"""The discs and odometry in; where to look, pan, tilt and zoom, and the picture's place out."""

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Point32, PointStamped, PolygonStamped, PoseStamped, QuaternionStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.camera.footprint import Slope, footprint
from convoy_guidance_ros.core.camera.framing import Cue
from convoy_guidance_ros.core.camera.gimbal import Pose3D, angles
from convoy_guidance_ros.core.camera.gimbal_monitor import GimbalMonitor
from convoy_guidance_ros.core.camera.operator import Operator
from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.camera_settings import INPUT_TIMEOUT, CameraSettings
from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.core.timing import Latest, seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status, read_reports
from convoy_guidance_ros.nodes.discs_input import DiscsInput
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.heights import HEIGHTS_TOPIC, read_heights
from convoy_guidance_ros.nodes.look_at import (
    CUE_TOPIC,
    FOOTPRINT_TOPIC,
    LOOK_AT_TOPIC,
    point_message,
    read_cue,
)
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.rotation import rotation_of

CUE_TIMEOUT = 3.0  # s after which every target is this camera's again


class CameraNode(Shell[CameraSettings]):
    """Wraps `core.camera`. It only listens to the loop, which never waits for it."""

    def __init__(self) -> None:
        super().__init__('camera_node', CameraSettings)
        settings = self.settings
        self._frames = Frames(self, settings.frame_id)
        self._operator, self._monitor = Operator(), GimbalMonitor()
        self._cue: Latest[Cue] = Latest(settings.max_latency)
        self._discs: Latest[Discs] = Latest(settings.max_latency)
        self._body_frame: Latest[str] = Latest(settings.max_latency)
        self._look_at = self.advertise(PointStamped, LOOK_AT_TOPIC)
        self._joints = self.advertise(JointState, settings.gimbal_topic)
        self._footprint = self.advertise(PolygonStamped, FOOTPRINT_TOPIC)
        self._aim, self._view = (
            self.advertise(JointState, f'camera_{n}') for n in ('aim', 'view')
        )
        self.listen(JointState, CUE_TOPIC, self._take_cue)
        self.listen(QuaternionStamped, 'camera_attitude', self._take_attitude)
        self._pointing = True  # unless `gimbal_node` says that it has let go
        if settings.send_gimbal:
            self.listen(DiagnosticArray, '/diagnostics', self._take_diagnostics, senders=50)
        self._keep_out = DiscsInput(self, self._frames, INPUT_TIMEOUT, self._discs.update).keep_out
        self._odom = self.listen(Odometry, settings.odom_topic, self._take_odometry)
        self._heights = TargetHeights({})  # The last stays better than `ground_height`.
        self.listen(JointState, HEIGHTS_TOPIC, self._take_heights)
        self._unplaced: tuple[Pose3D, str] | None = None
        if settings.team_datum:  # Guidance says where the odometry is on the team's map.
            self._odom = self.listen(PoseStamped, 'agent_pose', self._take_place)
        self.start_steps(self._step)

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
        self._operator.gimbal.take_body(body, self._body_frame.time)

    def _take_cue(self, message: JointState) -> None:
        self._cue.update(read_cue(message), seconds(message.header.stamp), self.now())

    def _take_diagnostics(self, message: DiagnosticArray) -> None:
        for report in read_reports(message):
            if (report.role, report.namespace) == ('gimbal', self.get_namespace()):
                self._pointing = report.state == 'pointing'

    def _take_attitude(self, message: QuaternionStamped) -> None:
        turn = self._frames.transform_from(message.header.frame_id).rotation
        self._monitor.take_report(turn @ rotation_of(message.quaternion), self.now())

    def _step(self, now: float) -> None:
        settings, discs = self.settings, self._discs.fresh(now, INPUT_TIMEOUT)
        cue = self._cue.fresh(now, CUE_TIMEOUT) or Cue()
        discs = discs and discs.likely.after(now - self._discs.time)
        if not (shot := discs and self._operator.step(discs, self._heights, cue, now, settings)):
            return
        z = settings.ground_height + shot.rise
        self._look_at.publish(point_message(shot.point, z, now, settings.frame_id))
        if not (shot.joints and shot.camera):
            return
        joints = JointState(name=list(settings.gimbal_joints), position=shot.joints)
        self._joints.publish(
            messages.stamped(joints, now, self._body_frame.fresh(now, INPUT_TIMEOUT) or '')
        )
        pan, tilt, _ = angles(shot.camera.rotation)
        aim = {'pan': pan, 'tilt': tilt} | ({'hfov': shot.hfov} if shot.hfov else {})
        self._aim.publish(messages.named_message(aim, now, settings.frame_id))

        camera = self._monitor.camera(shot.camera, self._operator.gimbal.body_at(now), now)
        if shot.hfov:
            rise = self._operator.selector.height(self._heights, settings) - settings.ground_height
            self._publish_picture(
                camera, shot.hfov, Slope(shot.point, rise, self._heights.slope), now
            )

    def _publish_picture(self, camera: Pose3D, hfov: float, ground: Slope, now: float) -> None:
        settings, message = self.settings, PolygonStamped()
        view = View.of(camera.rotation, hfov, camera.height - ground.rise, settings)
        self._view.publish(messages.named_message(view._asdict(), now, settings.frame_id))
        if not self._footprint.get_subscription_count():
            return
        corners = footprint(camera, settings, ground, hfov)
        message.polygon.points = [
            Point32(x=corner.real, y=corner.imag, z=settings.ground_height + rise)
            for corner, rise in zip(corners.tolist(), ground.at(corners).tolist(), strict=True)
        ]
        self._footprint.publish(messages.stamped(message, now, settings.frame_id))

    def status(self) -> Status:
        now, operator, selector = self.now(), self._operator, self._operator.selector
        received = self._discs.fresh(now, INPUT_TIMEOUT) is not None
        problem = selector.warning if received else self._keep_out.why_silent()
        problems = [problem] if problem else []
        if not (received and selector.subject):
            return Status('nothing to look at', problems, {'subject': ''}, failed=True)
        if not operator.gimbal.has_body(now):
            problems.append(f'no pan or tilt, as {self._odom.why_silent()}')
        elif self._pointing and self._monitor.warning:
            problems.append(self._monitor.warning)
        values = {'subject': selector.subject, 'at_limit': operator.gimbal.limited}
        return Status('looking', problems, values | {'framed': operator.shown})
